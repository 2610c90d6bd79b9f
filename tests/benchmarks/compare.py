"""Time and score motifdask beside MEME and STREME: python -m tests.benchmarks.compare SUITES

SUITES is a folder of suites. Each has a manifest, datasets.tsv, and may have truth.tsv or
held-out NAME.test.fa and NAME.test-control.fa files. Prints a Markdown table.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import click
import numpy as np

import motifdask
from tests.benchmarks import scoring
from tests.benchmarks.peers import PEERS, Answer
from tests.support import planted, write_fasta

COLUMNS = ("suite", "program", "nCC", "pooled nCC", "width error", "AUROC", "significant", "seconds", "x discover")


def timed(command):
    """Run `command` to its end, and give its output and the seconds that passed."""
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    return done.stdout, time.perf_counter() - start


def run_ours(words, inputs):
    """Run a command such as "discover --select mcoin" in one process, start-up included."""
    with tempfile.TemporaryDirectory() as run:
        command = [sys.executable, "-m", "motifdask", *words.split(), str(inputs), "-o", run]
        _, seconds = timed([*command, "--workers", "1", "--motifs", "1"])
        motifs, sites = motifdask.table(run, "motifs"), motifdask.table(run, "sites")
    answers = {
        name: Answer(np.array(matrix), sites.filter(dataset=name).select("sequence", "start", "stop").rows())
        for name, matrix in motifs.select("dataset", "matrix").rows()
    }
    return answers, {"seconds": seconds, "significant": motifs["significant"].mean()}


def run_peer(name, suite, entries):
    command, read = PEERS[name]
    answers, total = {}, 0.0
    for entry in entries:
        text, seconds = timed(command(suite / entry["path"], entry))
        answers[entry["dataset"]], total = read(text, suite / entry["path"], entry), total + seconds
    return answers, {"seconds": total}


def measure(suite, program):
    entries = scoring.read_table(suite / "datasets.tsv")
    found, row = run_peer(program, suite, entries) if program in PEERS else run_ours(program, suite / "datasets.tsv")
    answers = {entry["dataset"]: found.get(entry["dataset"], Answer(None, [])) for entry in entries}
    if (suite / "truth.tsv").exists():
        row |= scoring.site_scores(suite, answers)
    elif any(suite.glob("*.test.fa")):
        row["AUROC"] = np.mean([scoring.held_out_auroc(suite, name, one.matrix) for name, one in answers.items()])
    return row


def show(row):
    digits = {"seconds": 1, "x discover": 1, "width error": 2, "significant": 2}
    cells = [f"{row[c]:.{digits.get(c, 3)}f}" if isinstance(row.get(c), float) else row.get(c, "") for c in COLUMNS]
    print(f"| {' | '.join(cells)} |", flush=True)


@click.command(help=__doc__)
@click.argument("suites", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--suite", "names", multiple=True, help="Only this suite.")
@click.option("--program", "programs", multiple=True, default=("discover", "vote", "meme", "streme"), show_default=True)
def main(suites, names, programs):
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    with tempfile.TemporaryDirectory() as folder:  # Compile the kernels before anything is timed.
        for program in set(programs) - set(PEERS):
            run_ours(program, write_fasta(Path(folder) / "warm.fa", planted(count=1200)[0]))
    show({name: name for name in COLUMNS})
    show(dict.fromkeys(COLUMNS, "---"))
    for suite in [suites / name for name in names] or sorted(path.parent for path in suites.glob("*/datasets.tsv")):
        rows, peaks = {}, any(suite.glob("*.test.fa"))
        for program in programs:
            if program == "meme" and peaks:
                continue  # It would take hours.
            row = rows[program] = measure(suite, program)
            if "discover" in rows:
                row["x discover"] = row["seconds"] / rows["discover"]["seconds"]
            show({"suite": suite.name, "program": program, **row})


if __name__ == "__main__":
    main()
