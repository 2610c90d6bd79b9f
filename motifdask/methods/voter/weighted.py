"""The default vote: the paper's three stages, with each voice weighed by what the data say of it."""

from collections.abc import Iterator, Sequence

import numpy as np

from motifdask.core import matrices
from motifdask.core.arrays import Array
from motifdask.methods.cleaning.repeats import repeat_unit
from motifdask.methods.compare.likeness import similarity
from motifdask.methods.finders import base
from motifdask.methods.fitting.frames import reshape
from motifdask.methods.search.findings import Finding, Widths, reported_sites
from motifdask.methods.search.proposals import Proposal, rated
from motifdask.methods.search.state import State
from motifdask.methods.voter import agreement
from motifdask.methods.voter.ballots import backers, site_overlaps
from motifdask.methods.voter.models import Model
from motifdask.methods.voter.voting import Outcome, Voting
from motifdask.methods.widths.candidates import Candidate

_FIRSTS, _BEST = 5, 4
"""Nominated are the first motifs of each finder, and the best of all by evidence: a misframed winner against time."""
_CLEAR, _FEWER_FIRSTS = 30.0, 2
"""Beside a ballot with so much evidence, fewer are nominated: time, against a faint motif behind a repeat."""
_AGREEMENT = 1.5
"""Nats gained from a finder whose first motif has exactly a model's sites: the finders' say against the evidence's."""
_CLEAR_REPEAT = 10.0
"""The score from which a microsatellite is hidden, not just passed over. Hiding takes overlapping sites too."""
_LIKELY = 10.0
"""Nats behind the best nominee within which another may stand for their cluster."""


class Weighted(Voting):
    """Stage 1 is here, and proposes the centres of clusters. Stages 2 and 3 are in `agreement`."""

    _nominees: list[Proposal]

    def propose(self, state: State, waiting: Sequence[Proposal], *, needed: bool) -> Iterator[list[Proposal]]:
        """Offer the centre of each cluster of nominees, once in each state."""
        if not state.widths or any(one.masks == len(state.masks) for one in waiting):
            return
        known, found = self._nominate(state)
        if self.guide and found:
            favours = self.guide.favours([one.fit for one in found], [one.score for one in found], state.strands)
            found = [one._replace(score=one.score + favour) for one, favour in zip(found, favours, strict=True)]
        self._nominees = nominees = found + known
        yield self._clusters(state, nominees) if self.is_small and nominees else _unlike(state, nominees)

    def _nominate(self, state: State) -> tuple[list[Proposal], list[Proposal]]:
        """Fit the promising ballots to what is not masked: the guide's as they are, the others in their best frames."""
        known, found = [], []
        is_clear = max((self.evidence[k] for k in self.left), default=0.0) > _CLEAR and not state.has_control
        levels = {k: self.level(state, k) for k in self.promising(_FEWER_FIRSTS if is_clear else _FIRSTS, _BEST)}
        for level in sorted(set(levels.values())):
            numbers, share = [k for k in levels if levels[k] == level], state.subsamples.share(level)
            for k, fit in zip(numbers, self.fits(state, numbers, level), strict=True):
                if self.guide and self.ballots[k].finder == self.guide.name:
                    known.append(rated(state, fit, "vote"))
                else:
                    moved = reshape(state.fitter(level), fit.scaled(share), state.widths[0], state.widths[-1], 2, 5)
                    found.append(rated(state, moved.scaled(1 / share), "vote"))
        return known, found

    def _clusters(self, state: State, nominees: list[Proposal]) -> list[Proposal]:
        """Give a nominee the weight of all that share its sites, and keep the heaviest of each cluster."""
        models, sequences = [self.model(state, one.fit) for one in nominees], self.layout(state).sequences
        plain = np.array([state.has_control or not repeat_unit(sequences, sites, fit.matrix) for fit, sites in models])
        scores, covers = np.array([one.score for one in nominees]), [one.bases for one in models]
        free = np.flatnonzero((plain | (scores > _CLEAR_REPEAT)) & [len(one.sites.starts) > 1 for one in models])
        free = free if len(free) else np.arange(len(nominees))
        overlap = np.maximum(site_overlaps(covers, covers), np.eye(len(covers)))
        if say := self.problem.options.agreement:
            scores += say * _AGREEMENT * self._backing(covers)
        overlap *= plain == plain[:, None]  # A microsatellite is set aside, and must not take a motif with it.
        centres: list[Proposal] = []
        while len(free):
            top = scores[free].max()
            weights = overlap[np.ix_(free, free)] @ np.exp(scores[free] - top) if say else np.exp(scores[free] - top)
            centre = free[np.argmax(weights * (scores[free] > top - _LIKELY))]
            centres.append(nominees[centre]._replace(score=top - 1e-6 * len(centres)))  # It keeps this place.
            free = free[overlap[centre, free] <= agreement.RELATED]
        return centres

    def _backing(self, covers: list[Array]) -> Array:
        """Add up, over the finders, the best overlap of one of its motifs over that motif's rank."""
        ballots = [one for one in self.left.values() if one.rank <= agreement.RANKS]
        if not ballots:
            return np.zeros(len(covers))
        finders, ranks = np.array([one.finder for one in ballots]), np.array([one.rank for one in ballots])
        overlap = site_overlaps(covers, [one.bases for one in ballots]) / ranks
        total: Array = np.sum([overlap[:, finders == name].max(1) for name in np.unique(finders)], 0)
        return total

    def details(self, finding: Finding, widths: Widths) -> list[Candidate]:
        """In a small set the ballots choose among all widths."""
        return list(finding.candidates(widths)) if self.is_small else []

    def _outcome(self, state: State, proposal: Proposal, finding: Finding) -> Outcome:
        counter, (fit, called, *_) = state.shared.counter, finding.best
        sites, cutoffs = reported_sites(counter, fit, called), called.cutoffs
        if finding.details:
            layout, net = self.layout(state), finding.net_evidences
            forms = [
                Model(one.fit._replace(evidence=evidence), reported_sites(counter, one.fit, one.calling))
                for one, evidence in zip(finding.details, net, strict=True)
            ]
            cost = max(fit.evidence - net.max(), 0.0) / fit.width  # of a column, as the forms pay it
            fits = [one.fit._replace(evidence=one.fit.evidence - cost * one.fit.width) for one in self._nominees]
            others = [Model(one, layout.caller.sites(one)) for one in fits]
            if agreed := agreement.settle(layout, forms, others, list(self.left.values()), self.problem.options):
                fit, sites = agreed
                cutoffs = self.cutoffs(state, fit, sites)
        stops = sites.starts + fit.width
        motif = base.Proposal(matrices.normalised(fit.matrix), sites.starts, stops, sites.reverse, fit.evidence)
        return Outcome(motif, backers(sites.starts, stops, self.left), fit, sites.scores, sites.probabilities, cutoffs)


def _unlike(state: State, nominees: list[Proposal]) -> list[Proposal]:
    """Keep the best of each cluster of like matrices. Among many sequences the enrichment leaves no ties to settle."""
    centres: list[Proposal] = []
    for one in sorted(nominees, key=lambda one: -one.score):
        if all(similarity(one.fit.matrix, other.fit.matrix) < state.settings.same_motif for other in centres):
            centres.append(one)
    return centres
