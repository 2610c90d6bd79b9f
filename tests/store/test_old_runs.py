"""Runs that released versions wrote open whole, and can be exported, decided again and continued."""

import json
import shutil
from pathlib import Path

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import motifdask
from motifdask.core.content import learnt_from
from motifdask.core.sequences import Sequences
from motifdask.steps.motif_input import load_motifs
from motifdask.store import schemas
from motifdask.store.reader import Reader
from motifdask.store.writer import Writer
from tests.support import planted, write_fasta

KEPT = Path(__file__).parent / "old_runs"
RELEASES = {"v1": "0.1.0", "v2": "0.2.0"}
STEPS = ["discover", "vote", "refine", "scan"]


@pytest.fixture(params=RELEASES)
def old(tmp_path, request):
    """A copy of the runs and their inputs, as if they had been made here."""
    folder = shutil.copytree(KEPT / request.param, tmp_path / request.param)
    for manifest in folder.glob("*/manifest.json"):
        manifest.write_text(manifest.read_text().replace(f"/tmp/{request.param}", str(folder)))
    return folder


@pytest.fixture
def grown(monkeypatch):
    """Add a table, and columns of each kind to every table of results, as a later release might."""
    added = {"new_number": pl.Float64, "new_list": pl.List(pl.String), "new_array": schemas.BASES}
    for name in ("motifs", "sites", "candidates", "datasets", "metrics"):
        monkeypatch.setitem(schemas.all_schemas(), name, pl.Schema({**added, **schemas.all_schemas()[name]}))
    monkeypatch.setitem(schemas.all_schemas(), "new_table", pl.Schema(schemas.KEY))


def job(old, step):
    """Give the options with which make.sh ran `step`."""
    widths = {"min_width": 8, "max_width": 12}
    return {
        "discover": {**widths, "known": old / "data/known.jaspar"},
        "vote": {**widths, "finders": "em,gibbs,consensus"},
        "refine": {"motif": old / "discover"},
        "scan": {"motif": old / "data/found.meme"},
    }[step] | {"workers": 1}


def assert_holds_what_was_written(run, step, tables):
    for name in tables:
        written = pl.read_parquet(KEPT / run.parent.name / step / name)
        read = Reader(run).stored(name).collect().select(written.columns)
        assert_frame_equal(read.filter(pl.col("dataset") != "added") if "dataset" in read else read, written)


@pytest.mark.parametrize("step", STEPS)
def test_every_table_opens_whole(old, step, grown):
    written = {path.name for path in (old / step).iterdir() if path.is_dir()}
    assert_holds_what_was_written(old / step, step, written)
    for name in Reader.names():
        rows = motifdask.table(old / step, name)
        assert schemas.all_schemas()[name].items() <= rows.schema.items()
        assert name in written or rows.is_empty()
    assert motifdask.query(old / step, "select distinct new_number from sites").rows() == [(None,)]
    assert motifdask.table(old / step, "datasets")["fitted_by"].to_list() == [RELEASES[old.name]] * 2


@pytest.mark.parametrize("step", STEPS)
def test_status_report_and_export(old, step, command):
    run = old / step
    assert motifdask.status(run)["done"].to_list() == [2]
    assert command("report", run).exit_code == 0
    motifs, sites = pl.read_parquet(run / "motifs"), pl.read_parquet(run / "sites")
    assert motifs["dataset"][0] in (run / "report.html").read_text()
    assert command("export", run, "--format", "meme").stdout.count("\nMOTIF ") == len(motifs) > 0
    assert len(command("export", run, "--format", "bed").stdout.splitlines()) == len(sites) > 0


@pytest.mark.parametrize("selector", ["mcoin", "evalue", "bic"])
def test_select_gives_the_widths_that_the_old_run_foresaw(old, selector, grown):
    foreseen = pl.read_parquet(old / "discover/selections").filter(selector=selector, rank=1)
    motifdask.select(old / "discover", select=selector)
    assert motifdask.table(old / "discover", "motifs").filter(rank=1)["width"].equals(foreseen["width"])
    assert pl.read_parquet(old / "discover/datasets")["fitted_by"].to_list() == [RELEASES[old.name]] * 2


