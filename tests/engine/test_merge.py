"""Runs that were made apart merge into the run that one job would have made."""

import functools
import json
import shutil
from pathlib import Path

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import motifdask
from motifdask.steps.registry import STEPS, load_step
from motifdask.store import compaction, pieces
from motifdask.store.reader import Reader
from motifdask.store.writer import Writer
from tests.support import WORD, assert_same_tables, planted, write_datasets, write_fasta

OLD = Path(__file__).parents[1] / "store" / "old_runs"
QUICK = {"min_width": 10, "max_width": 12, "finders": "em,consensus", "motif": WORD, "rounds": 2}
"""Each step takes those of these options that it has."""


@pytest.fixture(autouse=True)
def data(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_datasets(tmp_path / "data", 3, length=50)


def library(path, word=WORD):
    (path := Path(path)).parent.mkdir(exist_ok=True)
    rows = "".join(f"{base} [{' '.join(str(9 * (base == one)) for one in word)}]\n" for base in "ACGT")
    path.write_text(f">M1 first\n{rows}")
    return path


def scan(k, run, **options):
    motifdask.scan(f"data/d{k}.fa", run, **{"motif": WORD, "workers": 1, "report": False} | options)
    return run


def job(run, rows, steps):
    Path(f"{run}.tsv").write_text("dataset\tpath\ttissue\tstrands\n" + "".join("\t".join(row) + "\n" for row in rows))
    Path(f"{run}.toml").write_text(f'inputs = "{run}.tsv"\noutput = "{run}"\n{steps}')
    motifdask.run(f"{run}.toml", workers=1, report=False)
    return run


def files_of(run):
    return {path: path.read_bytes() for path in Path(run).rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("step", "trained"),
    [(name, False) for name in STEPS]
    + [(name, True) for name in STEPS if "trained" in STEPS[name].options.declarations()],
)
def test_runs_of_single_datasets_give_the_tables_of_one_run(step, trained, command):
    options = {name: value for name, value in QUICK.items() if name in STEPS[step].options.declarations()}
    if trained:
        motifdask.train("data", "models", workers=1, report=False)
        options |= {"motif": None, "trained": "models"}
    options |= {"known": library("known.jaspar"), "workers": 1, "report": False}
    verb = getattr(motifdask, step)
    inputs = sorted(Path("data").iterdir())
    if "variants" in STEPS[step].options.declarations():
        options |= {"genome": inputs[0], "p_value": 1}
        bases = inputs[0].read_text().split()[1]
        inputs = [Path(f"v{k}.tsv") for k in range(3)]
        for k, path in enumerate(inputs, 20):
            path.write_text(f"chrom\tpos\tref\talt\ns0\t{k + 1}\t{bases[k]}\t{bases[k]}AC\n")
    verb(inputs, "whole", **options)
    for k, path in enumerate(inputs):
        verb(path, f"runs/{2 - k}", **options)
    before = files_of("runs")
    assert command("merge", "runs", "-o", "merged").exit_code == 0
    assert_same_tables("merged", "whole", but=())
    assert {path.name for path in Path("merged").glob("[a-z]*/")} == {one.name for one in Path("whole").glob("[a-z]*/")}
    assert files_of("runs") == before
    assert motifdask.status("merged").equals(motifdask.status("whole"))
    manifest = Path("merged/manifest.json").read_text()
    verb(inputs, "merged", **options)
    assert Path("merged/manifest.json").read_text() == manifest


def test_q_values_cover_all_datasets_and_the_merged_run_goes_on():
    options = {"min_width": 10, "max_width": 12, "workers": 1, "report": False}
    apart = [motifdask.discover(f"data/d{k}.fa", **options) for k in range(2)]
    best = motifdask.merge(apart, "merged").filter(rank=1).sort("log10_p")
    p = (10 ** best["log10_p"]).to_list()
    assert best["q_value"].to_list() == pytest.approx([min(2 * p[0], p[1]), p[1]], rel=1e-9, abs=0)
    motifdask.select("merged", select="bic")
    motifdask.discover("data", "merged", select="bic", **options)
    motifdask.discover("data", "whole", select="bic", **options)
    assert_same_tables("merged", "whole", but=())


@pytest.mark.parametrize("step", [name for name in STEPS if "values" in STEPS[name].options.declarations()])
def test_columns_that_share_their_sequences(step):
    texts = planted()[0] + planted(seed=1, word="A")[0]
    columns = {"sequence": [f"s{k}" for k in range(40)], "bases": texts, "x": range(40), "y": range(40, 0, -1)}
    pl.DataFrame(columns).write_csv("a.csv")
    options = {name: value for name, value in QUICK.items() if name in STEPS[step].options.declarations()}
    verb = functools.partial(getattr(motifdask, step), "a.csv", **options, workers=1, report=False)
    verb("whole", values="x,y")
    motifdask.merge("whole", "alone")
    assert_same_tables("alone", "whole", but=())
    for column in "xy":
        verb(column, values=column)
    motifdask.merge(["x", "y"], "merged")
    assert_same_tables("merged", "whole", but=["datasets"])  # Made apart, each column stores the sequences itself.
    assert_frame_equal(*(motifdask.table(run, "datasets").drop("sequence_dataset") for run in ("merged", "whole")))


CHAIN = """[[steps]]
step = "discover"
min_width = 10
max_width = 12
grid.select = [{}]
[[steps]]
step = "scan"
grid.p_value = [0.001, 0.0001]
"""


@pytest.mark.parametrize("small", [False, True])
def test_chains_grids_labels_and_failures(small, monkeypatch):
    write_fasta(Path("data/short.fa"), ["ACGT"])
    rows = [("a", "data/d0.fa", "liver", "both"), ("b", "data/d1.fa", "gut", "forward"), ("c", "data/d2.fa", "", "")]
    rows.append(("bad", "data/short.fa", "gut", ""))
    steps = CHAIN.format('"evidence", "bic"')
    runs = [job("ac", [rows[0], rows[2]], steps), job("b", [rows[1], rows[3]], steps)]
    job("whole", rows, steps)
    if small:  # Every part is then too large for memory.
        monkeypatch.setattr(compaction, "PART_SIZE", 2000)
        monkeypatch.setattr(pieces, "ROWS", 40)
    motifdask.merge(runs, "merged", report=False)
    assert_same_tables("merged", "whole", but=())
    assert motifdask.status("merged").select("done", "failed").rows() == [(3, 1)] * 6


@pytest.mark.parametrize("small", [False, True])
def test_sets_in_another_order_are_numbered_anew(small, monkeypatch):
    rows = [(name, f"data/d{k}.fa", "", "") for k, name in enumerate("abc")]
    first, second = CHAIN.format('"evidence", "bic"'), CHAIN.format('"bic", "evidence"')
    runs = [job("b", rows[1:2], first), job("ac", rows[::2], second)]
    job("whole", rows, first)
    if small:
        monkeypatch.setattr(compaction, "PART_SIZE", 2000)
        monkeypatch.setattr(pieces, "ROWS", 100)
    motifdask.merge(runs, "merged", report=False)
    for run in ("merged", "whole"):  # This needs each dataset's sequences, which are under either set.
        motifdask.select(run, known=library("known.jaspar") if run == "merged" else "known.jaspar", report=False)
    for table in ("parameters", "candidates", "motifs", "sites", "selections", "matches", "input_files"):
        assert motifdask.table("merged", table).equals(motifdask.table("whole", table)), table
    assert motifdask.table("merged", "datasets").filter(params=0)["sequence_params"].to_list() == [1, 0, 1]


def test_one_library_under_two_paths_is_one_set():
    runs = [scan(k, f"r{k}", motif=library(f"work{k}/lib.jaspar")) for k in range(2)]
    motifdask.merge(runs, "merged")
    motifdask.scan(["data/d0.fa", "data/d1.fa"], "whole", motif="work0/lib.jaspar")
    assert_same_tables("merged", "whole", but=())
    motifdask.scan("data", "merged", motif="work0/lib.jaspar")
    assert motifdask.status("merged")["done"].to_list() == [3]


def test_two_libraries_under_one_path_are_two_sets(command):
    runs = [scan(k, f"r{k}", motif=library("lib.jaspar", word)) for k, word in enumerate([WORD, WORD[::-1]])]
    result = command("merge", *runs, "-o", "merged")
    assert "2 parameter sets, which differ in motif" in result.stderr
    assert motifdask.table("merged", "motifs").select("params", "consensus").rows() == [(0, WORD), (1, WORD[::-1])]


def test_one_dataset_may_come_with_other_options_but_two_may_not_share_a_name():
    motifdask.merge([scan(0, "a"), scan(0, "b", p_value=0.01)], "merged")
    assert motifdask.table("merged", "datasets").select("params", "sequence_params").rows() == [(0, 0), (1, 1)]
    write_fasta(Path("data/d0.fa"), planted(seed=9, count=12, length=50)[0])
    with pytest.raises(motifdask.StoreError, match=r"/a and .*/c call different inputs 'd0'"):
        motifdask.merge(["a", scan(0, "c", p_value=0.01)], "refused")


def test_what_cannot_be_merged_is_refused_with_the_remedy(command, monkeypatch):
    def refusal(*runs, output="refused"):
        result = command("merge", *runs, "-o", output)
        assert (result.exit_code, result.stdout, Path("refused").exists()) == (2, "", False)
        return result.stderr

    scan(0, "a")
    assert "both hold scan of a dataset called 'd0'. Leave one" in refusal("a", scan(0, "again"))
    assert "is one of the runs to merge" in refusal("a", "--overwrite", output="a")
    assert "--overwrite" in refusal("a", output="again")
    assert "not a run, nor a folder of runs" in refusal("a", "data")
    assert "line 1: '>s0' is not a run" in refusal("data/d0.fa")
    assert "no such file" in refusal("missing")
    with monkeypatch.context() as patch:
        patch.setattr(type(load_step("scan")), "methods_version", 99)
        scan(1, "later")
    assert "later from version 99. The two cannot share one false discovery rate. Make" in refusal("a", "later")
    with monkeypatch.context() as patch:
        patch.setattr(Writer, "finish", lambda *args: None)
        scan(1, "stopped")
    assert "stopped is unfinished. Wait" in refusal("a", "stopped")
    write_fasta(Path("data/d3.fa"), planted(seed=3)[0])
    for k in (0, 2):
        motifdask.scan([f"data/d{k}.fa", f"data/d{k + 1}.fa"], f"others{k}", motif=WORD, control="others")
    assert "--control others" in refusal("others0", "others2")
    steps = '[[steps]]\nstep = "scan"\nmotif = "TTGACG"\np_value = {}\n'
    labelled = [job(tissue, [("x", "data/d0.fa", tissue, "")], steps.format(p)) for tissue, p in [("g", 0.1), ("l", 1)]]
    assert "different values of 'tissue'" in refusal(*labelled)


def test_a_damaged_run_is_named_and_the_old_merge_stays(command):
    motifdask.merge([scan(0, "a"), scan(1, "b")], "merged")
    sites = motifdask.table("merged", "sites")
    next(Path("b/sites").iterdir()).write_bytes(b"PAR1")
    result = command("merge", "a", "b", "-o", "merged", "--overwrite")
    assert (result.exit_code, "/b/sites/part" in result.stderr) == (2, True)
    assert motifdask.table("merged", "sites").equals(sites)


def test_the_ways_to_name_many_runs(command):
    runs = [scan(k, f"runs/r{k}") for k in range(3)]
    Path("runs/crashed").mkdir()
    Path("runs/list.txt").write_bytes("\ufeffr0\r\n\r\nr1\r\nr2/\r\n".encode())
    ways = [["runs"], ["runs/list.txt"], ["runs/r?"], [*runs, "runs/r0/"], [f"{run}/manifest.json" for run in runs]]
    for given in [*ways, ["runs"]]:
        result = command("merge", *given, "-o", "runs/all", "--overwrite", "--no-report")
        assert motifdask.status("runs/all")["done"].to_list() == [3]
        assert ("left out: 'crashed'" in result.stderr) == (given == ["runs"])


def test_analyses_of_single_datasets_are_kept_and_families_are_not(command):
    motifdask.scan(["data/d0.fa", "data/d1.fa"], "whole", motif=WORD)
    for run in (scan(0, "a"), scan(1, "b"), "whole"):
        motifdask.spacing(run, report=False)
        rows = "".join(f"{name},s0,3,15\n" for name in motifdask.table(run, "datasets")["dataset"])
        Path("truth.tsv").write_text(f"dataset,sequence,start,stop\n{rows}".replace(",", "\t"))
        motifdask.evaluate(run, truth="truth.tsv")
    motifdask.families("a", report=False)
    assert "Run families on the merged run" in command("merge", "a", "b", "-o", "merged").stderr
    assert_same_tables("merged", "whole", but=())
    assert len(motifdask.table("merged", "metrics")) == 2


def test_workers_give_the_same_tables():
    motifdask.merge([scan(0, "a"), scan(1, "b")], "merged", workers=2, report=False)
    motifdask.scan(["data/d0.fa", "data/d1.fa"], "whole", motif=WORD, report=False)
    assert_same_tables("merged", "whole", but=())


def test_motifs_from_python_stay_with_the_merged_run():
    known = motifdask.motifs(scan(2, "source"))
    motifdask.merge([scan(k, f"r{k}", known=known) for k in range(2)], "merged")
    assert [*files_of("merged/inputs").values()] == [*files_of("r0/inputs").values()] != []
    motifdask.select("merged")
    assert motifdask.table("merged", "matches")["dataset"].to_list() == ["d0", "d1"]


def only(old, dataset, run):
    """Cut a run that a release wrote down to one of its two datasets, in that release's format."""
    shutil.copytree(old, run)
    for path in Path(run).glob("*/*.parquet"):
        if "dataset" in (rows := pl.read_parquet(path)):
            rows.filter(dataset=dataset).write_parquet(path)
    manifest = json.loads(Path(f"{run}/manifest.json").read_text())
    manifest["parts"][0] |= {"first": dataset, "last": dataset, "units": 1}
    Path(f"{run}/manifest.json").write_text(json.dumps(manifest | {"datasets": [1]}))
    return run


@pytest.mark.parametrize("old", sorted(OLD.glob("v*/*/manifest.json")), ids=lambda path: "-".join(path.parts[-3:-1]))
def test_runs_of_earlier_formats(old):
    motifdask.merge([only(old.parent, f"w10-c180-{k}", f"r{k}") for k in (1, 0)], "merged", report=False)
    for table in set(Reader.names()) - {"parameters"}:
        assert motifdask.table("merged", table).equals(motifdask.table(old.parent, table)), table
    assert motifdask.table("merged", "parameters")["methods_version"].to_list() == [1]
    assert len(motifdask.select("merged", known=library("known.jaspar"), report=False))


def test_the_files_of_earlier_formats_are_compared_while_they_are_untouched():
    def as_of_old(run):
        manifest = json.loads(Path(f"{run}/manifest.json").read_text())
        del manifest["parameters"][0]["files"], manifest["commands"]
        Path(f"{run}/manifest.json").write_text(json.dumps(manifest))
        return run

    runs = [as_of_old(scan(k, f"r{k}", motif=library(f"work{k}/lib.jaspar"))) for k in range(2)]
    runs.append(scan(2, "new", motif="work0/lib.jaspar"))
    assert motifdask.merge(runs)["params"].to_list() == [0, 0, 0]
    changed = as_of_old(scan(2, "changed", motif=library("work0/lib.jaspar", WORD[::-1])))
    assert motifdask.merge(["r0", changed])["params"].to_list() == [0, 1]
