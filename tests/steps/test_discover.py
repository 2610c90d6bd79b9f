"""`discover` through the API, on generated data."""

import gzip

import numpy as np
import polars as pl
import pytest

import motifdask
from tests.support import (
    WORD,
    assert_same_tables,
    likely_counts,
    opposite,
    planted,
    random_dna,
    write_datasets,
    write_fasta,
)

NARROW = {"min_width": 8, "max_width": 16}


def places(run, rank=1):
    return set(motifdask.table(run, "sites").filter(rank=rank).select("sequence", "start", "stop").rows())


@pytest.mark.parametrize("model", ["auto", "zoops", "oops", "tcm"])
@pytest.mark.parametrize("strands", ["both", "forward"])
def test_the_planted_motif_and_its_sites_are_found(tmp_path, model, strands):
    texts, truth = planted(both=strands == "both")
    path = write_fasta(tmp_path / "a.fa", texts)
    (motif,) = motifdask.discover(path, tmp_path / "run", model=model, strands=strands).to_dicts()
    assert motif["consensus"] in (WORD, opposite(WORD))
    assert motif["significant"]
    found = places(tmp_path / "run")
    assert found >= {site[:3] for site in truth}
    assert len(found) <= 20 + (model == "tcm")  # Only tcm is asked to take a chance match beside a site.
    for site in motifdask.table(tmp_path / "run", "sites").to_dicts():
        text = texts[int(site["sequence"][1:])][site["start"] : site["stop"]]
        assert site["text"] == (text if site["strand"] == "+" else opposite(text))


def test_a_second_motif_is_found_after_the_first_is_masked(tmp_path):
    other = "CCTAAGTTCG"
    texts = [a + b for a, b in zip(planted()[0], planted(seed=1, word=other)[0], strict=True)]
    motifs = motifdask.discover(write_fasta(tmp_path / "a.fa", texts), tmp_path / "run")
    assert [min(text, opposite(text)) for text in motifs["consensus"]] == [opposite(WORD), other]


def test_random_sequence_is_seldom_significant(tmp_path):
    rng = np.random.default_rng(5)
    for k in range(30):
        write_fasta(tmp_path / "null" / f"{k}.fa", [random_dna(rng, 100) for _ in range(15)])
    motifs = motifdask.discover(tmp_path / "null", tmp_path / "run", **NARROW)
    assert motifs["dataset"].n_unique() == 30
    assert motifs["significant"].sum() in likely_counts(30, 0.05)


def test_case_line_ends_and_gzip_change_nothing(tmp_path, fasta, run):
    saved = tmp_path / "promoters.fa.gz"
    saved.write_bytes(gzip.compress(fasta.read_text().lower().replace("\n", "\r\n").encode()))
    motifdask.discover(saved, tmp_path / "run", **NARROW)
    assert motifdask.table(tmp_path / "run", "sites").equals(motifdask.table(run, "sites"))


def test_every_selector_is_stored_and_select_equals_a_new_run(tmp_path, fasta):
    motifdask.discover(fasta, tmp_path / "again")
    fresh = motifdask.discover(fasta, tmp_path / "fresh", select="bic", t_sim=0.2)
    fasta.unlink()
    assert motifdask.select(tmp_path / "again", select="bic", t_sim=0.2).equals(fresh)
    assert_same_tables(tmp_path / "again", tmp_path / "fresh")
    picks = motifdask.table(tmp_path / "again", "selections")
    assert set(picks["selector"]) == {"mcoin", "evalue", "bic", "evidence"}
    assert picks.filter("reported")["width"].to_list() == fresh["width"].to_list()


@pytest.mark.parametrize("datasets", [1, 6])
def test_one_worker_and_two_give_identical_tables(tmp_path, datasets):
    folder = write_datasets(tmp_path / "data", datasets, mutation=0.2)
    for workers in (1, 2):
        motifdask.discover(folder, tmp_path / f"run{workers}", workers=workers, motifs=2)
    assert motifdask.table(tmp_path / "run2", "motifs").height == 2 * datasets
    assert_same_tables(tmp_path / "run1", tmp_path / "run2")


def test_a_manifest_sets_options_and_labels(tmp_path):
    write_datasets(tmp_path / "data", 2)
    manifest = tmp_path / "sets.csv"
    manifest.write_text("dataset,path,max_width,tissue\nx,data/d0.fa,8,liver\ny,data/d1.fa,,lung\n")
    motifdask.discover(manifest, tmp_path / "run", motifs=1)
    widest = motifdask.query(
        tmp_path / "run", "SELECT tissue, MAX(width) AS w FROM candidates JOIN datasets USING (dataset) GROUP BY tissue"
    )
    assert widest.sort("tissue").equals(pl.DataFrame({"tissue": ["liver", "lung"], "w": [8, 30]}))


@pytest.mark.parametrize(
    ("word", "palindrome", "period"), [("TGTGACGCGTCACA", True, None), ("TGTCACGATGGTGTCACG", False, 11)]
)
def test_symmetry_is_recognised(tmp_path, word, palindrome, period):
    path = write_fasta(tmp_path / "a.fa", planted(word=word, mutation=0.15)[0])
    motifs = motifdask.discover(path, tmp_path / "run", motifs=1)
    assert motifs.select("width", "palindrome", "period").rows() == [(len(word), palindrome, period)]
