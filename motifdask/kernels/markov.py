"""The probability of each base of a text under a background model."""

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels.jit import kernel

_REACH = 50
"""Bases on each side that give the local composition. Fewer follow short skews, and absorb motifs."""
_PERIODS = 8
"""The longest unit of a simple repeat. Longer discounts more repeats, and motifs that repeat themselves."""
_ENTER, _LEAVE, _COPY = 0.002, 0.1, 0.92
"""Chances that a repeat starts, ends, and copies a base. Likelier repeats hide false motifs, and some true ones."""


@kernel
def count_words(codes: Array, order: int, counts: Array) -> None:
    """Add each word of up to `order` + 1 bases to `counts`, float64 (order + 1, 4 ** (order + 1))."""
    word = run = 0
    for i in range(len(codes)):
        if codes[i] > 3:
            run = 0
            continue
        word, run = (word << 2 | np.int64(codes[i])) & 0xFFFFFFF, run + 1
        for k in range(min(run, order + 1)):
            counts[k, word & ((4 << 2 * k) - 1)] += 1.0


@kernel
def predict(codes: Array, tables: Array, own: Array, pull: float, repeats: bool, out: Array) -> None:
    """Multiply `out` (float32, L) by the probability of each known base, given those before it.

    `tables[k, context, base]` is the Markov chain of order k, and `own` the same with one
    sighting of that base left out. A finite `pull` tilts the chain towards the composition of
    the surrounding bases: it is the pseudocount that pulls them back towards the global one.
    With `repeats`, a hidden Markov model also lets a base copy the one 1 to 8 places before it.
    """
    order, size = len(tables) - 1, len(codes)
    near, copying, inverses = np.empty(5), np.empty(_PERIODS), np.empty(4)
    for b in range(4):
        inverses[b] = 1.0 / tables[0, 0, b]
    word = run = left = right = 0
    for i in range(size):
        base = np.int64(codes[i])
        if base > 3:
            run = 0
            continue
        if run == 0:
            left = right = i
            for b in range(5):
                near[b] = 0.0
            for period in range(_PERIODS):
                copying[period] = 0.0
        k = min(run, order)
        context = word & ((1 << 2 * k) - 1)
        chance = own[k, context, base]
        if pull < np.inf:
            while right < size and right <= i + _REACH and codes[right] < 4:
                near[codes[right]] += 1.0
                right += 1
            if left < i - _REACH:
                near[codes[left]] -= 1.0
                left += 1
            near[base] -= 1.0
            mass = 0.0
            for b in range(4):
                mass += tables[k, context, b] * (near[b] * inverses[b] + pull)
            chance *= (near[base] * inverses[base] + pull) / mass
            near[base] += 1.0
        if repeats:
            plain = 1.0
            for period in range(_PERIODS):
                plain -= copying[period]
            mixed = 0.0
            for period in range(_PERIODS):
                state = copying[period] * (1.0 - _LEAVE) + plain * (_ENTER / _PERIODS)
                same = (word >> 2 * period & 3) == base
                copying[period] = state * (run > period) * ((1.0 - _COPY) * chance + _COPY * same)
                mixed += copying[period] - state * (run > period) * chance
            chance += mixed
            for period in range(_PERIODS):
                copying[period] *= 1.0 / chance
        out[i] *= chance
        word, run = (word << 2 | base) & 0xFFFFFFF, run + 1
