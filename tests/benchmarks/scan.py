"""`scan` beside FIMO: the same hits, and the ratio of their times.

    python -m tests.benchmarks.scan [GENOME.fa[.gz]] [--motifs 1 10 30]

Both run as commands on one core, start-up included, at p <= 1e-4 under the genome's base frequencies.
The motifs are drawn from JASPAR CORE. FIMO runs with --text, its fastest mode, which gives no q-values.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import motifdask
from motifdask.files.text import read_text
from motifdask.formats.motifs import write_motifs
from motifdask.steps.motif_input import load_motifs
from tests.support import SHARED


def on_one_core(*command):
    """Give the output of `command` and its seconds on the clock."""
    core = {min(os.sched_getaffinity(0))}
    began = time.perf_counter()
    done = subprocess.run(
        list(map(str, command)),
        capture_output=True,
        text=True,
        check=True,
        preexec_fn=lambda: os.sched_setaffinity(0, core),
    )
    return done.stdout, time.perf_counter() - began


def fimo_hits(output):
    """Give the p-value of each (motif, sequence, start, stop, strand) in the output of `fimo --text`."""
    rows = (line.split("\t") for line in output.splitlines()[1:])
    return {(row[0], row[2], int(row[3]) - 1, int(row[4]), row[5]): float(row[7]) for row in rows}


def our_hits(run):
    sql = "SELECT name, sequence, start, stop, strand, p_value FROM sites JOIN motifs USING (dataset, rank)"
    return {row[:5]: row[5] for row in motifdask.query(run, sql).iter_rows()}


def write_background(path, shares):
    path.write_text("".join(f"{base} {share:.12f}\n" for base, share in zip("ACGT", shares, strict=True)))
    return path


def compare(genome, count, folder):
    library = load_motifs("jaspar")
    motifs, run = folder / f"{count}.meme", folder / f"run{count}"
    motifs.write_text(
        write_motifs([library[k] for k in np.random.default_rng(0).permutation(len(library))[:count]], "meme")
    )
    _, ours_took = on_one_core(
        sys.executable, "-m", "motifdask", "scan", genome, "-o", run, "--motif", motifs, "--workers", 1
    )
    background = write_background(folder / "background", motifdask.table(run, "motifs")["background"][0])
    output, fimo_took = on_one_core("fimo", "--text", "--bfile", background, motifs, genome)
    ours, theirs = our_hits(run), fimo_hits(output)
    cells = [count, len(theirs), len(theirs.keys() - ours.keys()), len(ours.keys() - theirs.keys())]
    return [*(f"{cell:,}" for cell in cells), f"{fimo_took:.2f}", f"{ours_took:.2f}", f"{fimo_took / ours_took:.1f}"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("genome", nargs="?", default=SHARED / "data/genome/ecoli-k12.fna.gz")
    parser.add_argument("--motifs", type=int, nargs="+", default=[1, 10, 30])
    arguments = parser.parse_args()
    print("| motifs | FIMO's hits | only FIMO | only scan | FIMO s | scan s | ratio |\n" + "|---" * 7 + "|")
    with tempfile.TemporaryDirectory() as name:
        genome = Path(name) / "genome.fa"
        genome.write_text(read_text(os.path.abspath(arguments.genome)))
        for count in arguments.motifs:
            print("|", " | ".join(compare(genome, count, Path(name))), "|", flush=True)


if __name__ == "__main__":
    main()
