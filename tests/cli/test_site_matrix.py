"""The matrix of sequences by motifs, against a count of the `sites` table and read by SciPy."""

from collections import Counter

import polars as pl
import pytest
import scipy.io
from polars.testing import assert_frame_equal

import motifdask
from motifdask.api import _site_matrix
from tests.support import WORD, planted, write_fasta

SECOND = "CACGTTTGCC"


@pytest.fixture
def folder(tmp_path):
    """Two datasets whose sequences have the same names."""
    write_fasta(tmp_path / "in" / "a.fa", [text * 2 for text in planted()[0][:3]] + planted(seed=1)[0])
    write_fasta(tmp_path / "in" / "b.fa", planted(seed=2, word=SECOND)[0])
    return tmp_path / "in"


def named(name, word):
    return motifdask.Motif(name, motifdask.Motif.read(word).probabilities)


def test_both_files_hold_the_counts_of_a_scan(command, folder, tmp_path, monkeypatch):
    motifs = [named("^.*$", WORD), named("sequence", SECOND), named("*", "CCCCCCCCGGGGGGGG")]
    sites = motifdask.scan(folder, run := tmp_path / "run", motif=motifs, p_value=1e-6)
    counts = Counter(sites.select("dataset", "sequence", "rank").rows())
    rows = motifdask.table(run, "sequences").select("dataset", "sequence").rows()
    expected = [[counts[*row, rank] for rank in (1, 2, 3)] for row in rows]
    assert max(counts.values()) == 2
    monkeypatch.setattr(_site_matrix, "_CELLS", 50)
    for name in ("counts.parquet", "counts.mtx.gz"):
        assert command("export", run, "-o", tmp_path / name).exit_code == 0
    table = pl.read_parquet(tmp_path / "counts.parquet")
    assert_frame_equal(table, motifdask.site_matrix(run))
    assert table.rows() == [(*row, *cells) for row, cells in zip(rows, expected, strict=True)]
    assert scipy.io.mmread(tmp_path / "counts.mtx.gz").toarray().tolist() == expected
    sides = [pl.read_csv(tmp_path / f"counts.{side}.tsv", separator="\t") for side in ("sequences", "motifs")]
    assert sides[0].select("dataset", "sequence").rows() == rows
    assert sides[1]["motif"].to_list() == table.columns[2:]


def test_what_was_not_looked_for_is_no_zero(command, folder, tmp_path):
    motifdask.enrich(folder, run := tmp_path / "run", motif=[named(one, one) for one in (WORD, SECOND)])
    nulls = motifdask.site_matrix(run).group_by("dataset").agg(pl.col(WORD, SECOND).null_count()).sort("dataset")
    assert nulls.rows() == [("a", 0, 23), ("b", 20, 0)]
    assert "no sites for 2 pairs" in command("export", run, "--format", "mtx").stderr
    assert motifdask.site_matrix(run, dataset="b").columns == ["dataset", "sequence", SECOND]
    assert "no sites for" not in command("export", run, "--format", "mtx", "--dataset", "b").stderr
    unstored = motifdask.enrich(folder / "b.fa", motif=SECOND, max_sites=3)
    assert motifdask.site_matrix(unstored)[SECOND].null_count() == 20


def test_a_grid_needs_a_choice_and_nothing_significant_leaves_the_rows(command, folder, tmp_path):
    job = f'inputs = ["in"]\noutput = "run"\n[[steps]]\nstep = "enrich"\nmotif = "{WORD}"\ngrid.seed = [1, 2]\n'
    (tmp_path / "job.toml").write_text(job)
    motifdask.run(tmp_path / "job.toml")
    assert "choose with --params" in command("export", tmp_path / "run", "--format", "mtx").stderr
    assert motifdask.site_matrix(tmp_path / "run", params=1).shape == (43, 3)
    assert motifdask.site_matrix(tmp_path / "run", params=1, dataset="b", significant=True).shape == (20, 2)
