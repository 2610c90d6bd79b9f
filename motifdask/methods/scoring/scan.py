"""Every window of a block that reaches a total under some matrix."""

import functools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.sequences import UNKNOWN, encode
from motifdask.methods.scoring.sieve import Sieve, Text

MOST_BYTES = 16 << 20
"""The scan of a block pauses when its hits take this much. Lower needs less memory, and more calls."""
_CODES = encode(bytes(range(128)).decode())


class Block(NamedTuple):
    """A stretch of the sequences laid end to end, each followed by an unknown base."""

    origin: int  # where it starts
    size: int  # windows start in its first `size` codes; the rest is shared with the next block
    codes: Array


class Search(NamedTuple):
    """What a worker must know of one motif."""

    sieves: Sequence[Sieve]  # one for each choice of its spacers' lengths, the widest last
    lowest: int  # the total that makes a hit

    @property
    def record(self) -> np.dtype[Any]:
        """The type of a hit.

        `place` is twice its start in the sequences laid end to end, and one more on the reverse strand. `letters`
        are as read on that strand, padded with zeros. `score` is there only if it does not follow from `total`.
        """
        return _record(self.sieves[-1].width, scored=self.sieves[0].odds is not None)


@functools.cache
def _record(width: int, *, scored: bool) -> np.dtype[Any]:
    return np.dtype([("place", "i8"), ("total", "i4"), ("letters", "u1", (width,)), *[("score", "f8")] * scored])


def scan_block(searches: Sequence[Search], block: Block) -> tuple[list[bytearray], list[int]]:
    """Give the records of each search's hits in order, and the windows that it tried.

    It stops short of the last searches if the hits grow past MOST_BYTES.
    """
    widths = {sieve.width for search in searches for sieve in search.sieves}
    text, fitting = Text(block.codes, block.size, block.origin, max(widths)), _windows(block, widths)
    found, windows, size = [], [], 0
    for search in searches:
        found.append(_hits(text, search))
        windows.append(sum(fitting[sieve.width] * sieve.levels.shape[2] for sieve in search.sieves))
        if (size := size + len(found[-1])) > MOST_BYTES:
            break
    return found, windows


def _hits(text: Text, search: Search) -> bytearray:
    if search.lowest > search.sieves[0].best:
        return bytearray()
    record, parts = search.record, []
    for sieve in search.sieves:
        parts.append(text.hits(sieve, search.lowest, record.itemsize))
        if sieve.odds is not None:
            hits = np.frombuffer(parts[-1], record)
            hits["score"] = sum(column[_CODES[hits["letters"][:, j]]] for j, column in enumerate(sieve.odds))
    if len(parts) == 1:
        return parts[0]
    hits = np.frombuffer(b"".join(parts), record)
    widths = np.count_nonzero(hits["letters"], 1)
    order = np.lexsort((-hits["total"], widths, hits["place"]))
    # Two spacers can share out one width in several ways. The best of them is the site.
    is_new = (np.diff(hits["place"][order], prepend=-1) != 0) | (np.diff(widths[order], prepend=0) != 0)
    return bytearray(hits[order[is_new]].tobytes())


def _windows(block: Block, widths: set[int]) -> dict[int, int]:
    """Count, for each of `widths`, the windows without an unknown base that start in `block`."""
    edges = np.flatnonzero(np.diff(block.codes != UNKNOWN, prepend=False, append=False))
    starts, stops = edges[::2], edges[1::2]
    return {width: int((np.minimum(stops - width + 1, block.size) - starts).clip(0).sum()) for width in widths}
