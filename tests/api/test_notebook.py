"""The library as a notebook uses it: objects in, objects out, and no path."""

import gc
import tempfile

import distributed
import fsspec
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from Bio import SeqIO
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord
from polars.testing import assert_frame_equal

import motifdask
from motifdask import InputError, Motif, OptionError, StoreError
from tests.support import WORD, opposite, planted, write_fasta

TEXTS, TRUTH = planted()
NAMED = {f"s{k}": text for k, text in enumerate(TEXTS)}
COLUMNS = {"sequence": list(NAMED), "bases": TEXTS}
OTHERS = planted(seed=1, word="GGGGCCCCGGGG")[0]
WIDTHS = {"min_width": 11, "max_width": 13}
SITE = Motif.read(WORD)


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))


def test_from_a_dict_to_motifs_a_scan_and_a_join_leaving_nothing(tmp_path):
    gc.collect()
    before = set(fsspec.filesystem("memory").store)
    run = motifdask.open(motifdask.discover(NAMED, **WIDTHS))
    best = run.motif()
    assert isinstance(best, Motif)
    assert best.consensus in (WORD, opposite(WORD))
    hits = motifdask.open(motifdask.scan(NAMED, motif=best, p_value=1e-5))
    both = hits.sites.join(run.sites, on=["dataset", "sequence", "start", "stop", "strand"])
    del run, hits
    gc.collect()
    assert isinstance(both, pl.LazyFrame)
    places = set(both.select("sequence", "start", "stop").collect().rows())
    assert len(places) >= 18
    assert places <= {site[:3] for site in TRUTH}
    assert list(tmp_path.iterdir()) == []
    assert set(fsspec.filesystem("memory").store) == before


FORMS = {
    "dict": lambda: NAMED,
    "dict of Seq": lambda: {name: Seq(text) for name, text in NAMED.items()},
    "pairs": NAMED.items,
    "polars": lambda: pl.DataFrame(COLUMNS),
    "lazy": lambda: pl.LazyFrame(COLUMNS),
    "pandas": lambda: pd.DataFrame(COLUMNS | {0: [object()] * 20}),
    "pandas index": lambda: pd.DataFrame(COLUMNS).set_index("sequence"),
    "arrow": lambda: pa.table({"ID": list(NAMED), "Sequence": TEXTS}),
    "records": lambda: [SeqRecord(Seq(text), id=name) for name, text in NAMED.items()],
    "parser": lambda: SeqIO.parse("sequences.fa", "fasta"),
    "to_dict": lambda: SeqIO.to_dict(SeqIO.parse("sequences.fa", "fasta")),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_what_the_file_gives(form, tmp_path):
    expected = motifdask.scan(write_fasta(tmp_path / "sequences.fa", TEXTS), motif=WORD)
    assert len(expected) > 5
    assert_frame_equal(motifdask.scan(FORMS[form](), motif=SITE), expected)


@pytest.mark.parametrize("kind", [list, tuple, iter, np.array, pl.Series, pd.Series, pa.array])
def test_bare_sequences_are_numbered(kind):
    sites = motifdask.scan(kind(["CCCCCCCCCCCCCCC", f"CC{WORD}"]), motif=SITE)
    assert sites.select("sequence", "start").rows() == [("row2", 2)]


def test_one_long_text_is_a_sequence():
    assert motifdask.scan("AC" * 30 + WORD, motif=SITE)["start"].to_list() == [60]


def test_an_option_that_takes_only_a_file_says_so():
    with pytest.raises(OptionError, match="background must be the path of a file, not DataFrame"):
        motifdask.scan(NAMED, motif=SITE, background=pl.DataFrame(COLUMNS))


def test_a_dataset_column_or_a_dict_of_dicts_gives_several_datasets():
    table = pl.DataFrame(COLUMNS | {"dataset": ["a", "b"] * 10})
    nested = {name: dict(rows.drop("dataset").rows()) for (name,), rows in table.group_by("dataset")}
    sites = motifdask.scan(table, motif=SITE)
    assert set(sites["dataset"]) == {"a", "b"}
    assert_frame_equal(motifdask.scan(nested, motif=SITE), sites)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        (["data"], "no such file"),
        (["gata"], "no such file"),
        (["promoters"], "no such file"),
        (["ACGTACGTACGTACGTACGTACGTACGT.fa"], "no such file"),
        ([], "no input"),
        ({}, "there is no sequence"),
        (7, "must be a path, a dict"),
        ({"a": None}, "sequence 'a': expected bases, found NoneType"),
        ([WORD, f"{WORD}!"], "inputs, row 2: '!' is not a DNA letter"),
        (pl.DataFrame({"x": ["ACGT"]}), "needs a column 'bases'"),
        (pl.DataFrame({"bases": [["A"]]}), "must hold text"),
        (pd.DataFrame({"bases": [WORD, 3]}), "must hold text"),
        (pl.DataFrame({"bases": [WORD], "dataset": [None]}), "row 1: the dataset has no name"),
    ],
)
def test_bad_input_is_named_and_leaves_nothing(inputs, message, tmp_path):
    for output in (None, "run"):
        with pytest.raises(InputError, match=message):
            motifdask.scan(inputs, output, motif=SITE)
    assert list(tmp_path.iterdir()) == []


def test_a_name_that_looks_like_bases_is_a_path_if_it_exists_or_is_on_the_command_line(command, tmp_path):
    assert "no such file" in command("scan", "GATTACAGATTACA", "-o", "run", "--motif", WORD).stderr
    write_fasta(tmp_path / "GATTACAGATTACA", TEXTS)
    assert set(motifdask.scan(["GATTACAGATTACA"], motif=SITE)["dataset"]) == {"GATTACAGATTACA"}


