"""`scan` beside MOODS: a library on a genome, with every site stored.

    pip install MOODS-python
    python -m tests.benchmarks.genome_scan [--megabases 100 | --genome FILE] [--motifs 800] [--moods-share 0.2]

Both run on one core at p <= 1e-4, with the same JASPAR motifs, pseudocount and background. `scan` is timed as a
command, from its start until the sites are in Parquet. MOODS is timed only while it prepares its matrices and scans
text that is in memory, and its hits are counted and thrown away. Neither looks for motifs too short to reach the
p-value. MOODS gets the first --moods-share of each sequence, and its time for scanning is scaled up to the whole.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import MOODS.scan
import MOODS.tools
import numpy as np
import polars as pl

import motifdask
from motifdask.files.text import read_text
from motifdask.formats.motifs import write_motifs
from motifdask.methods.scoring.pvalues import with_pseudocount
from motifdask.steps.motif_input import load_motifs

P_VALUE = 1e-4
# A child's peak memory starts at that of its parent, so the parent of the scan is a bare Python.
MEASURED = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def write_genome(path, megabases):
    """Write ten random chromosomes with the base frequencies of the human genome."""
    rng, letters = np.random.default_rng(0), np.frombuffer(b"ACGT", np.uint8)
    with path.open("wb") as file:
        for number in range(10):
            lines = rng.choice(letters, (round(megabases * 2000), 50), p=[0.295, 0.205, 0.205, 0.295])
            file.write(b">chr%d\n" % number + np.insert(lines, 50, ord("\n"), 1).tobytes())
    return path


def ours(genome, library, run):
    """Give the seconds and the peak bytes of the command."""
    command = [sys.executable, "-m", "motifdask", "scan", genome, "-o", run, "--motif", library, "--workers", "1"]
    began = time.perf_counter()
    peak = subprocess.run([sys.executable, "-c", MEASURED, *command], stdout=subprocess.PIPE, check=True).stdout
    return time.perf_counter() - began, 1024 * int(peak)


def moods(genome, motifs, background, share):
    """Give the seconds and the hits, scaled up from a `share` of the genome."""
    texts = ["".join(record.split("\n")[1:]) for record in read_text(str(genome)).split(">")[1:]]
    began = time.perf_counter()
    odds = [np.log(with_pseudocount(one, 0.1, background) / background).T.tolist() for one in motifs]
    thresholds = [MOODS.tools.threshold_from_p(one, background.tolist(), P_VALUE) for one in odds]
    scanner = MOODS.scan.Scanner(7)
    scanner.set_motifs(
        odds + [MOODS.tools.reverse_complement(one) for one in odds], background.tolist(), thresholds * 2
    )
    ready = time.perf_counter()
    hits = sum(sum(map(len, scanner.scan(text[: round(len(text) * share)]))) for text in texts)
    return ready - began + (time.perf_counter() - ready) / share, round(hits / share)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabases", type=float, default=100)
    parser.add_argument("--genome", type=os.path.abspath)
    parser.add_argument("--motifs", type=int, default=800)
    parser.add_argument("--moods-share", type=float, default=0.2)
    arguments = parser.parse_args()
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    jaspar = load_motifs("jaspar")
    motifs = [jaspar[k] for k in np.random.default_rng(0).permutation(len(jaspar))[: arguments.motifs]]
    with tempfile.TemporaryDirectory() as name:
        library, run = Path(name, "library.jaspar"), Path(name, "run")
        library.write_text(write_motifs(motifs, "jaspar"))
        genome = arguments.genome or write_genome(Path(name, "genome.fa"), arguments.megabases)
        seconds, peak = ours(genome, library, run)
        stored = motifdask.query(run, "SELECT COUNT(*) FROM sites").item()
        reached = [motifs[rank - 1] for rank in motifdask.table(run, "scans").filter(pl.col("p_threshold") > 0)["rank"]]
        background = np.array(motifdask.table(run, "motifs")["background"][0])
        theirs, hits = moods(genome, reached, background, arguments.moods_share)
    print("| sites stored | scan s | scan MB | MOODS hits | MOODS s | ratio |\n" + "|---" * 6 + "|")
    print(f"| {stored:,} | {seconds:.1f} | {peak / 1e6:.0f} | {hits:,} | {theirs:.1f} | {theirs / seconds:.1f} |")


if __name__ == "__main__":
    main()
