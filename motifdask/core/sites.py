"""The sites of one motif."""

from typing import NamedTuple

from motifdask.core.arrays import Array


class Sites(NamedTuple):
    """Parallel arrays, one item a site. A start is the leftmost base, on either strand."""

    starts: Array  # int: positions in `Sequences.codes`
    reverse: Array  # bool: on the minus strand
    scores: Array  # float: log-odds against the background, in bits
    probabilities: Array  # float: that this is a site
