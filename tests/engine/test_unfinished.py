"""A run that is unfinished or damaged says so to whoever reads it."""

import shutil

import polars as pl
import pytest

import motifdask
from motifdask.steps.scan.step import Scan
from motifdask.store.writer import Writer
from tests.support import WORD, assert_same_tables, write_datasets


def scan(folder, run="run"):
    return ["scan", folder / "in", "--motif", WORD, "--p-value", 0.05, "-o", folder / run, "--no-report"]


def interrupt(*_):
    raise KeyboardInterrupt


@pytest.fixture
def finished(tmp_path, command, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_datasets(tmp_path / "in", 2)
    command(*scan(tmp_path))
    return tmp_path / "run"


@pytest.fixture
def stopped(finished, tmp_path, command, monkeypatch):
    """A run with two of three datasets."""
    shutil.copy("in/d0.fa", "in/d2.fa")
    (tmp_path / "truth.tsv").write_text("dataset\tsequence\tstart\tstop\nd0\ts0\t0\t12\n")
    with monkeypatch.context() as patch:
        patch.setattr(Scan, "fit", interrupt)
        command(*scan(tmp_path))
    return finished


def test_every_command_says_once_that_a_run_is_unfinished(stopped, command):
    for arguments in [
        "export run",
        "export run --format mtx -o counts.mtx",
        "query run motifs",
        "report run",
        "families run --no-report",
        "spacing run --no-report",
        "evaluate run --truth truth.tsv",
        "select run --no-report",
        "enrich in/d0.fa --motif run -o enriched --no-report",
        "scan in/d0.fa --motif run -o scanned --no-report",
        f"scan in/d0.fa --motif {WORD} --known run -o named --no-report",
    ]:
        result = command(*arguments.split())
        said = result.stderr.count(f"{stopped} is unfinished: it lacks the results of 1 of 3 datasets")
        assert (arguments, result.exit_code, said) == (arguments, 0, 1)


def test_every_function_says_so_too(stopped, caplog):
    opened = motifdask.open(stopped)
    assert "unfinished" in repr(opened)
    for call in [
        lambda: motifdask.open(stopped),
        lambda: opened.sites,
        lambda: motifdask.table(stopped, "sites"),
        lambda: motifdask.query(stopped, "motifs"),
        lambda: motifdask.export(stopped),
        lambda: motifdask.motifs(stopped),
        lambda: motifdask.families(stopped, report=False),
        lambda: motifdask.Motif.read_all(stopped),
        lambda: motifdask.Motif.read_all(stopped),
        lambda: motifdask.scan("in/d0.fa", motif=opened),
    ]:
        caplog.clear()
        call()
        assert caplog.text.count("is unfinished") == 1


@pytest.mark.parametrize("moment", ["finish", "sweep"])
def test_a_run_is_finished_only_when_its_tables_open_directly(stopped, tmp_path, command, monkeypatch, moment):
    real = getattr(Writer, moment)

    def stopping(writer, *arguments):
        return real(writer, *arguments) if writer.manifest.remaining else interrupt()

    with monkeypatch.context() as patch:
        patch.setattr(Writer, moment, stopping)
        command(*scan(tmp_path))
    assert len(pl.read_parquet(stopped / "datasets")) != 3
    assert "3 done, 0 failed, 0 remaining (stopped; the same command resumes it)" in command("status", stopped).stdout
    assert "unfinished" not in command(*scan(tmp_path)).stderr
    assert "(finished)" in command("status", stopped).stdout
    assert len(pl.read_parquet(stopped / "datasets")) == 3


@pytest.mark.parametrize(("start", "delete"), [(0, False), (100, False), (100, True), (-300, False)])
def test_a_damaged_file_is_named_and_the_advice_works(finished, tmp_path, command, start, delete):
    shutil.copytree(finished, tmp_path / "whole")
    (path,) = (finished / "sites").iterdir()
    data = bytearray(path.read_bytes())
    stop = start + 2000 if start >= 0 else -8
    data[start:stop] = bytes(len(data[start:stop]))
    path.write_bytes(data)
    for verb, *more in [("export", "--format", "bed"), ("query", "SELECT * FROM sites"), ("report",), ("status",)]:
        result = command(verb, finished, *more)
        assert (result.exit_code, f"{path}: the table file is damaged" in result.stderr) == (2, True)
    with pytest.raises(motifdask.StoreError, match=path.name):
        motifdask.table(finished, "sites")
    if delete:
        path.unlink()
    assert command(*scan(tmp_path)).exit_code == 0
    assert_same_tables(finished, tmp_path / "whole")
    assert pl.read_parquet(finished / "sites").equals(motifdask.table(finished, "sites"))


def test_an_analysis_that_has_lost_a_table_is_dropped_whole(finished, tmp_path, command):
    motifdask.families(finished, report=False)
    next((finished / "family_members").iterdir()).unlink()
    assert "Run families again" in command(*scan(tmp_path)).stderr
    assert motifdask.table(finished, "families").is_empty()
