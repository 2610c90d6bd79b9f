"""Job files: grids, chains, dry runs and refusals."""

import json
import shutil
from pathlib import Path

import pytest

import motifdask
from motifdask.engine import jobs
from motifdask.formats.inputs.jobs import read_job
from motifdask.steps.registry import STEPS
from tests.support import assert_same_tables, write_datasets

ROOT = Path(__file__).parents[2]
HEAD = 'inputs = ["sets"]\noutput = "run"\n'
DISCOVER = '[[steps]]\nstep = "discover"\nmin_width = 11\nmax_width = 13\nmotifs = 1\n'
GRID = '[steps.grid]\nmodel = ["zoops", "tcm"]\nselect = ["evidence", "bic"]\n'
SCAN = '[[steps]]\nstep = "scan"\n'


@pytest.fixture
def job(tmp_path):
    write_datasets(tmp_path / "sets", 3, length=40)

    def write(text, encoding="utf-8"):
        (tmp_path / "job.toml").write_bytes(text.encode(encoding))
        return tmp_path / "job.toml"

    return write


def test_each_point_of_a_grid_is_the_plain_command(job, tmp_path):
    motifs = motifdask.run(job(HEAD + DISCOVER + GRID))
    points = motifdask.table(tmp_path / "run", "parameters").select("params", "model", "select").rows()
    assert points == [(0, "zoops", "evidence"), (1, "zoops", "bic"), (2, "tcm", "evidence"), (3, "tcm", "bic")]
    for params, model, select in points:
        options = {"min_width": 11, "max_width": 13, "motifs": 1, "model": model, "select": select}
        plain = motifdask.discover(tmp_path / "sets", tmp_path / f"plain{params}", **options)
        assert motifs.filter(params=params).drop("params").equals(plain.drop("params"))
    assert len(motifdask.table(tmp_path / "run", "sequences")) == 3 * 20


def test_a_chain_is_the_commands_one_after_another(job, tmp_path):
    (tmp_path / "sets" / "short.fa").write_text(">a\nACGT\n")
    motifdask.run(job(HEAD + DISCOVER + SCAN))
    motifdask.run(job(HEAD + DISCOVER), tmp_path / "first")
    motifdask.scan(tmp_path / "sets", tmp_path / "second", motif=tmp_path / "first")
    chained = motifdask.table(tmp_path / "run", "sites").filter(params=1).drop("params")
    assert len(chained)
    assert chained.equals(motifdask.table(tmp_path / "second", "sites").drop("params"))
    failures = motifdask.table(tmp_path / "run", "failures")
    assert failures.select("params", "dataset").rows() == [(0, "short"), (1, "short")]
    assert failures["message"][1].startswith("the previous step failed")
    assert motifdask.status(tmp_path / "run").select("done", "failed", "remaining").rows() == [(3, 1, 0)] * 2

    # A step can be added later, and a copy of the input is the same input.
    shutil.rmtree(tmp_path / "sets")
    write_datasets(tmp_path / "sets", 3, length=40).joinpath("short.fa").write_text(">a\nACGT\n")
    for run in ("first", "run"):
        motifdask.run(job(HEAD + DISCOVER + SCAN), tmp_path / run)
    assert_same_tables(tmp_path / "first", tmp_path / "run")


def test_after_names_the_step_and_options_reach_every_step_that_has_them(job):
    text = HEAD + '[options]\nstrands = "forward"\nmarkov-order = 0\n' + DISCOVER + 'name = "em"\n' + GRID
    text += DISCOVER + 'strands = "both"\n' + SCAN + SCAN + 'after = "em"\n'
    sets = jobs.parameter_sets(read_job(job(text), STEPS))
    assert [one.parent for one in sets] == [None] * 5 + [4, 0, 1, 2, 3]
    assert [one.options["strands"] for one in sets] == ["forward"] * 4 + ["both"] + ["forward"] * 5
    assert [one.options.get("markov_order") for one in sets] == [0] * 5 + [None] * 5


