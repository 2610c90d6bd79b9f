"""`enrich` beside SEA, which must be on PATH: how often the right motif is first, and the time. Then the decoys.

    python -m tests.benchmarks.enrich [--every 4] [--workers 1]

SEA takes minutes on a whole suite, so it runs on every fourth dataset, and its time is scaled up by their bases.
Ours is the mean of six runs, which take turns with those of SEA.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

import motifdask
from motifdask.formats.motifs import read_motifs
from tests.benchmarks.scoring import read_table
from tests.benchmarks.turns import in_turns
from tests.support import SHARED

SUITES = SHARED / "data" / "suites"


def timed(*command):
    """Give the seconds on the clock and of the processor."""
    before = os.times()
    began = time.perf_counter()
    subprocess.run(list(map(str, command)), capture_output=True, check=True)
    return np.array([time.perf_counter() - began, sum(os.times()[2:4]) - sum(before[2:4])])


def enrich(inputs, library, run, *more):
    return timed(sys.executable, "-m", "motifdask", "enrich", inputs, "-o", run, "--motif", library, *more)


def resembles(found, expected):
    """The cosine of the departures from uniform reaches 0.8 over the expected columns, at some offset and strand."""
    target = (expected - 0.25).ravel()
    padded = np.pad(np.array([found, found[::-1, ::-1]]) - 0.25, ((0, 0), (len(expected) - 1,) * 2, (0, 0)))
    windows = np.lib.stride_tricks.sliding_window_view(padded.reshape(2, -1), len(target), 1)[:, ::4]
    return (windows @ target >= 0.8 * np.linalg.norm(target) * (np.linalg.norm(windows, axis=2) + 1e-9)).any()


def first_and_found(suite, run):
    scores = []
    for (name,), rows in motifdask.table(run, "motifs").group_by("dataset"):
        expected = [one.probabilities for one in read_motifs(str(suite / f"{name}.expected.meme"))]
        hits = np.array([[resembles(np.array(one), e) for e in expected] for one in rows["matrix"][:10].to_list()])
        scores.append([hits[0].any(), hits.any(0).mean()])
    return np.mean(scores, 0)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--every", type=int, default=4)
    parser.add_argument("--workers")
    arguments = parser.parse_args()
    more = ["--workers", arguments.workers] if arguments.workers else []
    print("| suite | first | found | s | CPU s | SEA s | SEA CPU s | times as fast |\n" + "|---" * 8 + "|")
    with tempfile.TemporaryDirectory() as folder:
        enrich(SUITES / "yeast/Cbf1.fa", SUITES / "yeast/library.meme", Path(folder, "compiling"))
        for suite in (SUITES / "encode", SUITES / "yeast"):
            library, run = suite / "library.meme", Path(folder, suite.name)
            paths = [suite / entry["path"] for entry in read_table(suite / "datasets.tsv")]
            sizes = [path.stat().st_size for path in paths]
            ours, each = in_turns(
                partial(enrich, suite / "datasets.tsv", library, run, "--overwrite", *more),
                partial(timed, "sea", "--text", "--m", library, "--p"),
                paths[:: arguments.every],
            )
            theirs = sum(each) * sum(sizes) / sum(sizes[:: arguments.every])
            cells = [f"{one:.3f}" for one in first_and_found(suite, run)]
            cells += [f"{one:.1f}" for one in (*ours, *theirs, theirs[0] / ours[0])]
            print(f"| {suite.name} | {' | '.join(cells)} |", flush=True)
        enrich(SUITES / "decoys/datasets.tsv", SUITES / "encode/library.meme", run := Path(folder, "decoys"), *more)
        best = motifdask.table(run, "motifs").filter(rank=1)
        print(f"\nDecoys with a significant motif: {best['significant'].sum()} of {len(best)}")


if __name__ == "__main__":
    main()
