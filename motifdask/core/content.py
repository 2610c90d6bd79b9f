"""Sequences known by their content, whatever their names, order and strands."""

import hashlib
import itertools
import operator
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.sequences import COMPLEMENT, SUMMIT, UNKNOWN, Sequences

KEY = "key"
"""The column of uint64 that `arranged` adds: a hash of each sequence's bases."""
_KEYS_IN_A_SOURCE = 8
"""More recognise a smaller part of a dataset, and lengthen every motif's row and export."""
_OPPOSITE = COMPLEMENT.tobytes().ljust(256)


class Arrangement(NamedTuple):
    """Sequences in an order and on strands that follow from their content alone."""

    sequences: Sequences
    origins: Array  # the number that each had
    turned: Array  # bool: it is now on its other strand

    def restored(self, given: Sequences, starts: Array, stops: Array) -> tuple[Array, Array]:
        """Give the starts in `given` of some stretches of the arranged codes, and whether each changes strand."""
        owners, bounds = self.sequences.owners(starts), self.sequences.bounds
        offsets = np.where(self.turned[owners], bounds[owners + 1] - 1 - stops, starts - bounds[owners])
        return given.bounds[self.origins[owners]] + offsets, self.turned[owners]


def arranged(sequences: Sequences, strands: int) -> Arrangement:
    """Sort by KEY and, with two `strands`, turn each sequence to the one that sorts first.

    The order looks random, so the first sequences are a fair sample, and one that a few more or fewer hardly change.
    """
    chosen, turned, keys = _by_content(sequences, strands)
    columns = {**sequences.columns, KEY: keys}
    columns[SUMMIT] = np.where(turned, sequences.lengths - 1 - sequences.summits, sequences.summits)
    order = np.lexsort([*(columns[name] for name in sorted(columns)), keys])
    codes = np.frombuffer(bytearray([UNKNOWN]).join([*map(chosen.__getitem__, order.tolist()), b""]), np.uint8)
    result = replace(
        sequences,
        names=tuple(map(sequences.names.__getitem__, order.tolist())),
        codes=codes,
        bounds=np.r_[0, np.cumsum(sequences.lengths[order] + 1)],
        columns={name: column[order] for name, column in columns.items()},
    )
    return Arrangement(result, order, turned[order])


def _by_content(sequences: Sequences, strands: int) -> tuple[list[bytes], Array, Array]:
    """Give the codes of each sequence on the strand that sorts first, whether that is its other strand, and its KEY."""
    text, edges = sequences.codes.tobytes(), sequences.bounds.tolist()
    chosen = given = [text[start : stop - 1] for start, stop in itertools.pairwise(edges)]
    if strands == 2:
        other, size = text[::-1].translate(_OPPOSITE), len(text)
        chosen = list(
            map(min, given, (other[size - stop + 1 : size - start] for start, stop in itertools.pairwise(edges)))
        )
    turned = np.fromiter(map(operator.is_not, chosen, given), bool, len(given))
    return (
        chosen,
        turned,
        np.frombuffer(b"".join([hashlib.blake2b(one, digest_size=8).digest() for one in chosen]), "<u8"),
    )


def source_of(sequences: Sequences) -> str:
    """Sum up the sequences that a motif is learnt from, as the lowest few of their keys."""
    keys = np.unique(_by_content(sequences, 2)[2])[:_KEYS_IN_A_SOURCE]
    return "-".join(f"{key:016x}" for key in keys.tolist())


def learnt_from(sequences: Sequences, sources: Iterable[str | None]) -> list[bool]:
    """Tell of each of `sources` whether it holds any of these `sequences`."""
    wanted = [source.split("-") if source else [] for source in sources]
    keys = _by_content(sequences, 2)[2].tolist() if any(wanted) else []
    here = {f"{key:016x}" for key in keys}
    return [not here.isdisjoint(some) for some in wanted]
