"""Telling a factor's motif from a microsatellite, and from a piece of something longer."""

from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import Probabilities
from motifdask.core.sequences import UNKNOWN, Sequences, decode
from motifdask.core.sites import Sites
from motifdask.methods.align import read_sites

MICROSATELLITE, LONG_REPEAT = "microsatellite", "long repeat"
_SAMPLED = 300
"""Sites that are looked at: a steady verdict against time."""
_RUN, _PERIODS = 12, range(1, 7)
"""A microsatellite has three copies of up to 6 bases, and 12 bases in all. A shorter run would take in motifs such as
that of SP1."""
_PLAIN_RUN = 8
"""A consensus of this width that repeats one or two bases is a microsatellite whatever surrounds it."""
_REACH = 120
_FLANK_COST, _SURE = 0.1, 12.0
"""Nats for each site that a column beside a motif must earn to be conserved, and nats that those of one side must earn
in all. Less finds older repeats, and takes the faint bias around a factor's sites for one."""
_SPACER = 10
"""What is conserved beyond this many free columns is another motif. Fewer cut old repeats into pieces."""
_LONGEST_MOTIF = 60
"""What is conserved for longer than this, and well past the widest motif asked for, is taken for a repeat."""
_RARE, _LONGEST_RARE_MOTIF = 0.05, 40
"""In a smaller share of the sequences less is enough, since short peaks show only part of a repeat. Laxer figures
label more of its pieces, and some long composite sites."""


class Extent(NamedTuple):
    """The conserved bases on either side of a motif's sites."""

    left: int
    right: int

    def is_repeat(self, width: int, widest: int, share: float) -> bool:
        """Tell whether a motif in this `share` of the sequences, searched up to `widest`, is a piece of a repeat."""
        longest = max(_LONGEST_MOTIF, widest + 20) if share > _RARE else max(_LONGEST_RARE_MOTIF, widest + 10)
        return self.left + width + self.right > longest


def _around(sequences: Sequences, sites: Sites, width: int, reach: int) -> Array:
    """Read some of the sites with `reach` bases on either side, which are unknown past the end of their sequence."""
    step = len(sites.starts) // _SAMPLED + 1
    starts, reverse = sites.starts[::step], sites.reverse[::step]
    words, owners = read_sites(sequences.codes, starts - reach, reverse, width + 2 * reach), sequences.owners(starts)
    before, after = starts - sequences.bounds[owners], sequences.bounds[owners + 1] - starts - width
    before, after = np.where(reverse, after, before)[:, None], np.where(reverse, before, after)[:, None]
    columns = np.arange(-reach, width + reach)
    return np.where((columns >= -before) & (columns < width + after), words, UNKNOWN)


def repeat_unit(sequences: Sequences, sites: Sites, matrix: Probabilities) -> str | None:
    """Give the unit of the microsatellite in which most of a motif's sites lie, if they do."""
    width, consensus = len(matrix), matrix.argmax(1).astype(np.uint8)
    for period in (1, 2):
        if width >= _PLAIN_RUN and (consensus[period:] == consensus[:-period]).all():
            return decode(consensus[:period])
    words = _around(sequences, sites, width, _RUN // 2)
    found, unit, most = np.zeros(len(words), bool), "", 0
    for period in _PERIODS:
        pairs = max(_RUN, 3 * period) - period
        same = np.cumsum((words[:, period:] == words[:, :-period]) & (words[:, period:] != UNKNOWN), 1)
        if same.shape[1] > pairs:
            agreeing = same[:, pairs:] - same[:, :-pairs]
            inside = (agreeing.max(1) >= pairs - (period > 2)) & ~found
            if inside.sum() > most:
                site = int(np.argmax(agreeing.max(1) * inside))
                unit, most = (
                    decode(words[site, agreeing[site].argmax() + 1 :][:period].astype(np.uint8)),
                    int(inside.sum()),
                )
            found |= inside
    return unit if 2 * found.sum() > len(words) else None


def extent(sequences: Sequences, sites: Sites, width: int) -> Extent:
    """Measure how far beyond a motif its sites are alike."""
    words = _around(sequences, sites, width, _REACH)
    counts = (words[:, :, None] == np.arange(4)).sum(0)
    shares = counts[:_REACH].sum(0) + counts[-_REACH:].sum(0) + 1.0
    shares /= shares.sum()
    # Each column's log Bayes factor of having base frequencies of its own, under a Dirichlet prior of weight one.
    rising = np.log(np.r_[shares, 1.0] + np.arange(len(words))[:, None]).cumsum(0)
    rising, totals = np.vstack([np.zeros(5), rising]), counts.sum(1)
    gains = (rising[counts, np.arange(4)] - counts * np.log(shares)).sum(1) - rising[totals, 4] - _FLANK_COST * totals
    return Extent(_conserved(gains[:_REACH][::-1]), _conserved(gains[-_REACH:]))


def _conserved(gains: Array) -> int:
    """Count the columns of one side, going outwards, that are conserved."""
    spacers = np.flatnonzero(np.convolve(gains <= 0, np.ones(_SPACER), "valid") == _SPACER)
    sums = gains[: spacers[0] + 1 if len(spacers) else None].cumsum()
    return int(sums.argmax()) + 1 if sums.max() > _SURE else 0


def repeat_label(sequences: Sequences, sites: Sites, matrix: Probabilities) -> str | None:
    """Say whether a motif is a microsatellite or a piece of a long repeat."""
    if repeat_unit(sequences, sites, matrix):
        return MICROSATELLITE
    width, share = len(matrix), len(sites.starts) / len(sequences)
    return LONG_REPEAT if extent(sequences, sites, width).is_repeat(width, width, share) else None