def test_a_control_in_memory_is_used_and_the_run_resumes(tmp_path):
    expected = motifdask.discover(NAMED, control=write_fasta(tmp_path / "control.fa", OTHERS), **WIDTHS)
    assert_frame_equal(motifdask.discover(NAMED, "run", control=OTHERS, **WIDTHS), expected)
    files = set((tmp_path / "run").rename("moved").rglob("*.parquet"))
    assert_frame_equal(motifdask.discover(pl.DataFrame(COLUMNS), "moved", control=OTHERS, **WIDTHS), expected)
    assert {path.relative_to(tmp_path) for path in (tmp_path / "moved").rglob("*.parquet")} == files
    with pytest.raises(StoreError, match="other options: control"):
        motifdask.discover(NAMED, "moved", control=OTHERS[1:], **WIDTHS)
    with pytest.raises(StoreError, match="has changed"):
        motifdask.discover(NAMED | {"s0": TEXTS[1]}, "moved", control=OTHERS, **WIDTHS)


def test_known_motifs_in_memory_outlast_a_new_decision_and_a_save(command):
    found = motifdask.discover(NAMED, known=[SITE, Motif.read("GGGGCCCC")], control=OTHERS, **WIDTHS)
    again = motifdask.select(found, select="bic")
    del found
    saved = motifdask.open(again).save("run")
    assert command("select", "run", "--select", "evalue").exit_code == 0
    assert saved.matches.filter(rank=1, match_rank=1).collect()["known"].item() == WORD
    with pytest.raises(StoreError, match="holds a run already"):
        saved.save("run")


def test_motifs_may_be_a_list_a_run_or_rows_of_its_table():
    found = motifdask.discover(NAMED, motifs=2, **WIDTHS)
    run = motifdask.open(found)
    expected = motifdask.scan(NAMED, motif=run.save("run"))
    for given in (run, found, run.motifs, run.motif_list(), Motif.read_all("run")):
        assert_frame_equal(motifdask.scan(NAMED, motif=given), expected)
    assert_frame_equal(motifdask.scan(NAMED, motif=found.head(1)), expected.filter(rank=1))
    with pytest.raises(OptionError, match="does not stand for a run"):
        motifdask.open(found.head(1))
    with pytest.raises(OptionError, match="has no folder for its report"):
        run.report()
    with pytest.raises(OptionError, match="no motif of rank 3"):
        run.motif(3)
    assert run.report("page.html").endswith("page.html")
    assert run.export("bed") == motifdask.export("run", "bed")


@pytest.mark.parametrize(
    ("motif", "message"),
    [
        ([], "no motif"),
        ([WORD], "found str"),
        (Motif("m", np.ones((4, 6)) / 4), "shape"),
        (Motif("m", [[9, 1, 0, 0]] * 6), "position 1: they must sum to 1"),
        (Motif("m", [[np.nan] * 4] * 6), "position 1"),
        (Motif("m", np.ones((101, 4)) / 4), "width 101"),
    ],
)
def test_what_is_no_motif_is_refused(motif, message):
    with pytest.raises(motifdask.MotifdaskError, match=message):
        motifdask.scan(NAMED, motif=motif)


@pytest.mark.parametrize("dialect", ["meme", "jaspar", "transfac", "homer"])
def test_a_motif_is_written_and_read(dialect, run):
    motif = motifdask.motifs(run)[0]
    text = motif.write(f"m.{dialect}")
    assert text == motif.write(format=dialect)
    for back in (Motif.read(text), Motif.read(f"m.{dialect}", motif.name)):
        np.testing.assert_allclose(back.probabilities, motif.probabilities, atol=0.01)


def test_a_motif_is_planted():
    motifdask.simulate("data", motif=SITE, datasets=1)
    assert len(motifdask.scan("data/datasets.tsv", motif=SITE, p_value=1e-7)) == 20


def test_a_motif_is_cut_compared_and_drawn(tmp_path):
    assert Motif.read(f"NN{WORD}N").trim().consensus == WORD
    assert SITE.compare(SITE[3:10].reverse_complement())[1:] == (3, "-")
    assert SITE[3:10].compare(SITE) == (pytest.approx((7 / 12) ** 0.5), -3, "+")
    assert SITE.draw("logo.svg")._repr_svg_() == (tmp_path / "logo.svg").read_text()
    with pytest.raises(InputError, match="2 motifs fit"):
        Motif.read(SITE.write(format="jaspar") * 2)


def test_the_summary_has_logos_and_failures_and_keeps_names_as_text():
    page = motifdask.open(motifdask.scan({"<b>x": NAMED, "bad": ["<i>"]}, motif=SITE))._repr_html_()
    assert page.count("<img") == 1
    assert "&lt;b&gt;x" in page
    assert "Failed: bad" in page
    assert "<b>x" not in page


def test_a_client_is_used_with_objects_and_left_open():
    table = pl.DataFrame(COLUMNS | {"dataset": list("abcde") * 4})
    options = {"motif": SITE, "known": [SITE], "control": OTHERS}
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=1, threads_per_worker=1, **loopback) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        sites = motifdask.scan(table, client=client, **options)
        assert any(str(key).startswith("motifdask-") for key, *_ in cluster.scheduler.transition_log)
        assert client.submit(abs, -3).result() == 3
        with pytest.raises(OptionError, match="both say where to run"):
            motifdask.scan(table, client=client, workers=2, **options)
    assert_frame_equal(sites, motifdask.scan(table, **options))
    with pytest.raises(OptionError, match="client is closed"):
        motifdask.scan(table, client=client, **options)