def test_a_dry_run_counts_the_work_and_writes_nothing(job, tmp_path, command):
    result = command("run", job(HEAD + DISCOVER + GRID), "--dry-run")
    assert (result.exit_code, len(result.stdout.splitlines()), "select=bic" in result.stdout) == (0, 6, True)
    assert not (tmp_path / "run").exists()
    assert command("run", job(HEAD + DISCOVER)).exit_code == 0
    write_datasets(tmp_path / "sets", 5, length=40)
    before = (tmp_path / "run" / "manifest.json").read_bytes()
    assert motifdask.run(job(HEAD + DISCOVER), dry_run=True).select("done", "remaining").rows() == [(3, 2)]
    assert (tmp_path / "run" / "manifest.json").read_bytes() == before


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_job_as_windows_saves_it(job, tmp_path, encoding):
    text = "# Expérience\ninputs = '.\\sets\\d*.fa'\noutput = 'out\\run'\n" + DISCOVER
    parsed = read_job(job(text.replace("\n", "\r\n"), encoding), STEPS)
    assert parsed.output == str(tmp_path / "out" / "run")
    assert motifdask.run(parsed.location, dry_run=True)["datasets"].to_list() == [3]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('input = "sets"\n' + DISCOVER, "Did you mean 'inputs'?"),
        (
            HEAD + DISCOVER + "min_widht = 8",
            "step 1 (discover): there is no option 'min_widht'. Did you mean 'min_width'?",
        ),
        (HEAD + DISCOVER + "[steps.grid]\nmodle = ['tcm']", "Did you mean 'model'?"),
        (HEAD + DISCOVER + "[cluster]\nworker = 2", "Did you mean 'workers'?"),
        (HEAD + DISCOVER + "[options]\nstrand = 'both'", "Did you mean 'strands'?"),
        (HEAD + '[[steps]]\nstep = "discovery"', "Did you mean 'discover'?"),
        (HEAD + DISCOVER + SCAN + 'after = "discvoer"', "Did you mean 'discover'?"),
        (HEAD + DISCOVER + "workers = 2", "belongs under [cluster]"),
        (DISCOVER + HEAD, "belongs at the top"),
        (HEAD + DISCOVER + "model = ['tcm', 'oops']", "under [steps.grid]"),
        (HEAD + DISCOVER + "[steps.grid]\nmodel = 'tcm'", "needs a list"),
        (HEAD + DISCOVER + "[steps.grid]\nseed = [1, 1]", "twice"),
        (HEAD + DISCOVER + f"[steps.grid]\nseed = {[*range(200)]}\nalpha = {[1] * 200}", "limit of 10,000"),
        (HEAD + DISCOVER + DISCOVER + 'after = "discover"', "afresh"),
        (HEAD + "[discover]\nmotifs = 1", "[[steps]]"),
        (HEAD, "[[steps]]"),
        ('output = "run"\n' + DISCOVER, "names no input"),
        ('inputs = "sets"\n' + DISCOVER, "names no run folder"),
        ("inputs = \u201csets\u201d\n" + DISCOVER, "curly quotes"),
        ('inputs = "data\\sets"\n' + DISCOVER, "single quotes"),
        ('inputs = "data\\new.fa"\n' + DISCOVER, "single quotes"),
        (HEAD + DISCOVER + "model = tcm\n", "line 8"),
        (HEAD + DISCOVER + "[cluster]\nworkers = 2\nscheduler = 'tcp://127.0.0.1:1'", "Give one"),
        (HEAD + DISCOVER + "[cluster]\njobqueue = 'slurm'\nworkers = 2", "listen"),
    ],
)
def test_a_wrong_job_is_refused_in_one_line(job, tmp_path, command, text, words):
    result = command("run", job(text))
    assert (result.exit_code, result.stderr.count("\n")) == (2, 1)
    assert words in result.stderr
    assert not (tmp_path / "run").exists()


def test_the_command_line_replaces_the_place_in_the_file(job, tmp_path, command):
    missing = json.dumps(str(tmp_path / "none.json"))
    assert command("run", job(f"{HEAD}{DISCOVER}[cluster]\nscheduler_file = {missing}"), "--workers", 1).exit_code == 0


@pytest.mark.parametrize("path", sorted(ROOT.glob("jobs/cluster-*.toml")), ids=lambda path: path.name)
def test_the_cluster_templates_are_valid(path):
    parsed = read_job(path, STEPS)
    jobs.cluster_settings(parsed).check()
    assert jobs.parameter_sets(parsed)[0].step == "discover"


def test_a_label_that_is_nearly_an_option_gets_a_warning(job, tmp_path, command):
    (tmp_path / "sets.tsv").write_text("dataset\tpath\tmin_widht\ttissue\na\tsets/d0.fa\t8\tliver\n")
    messages = command("run", job('inputs = "sets.tsv"\n' + DISCOVER), "-o", tmp_path / "run", "--dry-run").stderr
    assert "'min_widht' is kept as a label. Did you mean the option 'min_width'?" in messages
    assert "tissue" not in messages


def test_a_run_cannot_go_to_standard_output(job, command):
    result = command("run", job(HEAD + DISCOVER), "-o", "-", "--dry-run")
    assert (result.exit_code, "a run is a folder" in result.stderr) == (2, True)
