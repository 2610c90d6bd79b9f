"""`--known` beside Tomtom: how often our best match is among its top three.

    python -m tests.benchmarks.known [QUERIES] [--library jaspar] [--sample 30]

The queries are a random sample of a file of motifs, by default HOCOMOCO's. Tomtom runs at its defaults.
"""

import argparse
import os
import subprocess
import tempfile
import time
from collections import defaultdict
from pathlib import Path

import numpy as np

from motifdask.core.options.base import JASPAR
from motifdask.formats.motifs import write_motifs
from motifdask.methods.compare.known import Library
from motifdask.steps.motif_input import load_motifs
from tests.support import SHARED


def tomtom(queries, targets, folder):
    """Give Tomtom's (p-value, target, offset, strand) for each query, best first."""
    for name, motifs in (("queries", queries), ("targets", targets)):
        (folder / name).write_text(write_motifs(motifs, "meme"))
    command = ["tomtom", "-text", "-thresh", "1", folder / "queries", folder / "targets"]
    found = defaultdict(list)
    for line in subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()[1:]:
        if len(row := line.split("\t")) > 9:
            found[row[0]].append((float(row[3]), row[1], int(row[2]), row[9]))
    return {name: sorted(rows) for name, rows in found.items()}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "queries", nargs="?", default=SHARED / "data/formats/hocomoco/HOCOMOCOv11_core_pcms_HUMAN_mono.txt"
    )
    parser.add_argument("--library", default="jaspar")
    parser.add_argument("--sample", type=int, default=30)
    arguments = parser.parse_args()
    targets = load_motifs(arguments.library if arguments.library in JASPAR else os.path.abspath(arguments.library))
    queries = load_motifs(os.path.abspath(arguments.queries))
    queries = [queries[k] for k in np.random.default_rng(0).permutation(len(queries))[: arguments.sample]]
    began = time.perf_counter()
    library = Library(targets)
    ours = {query.name: targets[library.best_matches(query, 1)[0].target].name for query in queries}
    between = time.perf_counter()
    with tempfile.TemporaryDirectory() as folder:
        theirs = tomtom(queries, targets, Path(folder))
    seconds = f"{time.perf_counter() - between:.2f} | {between - began:.2f}"
    shares = [np.mean([best in [row[1] for row in theirs[name][:n]] for name, best in ours.items()]) for n in (1, 3)]
    print("| queries | library | Tomtom's best | in its top three | Tomtom s | comparison s |\n" + "|---" * 6 + "|")
    print(f"| {len(queries)} | {len(targets):,} | {shares[0]:.0%} | {shares[1]:.0%} | {seconds} |")


if __name__ == "__main__":
    main()
