"""The throughput of the hot loops on one core: python -m tests.benchmarks.kernels

The ceiling of each is a loop of nothing but its innermost vector operations, on data in the
first-level cache.
"""

import re
import timeit

import numba
import numpy as np

from motifdask.core.sequences import Sequences
from motifdask.kernels import em, seeds
from motifdask.kernels.simd import load, lookup, store
from motifdask.methods.fitting import seeding
from motifdask.methods.fitting.em import Fitter, flat
from tests.support import planted

WIDTH, ROUNDS = 18, 100_000


@numba.njit
def only_lookups(data, rounds):
    table, a, b, c, d = load(data, 0), load(data, 32), load(data, 64), load(data, 96), load(data, 128)
    for i in range(rounds):
        at = 32 * (i & 63)
        a, b = a + lookup(table, load(data, at)), b + lookup(table, load(data, at + 32))
        c, d = c + lookup(table, load(data, at + 64)), d + lookup(table, load(data, at + 96))
    store(data, 4000, (a + b) + (c + d))


@numba.njit
def only_additions(data, rounds):
    a, b, c, d = load(data, 0), load(data, 64), load(data, 128), load(data, 192)
    for i in range(rounds):
        at = 64 * (i & 63)
        a, b, c, d = a + load(data, at), b + load(data, at + 64), c + load(data, at + 128), d + load(data, at + 192)
    store(data, 8000, (a + b) + (c + d))


def seconds(function, *args):
    function(*args)
    return min(timeit.repeat(lambda: function(*args), number=5, repeat=20)) / 5


def vector_registers(kernel, *args):
    """Name the widest registers in the kernel's machine code."""
    compiled = numba.njit(error_model="numpy")(kernel.py_func)
    compiled(*args)
    code = compiled.inspect_asm(compiled.signatures[0])
    return max(re.findall(r"%([xyz]mm)\d", code), default="not x86")


def main():
    sequences = Sequences.from_texts(planted(count=20, length=1000)[0])
    fitter = Fitter(sequences, np.full(len(sequences.codes), -np.log(4), np.float32), 2, "zoops", "mixture", False)
    windows = 2 * int((sequences.lengths - WIDTH + 1).sum())
    matrix = flat(np.eye(4)[sequences.codes[:WIDTH]] * 0.8 + 0.05)
    starts = seeding.rank_seeds(fitter, np.arange(2000), WIDTH)[0][:1024]
    e_step = (fitter.text, fitter.model, matrix, WIDTH, 20.0, 0.01, fitter.scratch)
    seed_pass = (fitter.text, WIDTH, starts, sequences.bounds, 0.6, np.zeros(len(starts), np.float32))
    rows = [  # A lookup covers 2 columns of 32 windows, and an addition 3 columns of 64 seeds.
        ("E-step", em.weigh_windows, e_step, windows, only_lookups, np.int16, 2 * 32),
        ("Seed pass", seeds.score_seeds, seed_pass, windows * len(starts), only_additions, np.int8, 3 * 64),
    ]
    print("| Loop | Registers | Billion windows a second | Billion bases a second | Ceiling | Share |\n|" + "---|" * 6)
    for name, kernel, args, count, bare, kind, bases in rows:
        rate = count / seconds(kernel, *args) / 1e9
        ceiling = 4 * ROUNDS * bases / seconds(bare, np.zeros(8192, kind), ROUNDS) / 1e9
        cells = f"{rate:.1f} | {rate * WIDTH:.0f} | {ceiling:.0f} | {rate * WIDTH / ceiling:.0%}"
        print(f"| {name} | {vector_registers(kernel, *args)} | {cells} |")


if __name__ == "__main__":
    main()
