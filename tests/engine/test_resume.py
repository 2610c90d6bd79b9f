"""The same command again does what is missing, and mixes nothing."""

import errno
import itertools
import os
import shutil

import polars as pl
import pytest

import motifdask
from motifdask.files.local import LocalDisk
from motifdask.steps.discover.step import Discover
from motifdask.store import compaction, writer
from tests.support import assert_same_tables, planted, write_datasets, write_fasta

WIDTHS = {"min_width": 11, "max_width": 13, "motifs": 1, "report": False, "workers": 1}


@pytest.fixture
def sets(tmp_path):
    return write_datasets(tmp_path / "sets", 4, length=40)


@pytest.fixture
def fits(monkeypatch):
    """The names of the datasets that get fitted, each in a batch of its own."""
    names, fit = [], Discover.fit
    monkeypatch.setattr(Discover, "fit", lambda self, work: names.append(work.dataset.source.name) or fit(self, work))
    monkeypatch.setattr(Discover, "seconds", lambda *_: 2.0)
    return names


def test_a_finished_run_is_left_as_it_is(sets, tmp_path, fits):
    motifdask.discover(sets, tmp_path / "run", **WIDTHS | {"report": True})
    before = {path: path.stat().st_mtime_ns for path in (tmp_path / "run").rglob("*.*")}
    os.utime(sets / "d1.fa", (0, 0))
    motifdask.discover(sets, tmp_path / "run", **WIDTHS)
    assert fits == ["d0", "d1", "d2", "d3"]
    assert {path: path.stat().st_mtime_ns for path in (tmp_path / "run").rglob("*.*")} == before


def test_added_datasets_are_added(sets, tmp_path, fits):
    motifdask.discover([sets / "d0.fa", sets / "d3.fa"], tmp_path / "run", **WIDTHS)
    motifdask.discover(sets / "d2.fa", tmp_path / "run", **WIDTHS)
    motifdask.discover(sets, tmp_path / "run", **WIDTHS)
    assert fits == ["d0", "d3", "d2", "d1"]
    motifdask.discover(sets, tmp_path / "once", **WIDTHS)
    assert_same_tables(tmp_path / "run", tmp_path / "once")


def test_changes_are_refused_and_leave_the_run_as_it_was(sets, tmp_path):
    run, control = tmp_path / "run", write_fasta(tmp_path / "control.fa", planted(9, word="AAAAAA")[0])
    manifest = tmp_path / "sets.tsv"
    manifest.write_text("dataset\tpath\tseed\na\tsets/d0.fa\t1\n")
    motifdask.discover(manifest, run, control=control, **WIDTHS)
    before = (run / "manifest.json").read_bytes()

    def refused(words, **options):
        with pytest.raises(motifdask.StoreError, match=words):
            motifdask.discover(manifest, run, control=control, **WIDTHS | options)
        assert (run / "manifest.json").read_bytes() == before

    refused(r"max_width = 13 \(now 14\)", max_width=14)
    for path in (control, sets / "d0.fa"):
        text = path.read_text()
        path.write_text(text.replace("AC", "CA", 1))
        refused("input of dataset 'a' .* has changed")
        path.write_text(text)
    manifest.write_text("dataset\tpath\tseed\na\tsets/d0.fa\t2\n")
    refused("the manifest now gives {'seed': 2}")


def test_options_of_the_decision_need_no_fit(sets, tmp_path, fits):
    manifest = tmp_path / "sets.tsv"
    manifest.write_text("dataset\tpath\tt_sim\n" + "".join(f"d{k}\tsets/d{k}.fa\t0.{k % 2}\n" for k in range(4)))
    motifdask.discover(manifest, tmp_path / "run", **WIDTHS)
    motifdask.discover(manifest, tmp_path / "run", select="mcoin", **WIDTHS)
    assert len(fits) == 4
    motifdask.discover(manifest, tmp_path / "once", select="mcoin", **WIDTHS)
    assert_same_tables(tmp_path / "run", tmp_path / "once")


def test_a_changed_library_of_known_motifs_is_matched_again(sets, tmp_path, fits):
    library = tmp_path / "known.jaspar"
    for name in ("first", "second"):
        rows = "".join(f"{base} [{' '.join(str(20 * (base == one)) for one in 'TTGACGCATGGA')}]\n" for base in "ACGT")
        library.write_text(f">{name}\n{rows}")
        motifdask.discover(sets / "d0.fa", tmp_path / "run", known=library, **WIDTHS)
        assert motifdask.table(tmp_path / "run", "matches")["known"].to_list() == [name]
    assert fits == ["d0"]


