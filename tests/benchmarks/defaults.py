"""`discover` beside STREME, each at its own defaults: python -m tests.benchmarks.defaults SUITE...

A suite is a folder with datasets.tsv, NAME.expected.meme and perhaps held-out NAME.test.fa and NAME.test-control.fa.
Prints a Markdown table. Times are CPU seconds on one core, start-up and the report included.
Ours is the mean of six runs, which take turns with those of STREME.
"""

import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import click
import numpy as np

import motifdask
from tests.benchmarks import scoring
from tests.benchmarks.peers import matrices_in
from tests.benchmarks.turns import in_turns


def timed(*command):
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    text = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=True).stdout
    return text, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def ours(suite, python):
    with tempfile.TemporaryDirectory() as run:
        _, seconds = timed(
            python, "-I", "-m", "motifdask", "discover", suite / "datasets.tsv", "-o", run, "--workers", 1
        )
        groups = motifdask.table(run, "motifs").group_by("dataset").agg("matrix").rows()
    return {name: list(map(np.array, matrices)) for name, matrices in groups}, seconds


def streme(suite, entry):
    control = ["--n", suite / entry["control"]] if entry.get("control") else []
    text, seconds = timed("streme", "--p", suite / entry["path"], "--dna", "--text", *control)
    return entry["dataset"], matrices_in(text), seconds


def compare(suite, also):
    entries = scoring.read_table(suite / "datasets.tsv")
    base, theirs = in_turns(lambda: ours(suite, sys.executable)[1], lambda entry: streme(suite, entry), entries)
    show(suite, "discover", ours(suite, sys.executable)[0], base, base)
    for python in also:
        show(suite, python, *ours(suite, python), base)
    show(suite, "STREME", {name: found for name, found, _ in theirs}, sum(one[2] for one in theirs), base)


def show(suite, program, found, seconds, base):
    rows, aurocs = [], []
    for name in (entry["dataset"] for entry in scoring.read_table(suite / "datasets.tsv")):
        given = found.get(name, [])
        rows.append(scoring.recovery(given, matrices_in((suite / f"{name}.expected.meme").read_text())))
        if (suite / f"{name}.test.fa").exists():
            aurocs.append(scoring.held_out_auroc(suite, name, given[0] if given else None))
    cells = [f"{value:.3f}" for value in np.mean(rows, 0)] + [f"{np.mean(aurocs):.3f}" if aurocs else ""]
    print(f"| {suite.name} | {program} | {' | '.join(cells)} | {seconds:.1f} | {seconds / base:.1f} |", flush=True)


@click.command(help=__doc__)
@click.argument("suites", nargs=-1, type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--also", multiple=True, help="The Python of another installation of motifdask, to run as well.")
def main(suites, also):
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    print("| suite | program | first | found | others | AUROC | CPU s | x discover |\n" + "|---" * 8 + "|")
    for python in (sys.executable, *also):  # Compile the kernels before anything is timed.
        ours(suites[0], python)
    for suite in suites:
        compare(suite, also)


if __name__ == "__main__":
    main()
