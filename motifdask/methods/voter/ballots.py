"""What goes into a vote, and how much the finders' motifs overlap."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.sequences import places_of
from motifdask.methods.finders.base import Proposal, covered_by


class Ballot(NamedTuple):
    """One motif of one finder. Its sites are places in the codes of the whole dataset."""

    finder: str
    rank: int
    proposal: Proposal

    @property
    def bases(self) -> Array:
        """The place of each base that its sites cover."""
        return covered_by(self.proposal)


def site_overlaps(first: Sequence[Array], second: Sequence[Array]) -> Array:
    """Give the paper's sim of each of `first` to each of `second`: bases that both cover over those that either does.

    A motif is given as the places of its bases.
    """
    used = np.zeros(max(bases.max(initial=0) for bases in (*first, *second)) + 1, bool)
    for bases in (*first, *second):
        used[bases] = True
    columns = np.cumsum(used, dtype=np.int32)

    def pack(bases: Array) -> Array:
        flags = np.zeros((columns[-1] // 64 + 1) * 64, bool)
        flags[columns[bases]] = True
        return np.packbits(flags).view(np.uint64)

    rows, others = (np.array([pack(bases) for bases in motifs]) for motifs in (first, second))
    shared = np.array([np.bitwise_count(others & row).sum(1) for row in rows], np.float64)
    either = np.bitwise_count(rows).sum(1)[:, None] + np.bitwise_count(others).sum(1) - shared
    result: Array = shared / np.maximum(either, 1.0)
    return result


def backers(starts: Array, stops: Array, ballots: Mapping[int, Ballot]) -> list[int]:
    """Give the ballots that have most of their bases in these sites, or cover most of these; or else the closest."""
    bases = places_of(starts, stops)
    shares = {
        k: overlaps(bases, one.starts, one.stops).sum() / max(min((one.stops - one.starts).sum(), len(bases)), 1)
        for k, (_, _, one) in ballots.items()
    }
    return [k for k, share in shares.items() if share >= min(max(shares.values()), 0.5) and share]


def finder_covers(cluster: Sequence[Ballot]) -> dict[str, Array]:
    """Give the bases that each finder covers with its motifs in `cluster`."""
    names = dict.fromkeys(ballot.finder for ballot in cluster)
    return {name: covered_by(*(one.proposal for one in cluster if one.finder == name)) for name in names}


def agreed_bases(cluster: Sequence[Ballot]) -> Array:
    """Give the bases that two or more finders cover."""
    return np.flatnonzero(np.bincount(np.concatenate([np.zeros(0, int), *finder_covers(cluster).values()])) > 1)


def confidences(cluster: Sequence[Ballot]) -> list[float]:
    """Give the paper's O(x) / B(x): the share of each motif's bases that another finder covers too."""
    agreed = agreed_bases(cluster)
    return [float(overlaps(agreed, bases, bases + 1).mean()) for bases in (ballot.bases for ballot in cluster)]


def overlaps(bases: Array, starts: Array, stops: Array) -> Array:
    """Count how many of the sorted `bases` lie in each site."""
    return np.searchsorted(bases, stops) - np.searchsorted(bases, starts)
