"""MotifVoter as Wijaya et al. print it: filter the motifs, refine their sites, align them."""

import math
from collections.abc import Sequence

import numpy as np

from motifdask.core import matrices
from motifdask.core.arrays import Array
from motifdask.methods.align import Aligner, align_ungapped, align_with
from motifdask.methods.finders.base import Problem, Proposal, bases_of
from motifdask.methods.voter import ballots as counting
from motifdask.methods.voter.ballots import Ballot

_LEAST_SPREAD = 1e-6
"""Stands for the sum of squares of a set whose similarities are all equal."""


def filter_motifs(similarity: Array, finders: Array, least: int, *, scaled: bool) -> tuple[Array, float]:
    """Stage 1: give the set X with the highest A(X) = w(X) / w(P - X), and that score.

    The sets tried are each motif with its nearest neighbours, one or more. X needs motifs of
    `least` of the `finders` (a number for each motif) and a complement; if no set has both, it is all of P.
    """
    size = len(similarity)
    best, top = np.arange(size), -math.inf
    counts, powers = np.arange(1.0, size), np.stack([similarity, similarity**2])
    totals = powers.sum(2)
    earlier = np.tri(size, k=-1)
    for centre in range(size if size > 2 else 0):
        order = np.lexsort((np.arange(size) != centre, -similarity[centre]))
        block = powers.take(order, 1).take(order, 2)
        inside = np.cumsum(2 * np.einsum("pij,ij->pi", block, earlier) + block.diagonal(0, 1, 2), 1)[:, :-1]
        outside = totals.sum(1, keepdims=True) - 2 * np.cumsum(totals[:, order], 1)[:, :-1] + inside
        scores = _w(inside, counts, scaled) / _w(outside, size - counts, scaled)
        scores[: max(np.sort(np.unique(finders[order], return_index=True)[1])[least - 1], 1)] = -math.inf
        if scores.max() > top * (1 + 1e-9):
            best, top = np.sort(order[: scores.argmax() + 1]), float(scores.max())
    return best, top


def _w(sums: Array, counts: Array, scaled: bool) -> Array:
    """Give w of sets of `counts` motifs from the `sums` (2, sets) of their similarities and of the squares."""
    mean = sums[0] / counts**2
    w: Array = (sums[0] if scaled else mean) / np.sqrt(np.maximum(sums[1] - sums[0] * mean, _LEAST_SPREAD))
    return w


def refine_sites(cluster: Sequence[Ballot]) -> tuple[Array, Array]:
    """Stage 2: give the starts and stops of the accepted regions.

    They are what two finders cover, and the other sites of the motif with the highest confidence.
    """
    agreed = counting.agreed_bases(cluster)
    trusted = cluster[int(np.argmax(counting.confidences(cluster)))].proposal
    alone = counting.overlaps(agreed, trusted.starts, trusted.stops) == 0
    bases = np.union1d(agreed, bases_of(trusted.starts[alone], trusted.stops[alone]))
    gaps = np.diff(bases) > 1
    return bases[np.r_[True, gaps]], bases[np.r_[gaps, True]] + 1


def vote_once(problem: Problem, ballots: Sequence[Ballot], aligner: Aligner | None) -> tuple[Proposal, list[int]]:
    """Run the three stages, and give the motif with the numbers of the ballots in its cluster."""
    options, codes = problem.options, problem.data.sequences.codes
    names, finders = np.unique([ballot.finder for ballot in ballots], return_inverse=True)
    least = min(options.min_finders or len(names), len(names))
    covers = [ballot.bases for ballot in ballots]
    similarity = counting.site_overlaps(covers, covers)
    members = filter_motifs(similarity, finders, least, scaled=options.w_form == "printed")[0].tolist()
    starts, stops = refine_sites([ballots[k] for k in members])
    counts, reverse = align_ungapped(codes, starts, stops, options.strand_count)
    if aligner:
        counts = align_with(aligner, codes, starts, stops, reverse)
    return Proposal(matrices.to_probabilities(counts, 0.25), starts, stops, reverse), members
