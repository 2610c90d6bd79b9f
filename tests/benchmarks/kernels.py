"""The main kernels on one core: python -m tests.benchmarks.kernels [SUITE...]

Each kernel's ceiling is a loop of nothing but its innermost operations, on data in the first cache. Its share of the
time is that of `discover` on each suite, and of `enrich` too where the suite has a library.meme.
"""

import cProfile
import os
import pstats
import sys
import tempfile
import time
import timeit
from pathlib import Path

import numba
import numpy as np

import motifdask
from motifdask.core.sequences import Sequences
from motifdask.kernels import em, seeds
from motifdask.kernels.logistic import dots, padded
from motifdask.kernels.simd import load, lookup, lookup_bytes, store
from motifdask.methods.fitting import seeding
from motifdask.methods.fitting.em import Fitter, flat
from motifdask.methods.scoring.scanner import Scanner
from motifdask.methods.search.word_counts import SHAPES, WordCounter
from tests.support import planted

WIDTH, ROUNDS = 18, 100_000
KERNELS = {
    "EM": {"run_em", "weigh_windows"},
    "Scans": {"list_windows", "list_hits", "best_windows", "sum_odds"},
    "Seeds": {"_add_best"},
    "Word counts": {"count_words"},
    "Regression": {"add_dots", "add_multiples", "fit_slopes"},
}


@numba.njit
def only_lookups(data, rounds):
    table, a, b, c, d = load(data, 0), load(data, 32), load(data, 64), load(data, 96), load(data, 128)
    for i in range(rounds):
        at = 32 * (i & 63)
        a, b = a + lookup(table, load(data, at)), b + lookup(table, load(data, at + 32))
        c, d = c + lookup(table, load(data, at + 64)), d + lookup(table, load(data, at + 96))
    store(data, 4000, (a + b) + (c + d))


@numba.njit
def only_byte_lookups(data, rounds):
    a, b, c, d = load(data, 0), load(data, 64), load(data, 128), load(data, 192)
    for i in range(rounds):
        here, there = load(data, 64 * (i & 63)), load(data, 64 * (i & 63) + 64)
        a, b = a + lookup_bytes(data, 0, here), b + lookup_bytes(data, 16, here)
        c, d = c + lookup_bytes(data, 0, there), d + lookup_bytes(data, 16, there)
    store(data, 8000, (a + b) + (c + d))


@numba.njit
def only_additions(data, rounds):
    a, b, c, d = load(data, 0), load(data, 64), load(data, 128), load(data, 192)
    for i in range(rounds):
        at = 64 * (i & 63)
        a, b, c, d = a + load(data, at), b + load(data, at + 64), c + load(data, at + 128), d + load(data, at + 192)
    store(data, 8000, (a + b) + (c + d))


@numba.njit
def only_increments(data, rounds):
    for i in range(4 * rounds):
        data[np.uint64(i * 1021 & 4095)] += 1


@numba.njit
def only_products(data, rounds):
    one, a, b, c, d = load(data, 0), load(data, 16), load(data, 32), load(data, 48), load(data, 64)
    for i in range(rounds):
        at = 16 * (i & 63)
        a, b = a + one * load(data, at), b + one * load(data, at + 16)
        c, d = c + one * load(data, at + 32), d + one * load(data, at + 48)
    store(data, 8000, (a + b) + (c + d))


def seconds(function, *args):
    function(*args)
    return min(timeit.repeat(lambda: function(*args), number=5, repeat=20)) / 5


def shares_of_ceilings():
    """A bare loop has four operations a round. Each is given with the items that one operation covers."""
    sequences, rng = Sequences.from_texts(planted(count=200, length=250)[0]), np.random.default_rng(0)
    fitter = Fitter(sequences, np.full(len(sequences.codes), -np.log(4), np.float32), 2, "zoops", "mixture", False)
    bases, matrix = 2 * len(sequences.codes) * WIDTH, np.eye(4)[sequences.codes[:WIDTH]] * 0.8 + 0.05
    starts, rows = seeding.rank_seeds(fitter, np.arange(2000), WIDTH)[0][:512], padded(rng.normal(size=(52, 8000)))
    e_step = (fitter.text, fitter.model, flat(matrix), WIDTH, 200.0, 0.01, fitter.scratch)
    scan = (Scanner(sequences, 2).best_of_each, [np.log2(4 * matrix)] * 50, 5.0)
    work = {
        "EM": (bases / seconds(em.weigh_windows, *e_step), only_lookups, np.int16, 2 * 32),
        "Scans": (50 * bases / seconds(*scan), only_byte_lookups, np.int8, 2 * 64),
        "Seeds": (
            512 * bases / seconds(seeds.score_seeds, fitter.text, WIDTH, starts, sequences.bounds, 0.6),
            only_additions,
            np.int8,
            3 * 64,
        ),
        "Word counts": (
            len(SHAPES) * len(sequences.codes) / seconds(lambda: WordCounter(SHAPES, 2).count(sequences)),
            only_increments,
            np.int32,
            1,
        ),
        "Regression": (len(rows) * rows.size / seconds(dots, rows, rows[:], rows[0]), only_products, np.float32, 16),
    }
    return {
        name: rate * seconds(bare, np.zeros(8192, kind), ROUNDS) / (4 * ROUNDS * items)
        for name, (rate, bare, kind, items) in work.items()
    }


def shares_of_time(step, suite, **options):
    """The profiler slows Python and not the kernels, so the whole is timed without it."""

    def run():
        with tempfile.TemporaryDirectory() as folder:
            began = time.perf_counter()
            step(suite / "datasets.tsv", folder, workers=1, **options)
            return time.perf_counter() - began

    run()
    whole = run()
    (profile := cProfile.Profile()).runcall(run)
    stats = pstats.Stats(profile).stats.items()
    own = [(name, figures[2]) for (file, _, name), figures in stats if Path(file).parent.name == "kernels"]
    shares = {title: sum(one for name, one in own if name in names) / whole for title, names in KERNELS.items()}
    kernels = sum(one for _, one in own) / whole
    return shares | {"Other kernels": kernels - sum(shares.values()), "Python, numpy and Polars": 1 - kernels}


def main(suites):
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    columns = {"Of its ceiling": shares_of_ceilings()}
    columns |= {f"`discover`, {suite.name}": shares_of_time(motifdask.discover, suite) for suite in suites}
    for suite in (suite for suite in suites if (suite / "library.meme").exists()):
        columns[f"`enrich`, {suite.name}"] = shares_of_time(motifdask.enrich, suite, motif=suite / "library.meme")
    print(f"| Kernels | {' | '.join(columns)} |\n{'|---' * (len(columns) + 1)}|")
    for name in max(columns.values(), key=len):
        print(f"| {name} | {' | '.join(f'{one[name]:.0%}' if name in one else '' for one in columns.values())} |")


if __name__ == "__main__":
    main(list(map(Path, sys.argv[1:])))
