"""Gaps between the sites of two motifs that are commoner than the gaps beside them.

As in SpaMo (Whitington et al. 2011) each gap and orientation gets a binomial test. Here it competes only with
nearby gaps of its own orientation, so a liking for one strand, for summits or for each other's company is no spacing.
"""

import itertools
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.sequences import COMPLEMENT, UNKNOWN, Sequences
from motifdask.methods.stats.centrality import log_binomial_tail

_NEARBY = 15
"""Gaps on either side that a gap competes with. More give power to small counts, and let broad trends pass."""
_PLACED = 3
"""Motifs keep to sharp places if these make a gap so many times commoner than those nearby. Lower lets trends pass."""
_LOCUS = 2000
"""A sequence, or each stretch of so many bases of a longer one, counts once for a gap."""
_FLANK = 25
"""Bases compared on either side of a pair. More show older copies of long repeats, and dilute short repeats."""
_COPY = 4.5
"""Surroundings this many standard deviations more alike than chance are copies. Lower loses true sightings."""
_CONSERVED = 0.1
"""Copies of an ancient element are too unlike to be told two by two. Their surroundings still match their consensus
by this much more than chance, and count as one. Lower loses motifs with strong flanks; true pairs have about 0.02."""
_ORIGINALS = 2000
"""Each sighting is compared with at most this many earlier ones. What is repeated enough to matter is among them."""
_PERIOD, _PERIODIC = 6, 0.75
"""A pair lies in a microsatellite if this share of its bases recurs after a period of up to so many."""

Bases = Callable[[], Sequences | None]
"""Gives the sequences, if they are stored. It is called only when a gap stands out, to look for copies."""


class Sites(NamedTuple):
    """The sites of one motif, in order of sequence and start."""

    sequence: Array
    start: Array
    reverse: Array
    width: int
    palindrome: bool  # its strand means nothing


class Spacing(NamedTuple):
    """Where the second motif likes to stand, seen along the strand of the first."""

    upstream: bool
    opposite: bool
    gap: int
    log10_p: float  # corrected for all gaps, orientations and pairs of motifs
    pairs: int
    expected: float
    copies: int  # further pairs, in repeats and copies, which did not count
    counts: Array  # pairs at each gap in this orientation, copies included


class _Pairs(NamedTuple):
    cell: Array  # orientation * gaps + gap
    first: Array  # index of the site
    right: Array  # the second stands to the right of it in the sequence


def unclaimed(motifs: list[Sites], lengths: Array) -> list[Sites]:
    """Drop the sites whose middles lie under those of earlier `motifs`. Pieces of one wide site are no pair."""
    stride, kept = int(lengths.max()) + 1, []
    starts, stops = np.full(1, -1), np.full(1, -1)
    for sites in motifs:
        places = sites.sequence.astype(np.int64) * stride + sites.start
        middles = places + sites.width // 2
        free = np.maximum.accumulate(stops)[np.searchsorted(starts, middles, "right") - 1] <= middles
        kept.append(sites._replace(sequence=sites.sequence[free], start=sites.start[free], reverse=sites.reverse[free]))
        starts, stops = np.append(starts, places[free]), np.append(stops, places[free] + sites.width)
        order = starts.argsort(kind="stable")
        starts, stops = starts[order], stops[order]
    return kept


def find_spacings(
    motifs: list[Sites], lengths: Array, bases: Bases, max_gap: int, alpha: float
) -> Iterator[tuple[int, int, Spacing]]:
    """Give the significant spacings of each pair of `motifs`, and of each with itself, with their two indices.

    `lengths` are those of the sequences.
    """
    pairs = list(itertools.combinations_with_replacement(range(len(motifs)), 2))
    tests = (max_gap + 1) * sum(len(set(_orientations(motifs[a], motifs[b]).tolist())) for a, b in pairs)
    for a, b in pairs:
        for spacing in _spacings(motifs[a], motifs[b], lengths, bases, max_gap + 1, tests, alpha):
            yield a, b, spacing