@pytest.mark.parametrize("step", STEPS)
def test_select_names_the_motifs_of_any_step(old, step):
    before = pl.read_parquet(old / step / "motifs").filter(rank=1)
    motifdask.select(old / step, known=old / "data/found.meme")
    assert motifdask.table(old / step, "motifs").filter(rank=1)["consensus"].equals(before["consensus"])
    assert set(motifdask.table(old / step, "matches")["dataset"]) == set(before["dataset"])


@pytest.mark.parametrize("step", STEPS)
def test_the_same_job_finds_nothing_to_fit(old, step):
    getattr(motifdask, step)(old / "data/datasets.tsv", old / step, **job(old, step))
    assert motifdask.table(old / step, "datasets")["fitted_by"].to_list() == [RELEASES[old.name]] * 2


def test_a_continued_run_says_which_version_fitted_each_dataset(old, grown, monkeypatch):
    run, added = old / "scan", write_fasta(old / "added.fa", planted()[0])
    manifest = json.loads((run / "manifest.json").read_text())
    for option in ("pseudocount", "size"):  # As if they had been added since.
        del manifest["parameters"][0]["options"][option]
    (run / "manifest.json").write_text(json.dumps(manifest))

    def check():
        versions = dict(motifdask.table(run, "datasets").select("dataset", "fitted_by").rows())
        assert (versions.pop("added"), list(versions.values())) == (motifdask.__version__, [RELEASES[old.name]] * 2)
        assert_holds_what_was_written(run, "scan", ["motifs", "sites", "scans", "sequences"])

    with monkeypatch.context() as patch:
        patch.setattr(Writer, "finish", lambda *args: None)  # Old and new parts stay side by side.
        motifdask.scan(added, run, **job(old, "scan"))
    assert len(Reader(run).manifest.parts) == 2
    check()
    motifdask.scan(added, run, **job(old, "scan"))
    check()
    for path in run.glob("*/*.parquet"):
        assert pl.read_parquet_schema(path) == schemas.all_schemas()[path.parent.name]


@pytest.mark.parametrize("step", ["discover", "vote", "refine"])
def test_p_values_of_other_methods_are_not_added_to(old, step):
    added, before = write_fasta(old / "added.fa", planted()[0]), (old / step / "manifest.json").read_text()
    with pytest.raises(motifdask.StoreError, match=r"version 1 of the methods.*new output folder"):
        getattr(motifdask, step)(added, old / step, **job(old, step))
    assert (old / step / "manifest.json").read_text() == before


@pytest.mark.parametrize(("step", "version"), [("discover", 1), ("vote", 2)])
def test_deciding_again_changes_the_version_only_where_it_tests_again(old, step, version):
    assert motifdask.table(old / step, "parameters")["methods_version"].to_list() == [1]
    motifdask.select(old / step, known=old / "data/found.meme")
    assert motifdask.table(old / step, "parameters")["methods_version"].to_list() == [version]


def test_the_motifs_of_an_old_run_are_known_by_their_sequences(old):
    sequences = Sequences.from_texts(motifdask.table(old / "discover", "sequences")["bases"].to_list()[:14])
    assert learnt_from(sequences, [one.learnt_from for one in load_motifs(str(old / "discover"))]) == [True, False]


@pytest.mark.parametrize("old", ["v2"], indirect=True)
def test_an_old_run_of_enrich_opens_and_is_summarised(old, command):
    assert_holds_what_was_written(old / "enrich", "enrich", ["enrichment", "motifs", "sites"])
    assert command("report", old / "enrich").exit_code == 0
    assert "significant motif in 1 of 2" in command("select", old / "enrich").stdout
