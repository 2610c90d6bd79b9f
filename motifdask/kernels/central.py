"""How near the summits the sites of many motifs stand, and how near they would by chance."""

import math

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels.jit import kernel
from motifdask.kernels.simd import local

_FEWEST_WINDOWS = 3
"""In some sequence, or the sites cannot move."""
_MOST_REACHES = 128


@kernel
def tally_sites(
    codes: Array,
    bounds: Array,
    width: int,
    middles: Array,
    reaches: Array,
    starts: Array,
    present: Array,
    fits: Array,
    inside: Array,
    chances: Array,
) -> bool:
    """Count each site that is `present` under the first of the rising `reaches` from its middle that holds it.

    `starts` and `present` are (motifs, sequences), `inside` (motifs, reaches + 1) and `chances` (motifs, reaches).
    `chances` adds up the shares of the windows within each reach. `fits` is scratch space like `codes`.
    Returns whether some sequence has enough windows.
    """
    shares, most = local(_MOST_REACHES, np.float64), 0
    for sequence in range(len(middles)):
        first, end, middle = bounds[sequence], bounds[sequence + 1], middles[sequence]
        run = windows = count = sites = 0
        for m in range(len(starts)):
            sites += present[m, sequence]
        if most >= _FEWEST_WINDOWS and not sites:
            continue
        for i in range(end - 1, first - 1, -1):
            run = run + 1 if codes[np.uint64(i)] < 4 else 0
            fits[np.uint64(i)], windows = run >= width, windows + (run >= width)
        low = high = min(max(math.ceil(middle), first), end)
        for k in range(len(reaches)):
            while low > first and low - 1 >= middle - reaches[k]:
                count, low = count + fits[np.uint64(low - 1)], low - 1
            while high < end and high <= middle + reaches[k]:
                count, high = count + fits[np.uint64(high)], high + 1
            shares[k], most = count / max(windows, 1), max(most, windows)
        for m in range(len(starts)):
            if present[m, sequence]:
                away, nearer = abs(starts[m, sequence] - middle), 0
                for k in range(len(reaches)):
                    chances[m, k], nearer = chances[m, k] + shares[k], nearer + (reaches[k] < away)
                inside[m, nearer] += 1
    return most >= _FEWEST_WINDOWS
