"""Where sites stand against the summits. A factor's own sites gather there, and repeats do not."""

import math
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.limits import MAX_WIDTH
from motifdask.core.sequences import UNKNOWN, Sequences
from motifdask.kernels import placing
from motifdask.kernels.enrichment import CLASSES, LANES
from motifdask.methods.enrichment.stack import Scales, Stack
from motifdask.methods.significance.strata import gc_shares

DISTANCE_BITS = np.arange(CLASSES) * 6 / CLASSES
"""What a site loses in the central sum, by its class of distance: 6 bits at the end. More suits sharper summits."""
_STRATA, _FEWEST = 12, 16
"""Strata, and sequences in each. More strata remove more of a trend in GC, and take longer to test."""
_WIDER = 1.25
"""Each window tried is this much wider than the last. A finer series fits better, and has more tries to pay for."""


def spans_of(sequences: Sequences, summits: Array | None) -> Array:
    """Give float64 (sequences, 3): the first known base, the end of the last, and the summit or else their middle."""
    edges = np.r_[0, np.flatnonzero(np.diff(sequences.codes != UNKNOWN, prepend=False)), len(sequences.codes)]
    firsts = edges[1:][np.searchsorted(edges[1:], sequences.bounds[:-1])]
    ends = edges[np.searchsorted(edges, sequences.bounds[1:]) - 1]
    middles = (
        (sequences.bounds[:-1] + sequences.bounds[1:]) / 2 - 1 if summits is None else sequences.bounds[:-1] + summits
    )
    return np.column_stack([firsts, ends, middles]).astype(np.float64)


def distance_classes(spans: Array, pieces: Sequences, owners: Array) -> Array:
    """Give each code of `pieces` its distance from the summit (int8), in CLASSES to half a sequence.

    `owners` has the span from which `cut_long` cut each piece.
    """
    firsts, ends, summits = spans[owners].T
    # The pieces of one sequence are equally long, and stand end to end around the middle of its known bases.
    number = np.arange(len(owners)) - np.searchsorted(owners, owners)
    starts = (firsts + ends) / 2 + (number - np.bincount(owners)[owners] / 2) * pieces.lengths
    sizes = pieces.lengths + 1
    away = np.abs(np.arange(len(pieces.codes)) + (starts - summits - pieces.bounds[:-1]).repeat(sizes))
    classes: Array = (away * (2 * CLASSES / (ends - firsts).clip(1)).repeat(sizes)).clip(max=CLASSES - 1)
    return classes.astype(np.int8)


def central_strata(pieces: Sequences, distances: Array) -> Array:
    """Group `pieces` by how much richer in G and C they are at the summit than as a whole.

    Summits are often richer, and shuffles never. Without these strata any such motif would seem to be central.
    """
    weights, firsts = (2**-DISTANCE_BITS).astype(np.float32)[distances], pieces.bounds[:-1]
    flags = (pieces.codes == 1) | (pieces.codes == 2), pieces.codes != UNKNOWN
    strong, known = (np.add.reduceat(weights * one, firsts) for one in flags)
    excess = (strong / known.clip(1e-6) - gc_shares(pieces)).round(4)
    count = min(_STRATA, len(pieces) // _FEWEST + 1)
    strata: Array = np.searchsorted(np.sort(excess)[np.arange(1, count) * len(excess) // count], excess)
    return strata


class Places(NamedTuple):
    """For each matrix. The last two are NaN without a site."""

    carriers: Array  # sequences with a site
    central_log_p: Array  # natural; allows for the windows tried
    central_width: Array


class Placer:
    """The test of `positions.centrality`, for a whole library. Not for use by two threads at once."""

    def __init__(self, sequences: Sequences, spans: Array, strands: int) -> None:
        """`spans` are those of `sequences`."""
        codes, count = np.pad(sequences.codes, (0, LANES + MAX_WIDTH + 1), constant_values=UNKNOWN), len(sequences)
        pairs = (4 * (codes[:-1] & 3) + (codes[1:] & 3)).astype(np.int8)
        scratch = np.zeros(len(sequences.codes) + 1, np.int32), np.empty(count, np.int64), np.empty(count)
        tables = np.zeros(16 * (MAX_WIDTH + 2), np.uint8)
        self._text = placing.Text(codes, pairs, sequences.bounds, strands, *scratch, tables)
        self._summits, half = (2 * spans[:, 2]).astype(np.int64), max(sequences.lengths.max() / 2, 1)
        self._sizes = 2 * np.unique((_WIDER ** np.arange(math.log(half) / math.log(_WIDER))).astype(np.int64))

    def places(self, stack: Stack, cutoffs: Array) -> Places:
        """Find each sequence's best site that reaches the matrix's cut-off, in bits."""
        scales, out, windows = Scales.of(stack), np.full((3, len(cutoffs)), np.nan), np.empty((2, len(self._sizes)))
        both, centres = np.array([cutoffs, (scales.tops - cutoffs) / scales.steps]), (self._summits, self._sizes)
        placing.place_sites(self._text, stack.odds, scales.losses, stack.edges, both, *centres, windows, out)
        return Places(*out)
