"""Which of many profiles are alike, without comparing all pairs.

A profile is a (width, 4) array of length at most 1. Each is filed under the words that its strongest columns
spell. Those that share a word are laid on it, and one product of matrices compares them all.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from motifdask.core.arrays import Array

Spread = Callable[[Callable[[Any], Any], Iterator[Any]], Iterable[Any]]
"""`map`, or a cluster's."""

_FEW = 3000
"""Up to this many profiles are filed under all their words of 3 bases, which misses next to no like pair."""
_WORDS = 8
"""Of more profiles, each is filed under this many words of 5. More find more pairs, and cost their square."""
_SHELF = 1500
"""The most that are compared at once. A commoner word is split, and its profiles meet as their groups merge."""
_TASK = 30_000
_NEAREST = 6
"""Neighbours kept of each profile. More take longer to merge, and fewer need more rounds."""
_WEAK = 0.3
"""A column with less than this share of the strongest one's lead spells N, since its best base is chance."""
_SCALE = 1024
"""Profiles are compared as whole numbers, whose sums are exact in any order and so the same on every machine."""


class _Shelf(NamedTuple):
    """Profiles that share a word, each on the strand that spells it."""

    owners: Array
    lefts: Array  # where each starts, if all have the word in one place
    widths: Array
    columns: Array  # of all, end to end


def like_pairs(profiles: Sequence[Array], least: float, strands: int, spread: Spread = map) -> Array:
    """Give (pairs, 2) indices: each profile with its nearest, where their product is about `least` or more."""
    tasks = ((shelves, least) for shelves in _batches(_shelves(profiles, strands)))
    found = np.concatenate([np.empty((0, 3), np.int32), *spread(_compare, tasks)])
    return np.unique(np.sort(_nearest(found)[:, :2], axis=1), axis=0)


def _batches(shelves: Iterable[_Shelf]) -> Iterator[list[_Shelf]]:
    batch, filled = [], 0
    for shelf in shelves:
        batch.append(shelf)
        if (filled := filled + len(shelf.owners)) >= _TASK:
            yield batch
            batch, filled = [], 0
    if batch:
        yield batch


def _shelves(profiles: Sequence[Array], strands: int) -> Iterator[_Shelf]:
    columns = np.rint(np.concatenate(profiles) * _SCALE).astype(np.int16)
    widths = np.array([len(profile) for profile in profiles])
    starts = widths.cumsum() - widths
    words, owners, places, reverse = _filed(columns, widths, strands)
    for same in np.split(np.arange(len(words)), np.flatnonzero(np.diff(words)) + 1):
        for some in np.array_split(same, -(-len(same) // _SHELF)) if len(same) > 1 else ():
            sizes = widths[owners[some]]
            turned = reverse[some].repeat(sizes)
            within = np.where(turned, (sizes - 1).repeat(sizes) - _counting(sizes), _counting(sizes))
            cells = columns[starts[owners[some]].repeat(sizes) + within]
            cells[turned] = cells[turned, ::-1]
            yield _Shelf(owners[some], places[some].max() - places[some], sizes, cells)


def _filed(columns: Array, widths: Array, strands: int) -> tuple[Array, Array, Array, Array]:
    """Give in order each word, its profile, its place in that, and whether it is on the reverse strand."""
    size, most = (3, widths.max() + 2) if len(widths) <= _FEW else (5, _WORDS)
    owner, lead = np.arange(len(widths)).repeat(widths), columns.max(1).astype(np.int32)
    weak = lead < _WEAK * np.maximum.reduceat(lead, widths.cumsum() - widths)[owner]

    # An N on either side of each profile lets a word overhang, and `size` more keep the profiles apart.
    spaced = np.arange(len(columns)) + (size + 2) * owner + 1
    letters, leads = np.full(spaced[-1] + size + 1, 4, np.int32), np.zeros(spaced[-1] + size + 1, np.int32)
    letters[spaced], leads[spaced] = np.where(weak, 4, columns.argmax(1)), lead
    counts = np.maximum(widths - size + 3, 1)
    owners, places = np.arange(len(widths)).repeat(counts), _counting(counts) - 1
    at = spaced[widths.cumsum() - widths][owners] + places
    best = np.lexsort((-np.convolve(leads, np.ones(size, np.int32), "valid")[at], owners))[_counting(counts) < most]
    owners, places, at = owners[best], places[best], at[best]

    forward = sum(letters[at + k] * 5 ** (size - 1 - k) for k in range(size))
    backward = sum(np.array([3, 2, 1, 0, 4])[letters[at + k]] * 5**k for k in range(size))
    words, reverse = np.concatenate([forward, backward]), np.arange(2 * len(at)) >= len(at)
    wanted = words <= np.concatenate([backward, forward]) if strands == 2 else ~reverse
    kept = np.flatnonzero(wanted & (words < 5**size - 1))
    owners, places = np.tile(owners, 2), np.concatenate([places, widths[owners] - size - places])
    kept = kept[np.lexsort((owners[kept], words[kept]))]
    return words[kept], owners[kept], places[kept], reverse[kept]


def _compare(task: tuple[list[_Shelf], float]) -> Array:
    """Give rows of a profile, a neighbour and their product."""
    shelves, least = task
    found = []
    for owners, lefts, widths, columns in shelves:
        frame = np.zeros((len(owners), (lefts + widths).max(), 4), np.float32)
        frame[np.arange(len(owners)).repeat(widths), lefts.repeat(widths) + _counting(widths)] = columns
        flat = frame.reshape(len(owners), -1)
        products = flat @ flat.T
        products[owners[:, None] == owners] = 0
        floor = (least - 0.005) * _SCALE**2  # Rounding must lose no pair.
        rows = np.flatnonzero(products.max(1) >= floor)
        products = products[rows]
        for _ in range(_NEAREST):
            each, other = np.arange(len(rows)), products.argmax(1)
            best = products[each, other]
            found.append(np.column_stack([owners[rows], owners[other], best])[best >= floor].astype(np.int32))
            products[each, other] = 0
    return _nearest(np.concatenate(found))


def _nearest(found: Array) -> Array:
    """Keep the best neighbours of each profile, each once."""
    found = found[np.lexsort((found[:, 1], -found[:, 2], found[:, 0]))]
    found = found[np.sort(np.unique(found[:, 0].astype(np.int64) << 32 | found[:, 1], return_index=True)[1])]
    nearest: Array = found[_counting(np.unique(found[:, 0], return_counts=True)[1]) < _NEAREST]
    return nearest


def _counting(sizes: Array) -> Array:
    """Count from 0 up to each of `sizes` in turn."""
    counted: Array = np.arange(sizes.sum()) - (sizes.cumsum() - sizes).repeat(sizes)
    return counted
