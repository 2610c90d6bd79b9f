import math

import pytest

import motifdask
from motifdask.cli.summary_motif import p_value
from tests.support import WORD, planted, write_datasets, write_fasta


@pytest.mark.parametrize("p", [1, 0.05, 0.0012, 9.7e-5, 9.4e-5, 1e-7, 3.2e-200])
def test_p_values_read_back(p):
    assert float(p_value(math.log10(p))) == float(f"{p:.2g}" if p > 1e-4 else f"{p:.0e}")


def test_a_chain_is_told_step_by_step(command, tmp_path):
    write_fasta(tmp_path / "peaks.fa", planted(count=60)[0])
    steps = 'step = "discover"\nmax_width = 13\nknown = "known.txt"', 'step = "refine"', 'step = "scan"'
    (tmp_path / "known.txt").write_text(f">Planted\n{WORD}\n")
    (tmp_path / "job.toml").write_text('inputs = ["peaks.fa"]\n' + "".join(f"[[steps]]\n{step}\n" for step in steps))
    _, discover, refine, scan = command("run", tmp_path / "job.toml", "-o", tmp_path / "run").stdout.split("\n== ")
    assert "Like Planted (E =" in discover
    assert "(reported)" in refine
    assert f"{motifdask.table(tmp_path / 'run', 'refine_matrices')['auc'][0]:.3f}" in refine
    assert f"{len(motifdask.table(tmp_path / 'run', 'sites').filter(params=2, rank=1))} sites in" in scan
    assert "Chance alone" in scan


def test_a_vote_names_its_backers(command, fasta, tmp_path):
    text = command("vote", fasta, "-o", tmp_path / "run", "--finders", "em,greedy", "--max-width", 13).stdout
    backed = sum("em" in names for names in motifdask.table(tmp_path / "run", "sites").filter(rank=1)["finders"])
    assert f"em {backed}" in text


def test_a_sweep_is_a_table_and_a_grid_is_counted(command, tmp_path):
    write_datasets(tmp_path / "data", 22, length=30)
    job = 'inputs = ["data"]\n[[steps]]\nstep = "discover"\nmin_width = 12\nmax_width = 12\nmotifs = 1\n'
    (tmp_path / "job.toml").write_text(job)
    text = command("run", tmp_path / "job.toml", "-o", tmp_path / "run").stdout
    assert "... and 2 more motifs" in text
    assert "A significant motif in 22 of 22 datasets." in text
    (tmp_path / "job.toml").write_text(job + '[steps.grid]\nmodel = ["oops", "zoops"]\n')
    lines = command("run", tmp_path / "job.toml", "-o", tmp_path / "grid").stdout.splitlines()
    assert lines[2].split() == ["0", "discover", "model=oops", "22", "22", "22", "440"]
