import fcntl
import json
import os
import shutil
import sys

import polars as pl
import pytest

import motifdask
from motifdask.core.options.vote import VoteOptions
from motifdask.core.sequences import Loaded, Sequences
from motifdask.formats.motifs import read_motifs, write_motifs
from motifdask.methods.finders.base import Problem
from motifdask.steps.vote.outside import muscle
from motifdask.steps.vote.outside.process import ProgramError, scratch
from motifdask.steps.vote.outside.programs import PROGRAMS, run_program
from tests.support import WORD, planted

TEXTS, TRUTH = planted()
WIDTH = {"min_width": 12, "max_width": 12, "motifs": 1}


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Put a Python script on PATH under a program's name."""
    (tmp_path / "bin").mkdir()
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))

    def install(name, code):
        (tmp_path / "bin" / name).write_text(f"#!{sys.executable}\n{code}\n")
        (tmp_path / "bin" / name).chmod(0o755)

    return install


@pytest.fixture
def table(tmp_path):
    rows = [("sequence", "start", "stop", "strand"), *TRUTH]
    (tmp_path / "mine.tsv").write_text("".join("\t".join(map(str, row)) + "\n" for row in rows))
    return tmp_path / "mine.tsv"


@pytest.mark.parametrize("name", PROGRAMS)
def test_each_real_program_finds_planted_sites_among_awkward_sequences(name):
    if not all(map(shutil.which, PROGRAMS[name].commands)):
        pytest.skip(f"{name} is not on PATH")
    texts, truth = planted(count=16, length=40, mutation=0)
    sequences = Sequences.from_texts(["ACG", "N" * 30, *(text + "NACGT"[: k % 6] for k, text in enumerate(texts))])
    problem = Problem(Loaded(sequences, None), VoteOptions(min_width=12, max_width=12, outside_motifs=1))
    middles = sequences.bounds[2:-1] + [start + 6 for _, start, _, _ in truth]
    # Two of them seed themselves from the clock, and now and then settle on something else.
    attempts = (motif for _ in range(5) for motif in run_program(name, problem))
    assert any(sum(((one.starts <= x) & (x < one.stops)).any() for x in middles) >= 7 for one in attempts)


@pytest.mark.parametrize("flags", [["--finders", "em,mdmodule"], ["--aligner", "muscle"]])
def test_a_missing_program_is_reported_before_the_run(install, command, fasta, tmp_path, flags):
    result = command("vote", fasta, "-o", tmp_path / "run", *flags)
    assert (result.exit_code, "not on PATH" in result.stderr, (tmp_path / "run").exists()) == (2, True, False)


def test_programs_that_fail_are_recorded_and_the_vote_goes_on(install, fasta, table, tmp_path):
    install("meme", "import sys; sys.exit('out of cheese')")
    install("streme", "print('nothing useful')")
    install("ameme", "import os; os.kill(os.getpid(), 9)")
    motifs = motifdask.vote(fasta, tmp_path / "run", finders="meme,streme,improbizer", imports=table, **WIDTH)
    errors = dict(motifdask.table(tmp_path / "run", "finder_runs").select("finder", "error").rows())
    assert errors["meme"] == "meme failed with exit status 1: out of cheese"
    assert errors["streme"].startswith("the output of streme")
    assert errors["improbizer"].startswith("ameme crashed")
    assert (errors["mine"], len(motifs)) == (None, 1)


def test_a_program_sees_safe_names_in_a_folder_that_is_removed(install, tmp_path):
    log = tmp_path / "log"
    install(
        "meme", f"import json, os, sys; json.dump([os.getcwd(), open(sys.argv[1]).read()], open({str(log)!r}, 'w'))"
    )
    problem = Problem(Loaded(Sequences.from_texts(TEXTS[:2], ["a b; c", "-x"]), None), VoteOptions())
    with pytest.raises(ProgramError):
        list(run_program("meme", problem))
    folder, given = json.loads(log.read_text())
    assert given == f">s0\n{TEXTS[0]}\n>s1\n{TEXTS[1]}\n"
    assert not os.path.exists(folder)


def test_the_time_limit_stops_a_program_and_its_children(install, tmp_path):
    lock = tmp_path / "lock"
    hold = f"held = open({str(lock)!r}, 'w'); fcntl.flock(held, fcntl.LOCK_EX)"
    install("slow", f"import fcntl, os, time; {hold}; os.fork(); time.sleep(20); held.write('survived'); held.flush()")
    with scratch(1) as place, pytest.raises(ProgramError, match="time limit of 1 s"):
        place.run("slow")
    with open(lock, "a+") as held:
        fcntl.flock(held, fcntl.LOCK_EX)  # This waits until both processes are gone.
        assert not lock.read_text()


def test_imported_sites_are_stored_and_a_matrix_is_scanned_for_its_own(fasta, table, tmp_path):
    (tmp_path / "homer.motif").write_text(write_motifs(read_motifs(WORD), "homer"))
    options = {"finders": "", "imports": [table, tmp_path / "homer.motif"], **WIDTH}
    motifdask.vote(fasta, tmp_path / "run", **options)
    sites = motifdask.table(tmp_path / "run", "finder_sites")
    mine, homer = (
        sites.filter(finder=name)["sequence", "start", "stop", "strand"].rows() for name in ("mine", "homer")
    )
    assert mine == TRUTH
    assert len(set(homer) & set(TRUTH)) >= 15
    assert sites.filter(pl.col("text") == WORD)["strand"].n_unique() == 2
    table.write_text("sequence\tstart\tstop\ns0\t1\t13\n")
    with pytest.raises(motifdask.StoreError, match="has changed"):
        motifdask.vote(fasta, tmp_path / "run", **options)


def test_an_import_that_does_not_fit_is_refused_before_the_run(command, fasta, table, tmp_path):
    table.write_text("sequence\tstart\ttext\ns0\t1\tAAAAAAAAAAAA\n")
    result = command("vote", fasta, "-o", tmp_path / "run", "--imports", table)
    assert (result.exit_code, "mine.tsv, line 2" in result.stderr, (tmp_path / "run").exists()) == (2, True, False)


@pytest.mark.skipif(not shutil.which("muscle"), reason="MUSCLE is not on PATH")
def test_muscle_lines_up_shifted_sites_in_the_given_order():
    texts = [f"CC{WORD}", f"{WORD}TTT", WORD, f"CC{WORD}"]
    rows = muscle.align(60, texts)
    assert [row.replace("-", "") for row in rows] == texts
    assert {row.index(WORD) for row in rows} == {2}