def _spacings(
    first: Sites, second: Sites, lengths: Array, bases: Bases, gaps: int, tests: int, alpha: float
) -> Iterator[Spacing]:
    reach = gaps + _NEARBY
    every = _pairs(first, second, lengths, reach)
    locus = first.sequence[every.first] * (lengths.max() // _LOCUS + 1) + first.start[every.first] // _LOCUS
    once = np.unique(locus * 4 * reach + every.cell, return_index=True)[1]
    counts = np.bincount(every.cell[once], minlength=4 * reach).reshape(4, reach)
    others, flat = _nearby(counts) - counts, 1 / _nearby(np.ones((4, reach)))

    def log10_p(count: int, trials: int, chance: float) -> float:
        if chance >= 1 or not count:
            return 0.0
        return min(log_binomial_tail(count, trials, chance) / math.log(10) + math.log10(tests), 0.0)

    limit, mixed = math.log10(alpha), None
    mean = (counts + others) * flat
    for side, gap in np.argwhere(((counts > 1) & (counts > mean + 2 * np.sqrt(mean)))[:, :gaps]).tolist():
        seen, rivals, even = int(counts[side, gap]), int(others[side, gap]), float(flat[side, gap])
        if log10_p(seen, seen + rivals, even) > limit:
            continue
        here, stored = once[every.cell[once] == side * reach + gap], bases()
        count = seen if stored is None else _originals(first, second, every.first[here], every.right[here], gap, stored)
        mixed = _mixed_pairs(first, second, lengths, every.cell, reach) if mixed is None else mixed
        chance = max([even, *(pairs[side, gap] / max(_nearby(pairs)[side, gap], 1) for pairs in mixed)])
        if chance < _PLACED * even:
            corrected, expected = log10_p(count, count + rivals, chance), rivals * chance / (1 - chance)
        else:  # Their places alone give this gap, so the two must also share more sequences than chance would have it.
            total = max(len(lengths), count)
            expected = max(pairs[side, gap] for pairs in mixed) / (len(lengths) - 1)
            corrected = max(log10_p(count, count + rivals, even), log10_p(count, total, expected / total))
        if corrected <= limit:
            yield Spacing(side >= 2, side % 2 == 1, gap, corrected, count, expected, seen - count, counts[side, :gaps])


def _orientations(first: Sites, second: Sites) -> Array:
    """Give, for each 2 * upstream + opposite, the lowest one that cannot be told from it."""
    if first.palindrome:
        return np.array([0, 0, 0, 0] if second.palindrome else [0, 1, 1, 0])
    if second.palindrome:
        return np.array([0, 0, 2, 2])
    return np.array([0, 1, 0, 3] if first is second else [0, 1, 2, 3])


def _pairs(first: Sites, second: Sites, lengths: Array, reach: int) -> _Pairs:
    """List the pairs of sites in one sequence that do not overlap and have a gap below `reach`."""
    stride = int(lengths.max()) + reach + first.width + second.width
    here, there = first.sequence * stride + first.start, second.sequence * stride + second.start
    low, high = np.searchsorted(there, [here - second.width - reach + 1, here + first.width + reach])
    a = np.arange(len(here)).repeat(high - low)
    b = np.arange(len(a)) - ((high - low).cumsum() - high).repeat(high - low)
    right = there[b] > here[a]
    gap = np.where(right, there[b] - here[a] - first.width, here[a] - there[b] - second.width)
    side = _orientations(first, second)[2 * (right == first.reverse[a]) + (first.reverse[a] != second.reverse[b])]
    return _Pairs((side * reach + gap)[gap >= 0], a[gap >= 0], right[gap >= 0])


def _nearby(values: Array) -> Array:
    """Sum each row over the gaps within _NEARBY of each gap."""
    totals, gaps = np.pad(values.cumsum(1), ((0, 0), (1, 0))), np.arange(values.shape[1])
    sums: Array = totals[:, (gaps + _NEARBY + 1).clip(max=len(gaps))] - totals[:, (gaps - _NEARBY).clip(0)]
    return sums


def _mixed_pairs(first: Sites, second: Sites, lengths: Array, cells: Array, reach: int) -> list[Array]:
    """Count the orientations and gaps of sites in different sequences, laid together at their starts, middles or ends.

    They show what comes of each motif keeping to a place of its own.
    """
    longest, sides, found = int(lengths.max()), _orientations(first, second), []
    for anchor in (0, 0.5, 1) if longest <= 5 * _LOCUS else ():
        shifts = ((longest - lengths) * anchor).astype(np.int64)
        places = [sites.start + shifts[sites.sequence] for sites in (first, second)]
        pairs = -np.bincount(cells, minlength=4 * reach).reshape(4, reach)
        for a, b in itertools.product((False, True), repeat=2):
            ours, theirs = places[0][first.reverse == a], places[1][second.reverse == b]
            pairs[sides[2 * a + (a != b)]] += _distances(ours + first.width, theirs, longest, reach)
            pairs[sides[2 * (not a) + (a != b)]] += _distances(theirs + second.width, ours, longest, reach)
        found.append(pairs // 2 if first is second else pairs)
    return found


def _distances(stops: Array, starts: Array, longest: int, reach: int) -> Array:
    """Count, for each gap below `reach`, the pairs of a stop and a later start."""
    return np.correlate(np.bincount(starts, minlength=longest + reach), np.bincount(stops, minlength=longest + 1))


def _originals(first: Sites, second: Sites, sites: Array, right: Array, gap: int, sequences: Sequences) -> int:
    """Count the pairs at one gap that lie in no microsatellite, and whose surroundings copy no earlier pair's."""
    span = first.width + gap + second.width
    along = np.arange(-_FLANK, span + _FLANK)
    start, owner = first.start[sites, None], first.sequence[sites, None]
    at = np.where(right[:, None], start + along, start + first.width - 1 - along)
    inside = (at >= 0) & (at < sequences.lengths[owner])
    codes = np.where(inside, sequences.codes[(sequences.bounds[owner] + at) * inside], UNKNOWN)
    codes = np.where(right[:, None], codes, COMPLEMENT[codes])

    pair, periodic = codes[:, _FLANK:-_FLANK], np.zeros(len(codes), bool)
    for period in range(1, min(_PERIOD, first.width // 2, second.width // 2) + 1):
        periodic |= ((pair[:, period:] == pair[:, :-period]) & (pair[:, period:] != UNKNOWN)).mean(1) >= _PERIODIC
    free = (along < 0) | (along >= span) | ((along >= first.width) & (along < first.width + gap))
    around = codes[~periodic][:, free]
    originals = around[:_ORIGINALS]
    copied = _like_earlier(around, originals)
    if first is second:  # Either site may have been taken for the first.
        copied |= _like_earlier(around, COMPLEMENT[originals[:, ::-1]])
    return 1 if _conservation(around, ~copied) > _CONSERVED else int((~copied).sum())


def _conservation(texts: Array, judged: Array) -> float:
    """Give by how much the `judged` rows match the consensus of the other rows more often than their bases would."""
    own = texts[:, :, None] == np.arange(4)
    others = own.sum(0, dtype=np.int32) - own[judged]
    compared, consensus = (texts[judged] != UNKNOWN) & others.any(2), others.argmax(2)
    shares = own[judged].sum((0, 1)) / max(own[judged].sum(), 1)
    return float(((consensus == texts[judged]) - shares[consensus])[compared].sum() / max(compared.sum(), 1))


def _like_earlier(texts: Array, originals: Array) -> Array:
    """Tell for each row of `texts` whether it copies one of `originals` with a lower index."""

    def planes(codes: Array) -> tuple[Array, Array]:
        bases = np.concatenate([codes == base for base in range(4)], axis=1)
        return bases.astype(np.float32), (codes != UNKNOWN).astype(np.float32)

    (their_bases, their_known), copied = planes(originals), np.zeros(len(texts), bool)
    for start in range(0, len(texts), _ORIGINALS):
        bases, known = planes(texts[start : start + _ORIGINALS])
        same, compared = bases @ their_bases.T, known @ their_known.T
        alike = same - compared / 4 > _COPY * np.sqrt(compared * 3 / 16)
        copied[start : start + _ORIGINALS] = np.tril(alike, start - 1).any(1)
    return copied
