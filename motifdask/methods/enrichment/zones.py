"""How near each base is to its sequence's summit or middle. A factor's own sites gather there, and repeats do not."""

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.sequences import UNKNOWN, Sequences

_SHARES = (0.5, 0.2)
"""The shares of a sequence that zones 1 and 2 span. Narrower ones hold fewer chance sites, and miss more real ones."""


def central_zones(sequences: Sequences, summits: Array | None, pieces: Sequences, owners: Array) -> Array:
    """Give the zone (int8; 0 is outermost) of each code of `pieces`, as `cut_long` cut them from `sequences`.

    `owners` has the sequence of each piece.
    """
    edges = np.r_[0, np.flatnonzero(np.diff(sequences.codes != UNKNOWN, prepend=False)), len(sequences.codes)]
    firsts = edges[1:][np.searchsorted(edges[1:], sequences.bounds[owners])]
    ends = edges[np.searchsorted(edges, sequences.bounds[owners + 1]) - 1]
    centres = sequences.bounds[owners] + (sequences.lengths / 2 if summits is None else summits + 0.5)[owners]
    # The pieces of one sequence are equally long, and stand end to end around the middle of its known bases.
    number = np.arange(len(owners)) - np.searchsorted(owners, owners)
    starts = (firsts + ends) / 2 + (number - np.bincount(owners)[owners] / 2) * pieces.lengths
    zones = np.zeros(len(pieces.codes) + 1, np.int8)
    for share in _SHARES:
        reach = share * sequences.lengths[owners] / 2
        for side, change in ((centres - reach, 1), (centres + reach, -1)):
            zones[pieces.bounds[:-1] + np.rint(side - starts).clip(0, pieces.lengths).astype(int)] += change
    return zones[:-1].cumsum(dtype=np.int8)