def test_a_failed_dataset_is_tried_again_or_forgotten(sets, tmp_path, command):
    (sets / "bad.fa").write_text("")
    (sets / "worse.fa").write_text("")
    arguments = ["discover", sets, "-o", tmp_path / "run", "--min-width", 12, "--max-width", 12]
    assert command(*arguments).exit_code == 1
    assert "4 done, 2 failed, 0 remaining (finished)" in command("status", tmp_path / "run").stdout
    shutil.copy(sets / "d0.fa", sets / "bad.fa")
    (sets / "worse.fa").unlink()
    assert command(*arguments).exit_code == 0
    assert "5 done, 0 failed, 0 remaining" in command("status", tmp_path / "run").stdout


def test_sequences_are_stored_although_the_first_point_of_a_grid_fails(tmp_path):
    write_fasta(tmp_path / "a.fa", planted(length=20)[0])
    (tmp_path / "job.toml").write_text(
        'inputs = "a.fa"\n[[steps]]\nstep = "discover"\nmotifs = 1\n[steps.grid]\nmin_width = [25, 12]'
    )
    motifdask.run(tmp_path / "job.toml", tmp_path / "run")
    motifdask.select(tmp_path / "run", select="bic")
    assert motifdask.table(tmp_path / "run", "failures")["params"].to_list() == [0]
    assert motifdask.table(tmp_path / "run", "sequences")["params"].to_list() == [1] * 20
    assert motifdask.table(tmp_path / "run", "sites")["text"].count() > 0


def test_a_disk_that_fills_at_some_write_leaves_a_run_that_resumes(sets, tmp_path, fits, monkeypatch, command):
    inputs = [sets / "d0.fa", sets / "d1.fa"]
    flags = ["--min-width", 11, "--max-width", 13, "--motifs", 1, "--no-report"]
    motifdask.discover(inputs, tmp_path / "once", **WIDTHS)
    pipe_file = LocalDisk.pipe_file
    for room in itertools.count(0, 4):
        run, writes = tmp_path / f"run{room}", itertools.count()

        def filling(disk, path, data, room=room, writes=writes):
            if next(writes) >= room:
                pipe_file(disk, path, data[:10])
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
            pipe_file(disk, path, data)

        with monkeypatch.context() as patch:
            patch.setattr(LocalDisk, "pipe_file", filling)
            result = command("discover", *inputs, "-o", run, *flags)
        if result.exit_code == 0:
            break
        assert (result.exit_code, f"cannot write to {run}: No space left" in result.stderr) == (1, True)
        stored = set(motifdask.table(run, "datasets")["dataset"]) if (run / "manifest.json").exists() else set()
        fits.clear()
        motifdask.discover(inputs, run, **WIDTHS)
        assert set(fits) == {"d0", "d1"} - stored
        assert_same_tables(run, tmp_path / "once")
    assert room >= 20


def test_results_whose_files_are_lost_are_computed_again(sets, tmp_path, command):
    for run in ("run", "once"):
        motifdask.discover(sets, tmp_path / run, **WIDTHS)
    os.truncate(next((tmp_path / "run" / "_units").iterdir()), 100)
    assert "give the command that made the run again" in command("status", tmp_path / "run").stderr
    motifdask.discover(sets, tmp_path / "run", **WIDTHS)
    assert_same_tables(tmp_path / "run", tmp_path / "once")


def test_files_stay_few_and_merges_bounded(tmp_path, monkeypatch, request):
    sets = write_datasets(tmp_path / "sets", 30, length=30)
    motifdask.discover(sets, tmp_path / "once", **WIDTHS)
    (whole,) = writer.RunFolder(str(tmp_path / "once")).manifest().parts
    request.getfixturevalue("fits")
    monkeypatch.setattr(compaction, "FAN_IN", 3)
    monkeypatch.setattr(compaction, "PART_SIZE", whole.size // 4)
    counts, commit = [], writer.Writer.commit
    monkeypatch.setattr(writer.Writer, "commit", lambda self: counts.append(len(self.manifest.parts)) or commit(self))
    paths = sorted(sets.iterdir())
    for inputs in (paths[::2], paths):  # Every new part overlaps old ones.
        motifdask.discover(inputs, tmp_path / "run", **WIDTHS)
    parts = writer.RunFolder(str(tmp_path / "run")).manifest().parts
    assert max(counts) < 12
    assert 3 <= len(parts) <= 7
    assert max(part.size for part in parts) <= 1.5 * compaction.PART_SIZE
    assert_same_tables(tmp_path / "run", tmp_path / "once")
    direct = pl.read_parquet(tmp_path / "run" / "sites").sort("dataset", maintain_order=True)
    assert direct.equals(motifdask.table(tmp_path / "once", "sites"))


def test_a_run_with_a_step_of_a_later_release_gets_a_clear_error(fasta, tmp_path, command):
    motifdask.scan(fasta, run := tmp_path / "run", motif="TGACGTCA", report=False)
    (run / "manifest.json").write_text((run / "manifest.json").read_text().replace('"scan"', '"later"'))
    result = command("status", run)
    assert (result.exit_code, "the step 'later', which this motifdask lacks" in result.stderr) == (2, True)
