"""MotifVoter as Wijaya et al. print it: filter the motifs, refine their sites, align them."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from motifdask.core import matrices
from motifdask.core.arrays import Array
from motifdask.core.sequences import UNKNOWN, places_of
from motifdask.core.sites import Sites
from motifdask.methods.align import Aligner, align_ungapped, align_with
from motifdask.methods.cleaning.repeats import repeat_unit
from motifdask.methods.finders import base
from motifdask.methods.finders.base import covered_by
from motifdask.methods.search.findings import Finding, reported_sites
from motifdask.methods.search.proposals import Proposal, rated
from motifdask.methods.search.state import State
from motifdask.methods.voter import ballots as counting
from motifdask.methods.voter.ballots import Ballot
from motifdask.methods.voter.guide import Guide
from motifdask.methods.voter.models import Model, start_from
from motifdask.methods.voter.voting import Outcome, Voting

_FIRSTS, _BEST = 1, 8
"""Rated are each finder's first motif and the best of all by a short EM: a finder that ranks badly, against time."""
_BEHIND, _SHARE = 8.0, 0.2
"""A motif is submitted if it is within so many nats, or this share, of the best: more voices against wrong ones."""
_FAITHFUL = 0.55
"""The overlap of a submitted motif with what a short EM makes of it: more voices against sloppy ones."""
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
    bases = np.union1d(agreed, places_of(trusted.starts[alone], trusted.stops[alone]))
    gaps = np.diff(bases) > 1
    return bases[np.r_[True, gaps]], bases[np.r_[gaps, True]] + 1


class Published(Voting):
    """The three stages give one proposal at a time, and nothing polishes what they report."""

    def __init__(
        self,
        problem: base.Problem,
        state: State,
        ballots: Sequence[Ballot],
        guide: Guide | None,
        aligner: Aligner | None,
    ) -> None:
        """Without an `aligner`, sites are aligned without gaps."""
        super().__init__(problem, state, ballots, guide)
        self._aligner = aligner
        self._seen = np.flatnonzero(problem.seen & (self.layout(state).sequences.codes != UNKNOWN))
        if not problem.options.top_n:
            self.voted = set()

    def propose(self, state: State, waiting: Sequence[Proposal], *, needed: bool) -> Iterator[list[Proposal]]:
        """Run the three stages, once in each state."""
        options, codes = self.problem.options, self.problem.data.sequences.codes
        if not (self.left and state.widths) or any(one.masks == len(state.masks) for one in waiting):
            return
        numbers = list(self.left) if options.top_n else self._submitted(state)
        self.voted.update(numbers)
        names, finders = np.unique([self.left[k].finder for k in numbers], return_inverse=True)
        least = min(options.min_finders or len(names), len(names))
        covers = [self.left[k].bases for k in numbers]
        chosen = filter_motifs(
            counting.site_overlaps(covers, covers), finders, least, scaled=options.w_form == "printed"
        )
        members = [numbers[k] for k in chosen[0]]
        starts, stops = refine_sites([self.left.pop(k) for k in members])
        counts, reverse = align_ungapped(codes, starts, stops, options.strand_count)
        if self._aligner:
            counts = align_with(self._aligner, codes, starts, stops, reverse)
        motif = base.Proposal(matrices.to_probabilities(counts, 0.25), starts, stops, reverse)
        self._last = motif, members
        start = start_from(motif.matrix, self.site_count(motif), state.fitter(), state.longest_run)
        yield [rated(state, state.fitter().improve([start], 1)[0], "vote")]

    def _submitted(self, state: State) -> list[int]:
        """Give each finder's ballot with the best score. A finder abstains if that is far behind the best."""
        fits = {k: self.fits(state, [k], self.level(state, k))[0] for k in self.promising(_FIRSTS, _BEST)}
        usable = [k for k, fit in fits.items() if self._is_sound(state, self.left[k], self.model(state, fit))]
        scores = {k: rated(state, fits[k], "vote").score for k in usable or fits}
        top = max(scores.values())
        close = [k for k in sorted(scores, key=scores.__getitem__) if scores[k] >= top - max(_BEHIND, _SHARE * top)]
        return sorted({self.left[k].finder: k for k in close}.values())

    def _is_sound(self, state: State, ballot: Ballot, model: Model) -> bool:
        """Tell whether a ballot has the sites that EM finds from it, as a lucky guess or a masked motif has not."""
        if not state.has_control and repeat_unit(self.layout(state).sequences, model.sites, model.fit.matrix):
            return False
        if self.is_small:
            return bool(counting.site_overlaps([ballot.bases], [model.bases])[0, 0] >= _FAITHFUL)
        return len(model.sites.starts) >= _FAITHFUL * self.site_count(ballot.proposal)

    def _outcome(self, state: State, proposal: Proposal, finding: Finding) -> Outcome:
        (motif, members), counter, (best, called, *_) = self._last, state.shared.counter, finding.best
        own = start_from(motif.matrix, proposal.fit.sites, state.fitter(), state.longest_run)
        fit = own._replace(evidence=proposal.fit.evidence)
        aligned = self.layout(state).caller.sites(fit)
        motif, polished = _extended(motif, aligned, fit.width, self._seen), reported_sites(counter, best, called)
        chances = np.zeros(len(counter.input.sequences.codes) + 1)
        chances[1 + Model(best, polished).bases] = polished.probabilities.repeat(best.width)
        covered = np.cumsum(chances)
        shared = (covered[motif.stops] - covered[motif.starts]) / np.minimum(motif.stops - motif.starts, best.width)
        return Outcome(
            motif._replace(score=fit.evidence), members, fit, None, shared.clip(0, 1), self.cutoffs(state, fit, aligned)
        )


def _extended(motif: base.Proposal, sites: Sites, width: int, seen: Array) -> base.Proposal:
    """Add the matrix's `sites` in copies and outside the sample. The finders have `seen` only the other bases."""
    ends = sites.starts, sites.starts + width
    new = (counting.overlaps(seen, *ends) < width) & (counting.overlaps(covered_by(motif), *ends) == 0)
    more = sites.starts, sites.starts + width, sites.reverse
    joined = [np.r_[old, added[new]] for old, added in zip(motif[1:4], more, strict=True)]
    return base.Proposal(motif.matrix, *(column[np.argsort(joined[0])] for column in joined))
