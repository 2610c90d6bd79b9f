"""The default vote: the paper's three stages, with each voice weighed by what the data say of it."""

from collections.abc import Iterator, Sequence

import numpy as np

from motifdask.core import matrices
from motifdask.core.arrays import Array
from motifdask.methods.compare.likeness import SAME_MOTIF, similarity
from motifdask.methods.discovery.candidates import Candidate, net_evidences
from motifdask.methods.discovery.leads import Lead
from motifdask.methods.finders.base import Proposal
from motifdask.methods.fitting.frames import reshape
from motifdask.methods.voter import agreement
from motifdask.methods.voter.ballots import backers, site_overlaps
from motifdask.methods.voter.models import Model
from motifdask.methods.voter.poll import Outcome, Poll

_FIRSTS, _BEST = 5, 4
"""Nominated are the first motifs of each finder, and the best of all by evidence: a misframed winner against time."""
_CLEAR, _FEWER_FIRSTS = 30.0, 2
"""Beside a ballot with so much evidence, fewer are nominated: time, against a faint motif behind a repeat."""
_AGREEMENT = 1.5
"""Nats gained from a finder whose first motif has exactly a model's sites: the finders' say against the evidence's."""
_CLEAR_REPEAT = 10.0
"""The merit from which a microsatellite is hidden, not just passed over. Hiding takes overlapping sites too."""
_LIKELY = 10.0
"""Nats behind the best nominee within which another may stand for their cluster."""


class Weighted(Poll):
    """Stage 1 is here, and gives clusters as leads. Stages 2 and 3 are in `agreement`."""

    _nominees: list[Lead]

    def _gather(self, *, needed: bool) -> Iterator[None]:
        """Offer the centre of each cluster of nominees, best first."""
        known, found = self._nominate()
        if self.guide and found:
            fits, merits = [one.fit for one in found], [one.merit for one in found]
            favours = self.guide.favours(fits, merits, self.search.options.strand_count)
            found = [one._replace(merit=one.merit + favour) for one, favour in zip(found, favours, strict=True)]
        self._nominees = nominees = [one for one in found + known if len(one.sites.starts) > 1] or found + known
        self._leads = self._clusters(nominees) if self.is_small and nominees else _unlike(nominees)
        yield

    def _nominate(self) -> tuple[list[Lead], list[Lead]]:
        """Fit the promising ballots to what is not hidden: the guide's as they are, the others in their best frames."""
        search, known, found = self.search, [], []
        is_clear = max((self.evidence[k] for k in self.left), default=0.0) > _CLEAR and not search.has_control
        levels = {k: self._level(k) for k in self._promising(_FEWER_FIRSTS if is_clear else _FIRSTS, _BEST)}
        for level in sorted(set(levels.values())):
            numbers, fitter = [k for k in levels if levels[k] == level], search.fitter(level)
            for k, fit in zip(numbers, self._fits(numbers, level), strict=True):
                if self.guide and self.ballots[k].finder == self.guide.name:
                    known.append(self._rated(fit, level))
                else:
                    moved = reshape(fitter, fit, search.widths[0], search.widths[-1], moves=2, steps=5)
                    found.append(self._rated(moved, level))
        return known, found

    def _clusters(self, nominees: list[Lead]) -> list[Lead]:
        """Give a nominee the weight of all that share its sites, and keep the heaviest of each cluster."""
        marked = [(one, not self._untestable(one)) for one in nominees]
        marked = [(one, plain) for one, plain in marked if plain or one.merit > _CLEAR_REPEAT] or marked
        nominees, plain = [one for one, _ in marked], np.array([plain for _, plain in marked])
        covers = [Model(one.fit, one.sites).bases for one in nominees]
        merits = np.array([one.merit for one in nominees])
        kinship = np.maximum(site_overlaps(covers, covers), np.eye(len(covers)))
        if say := self.problem.options.agreement:
            merits += say * _AGREEMENT * self._backing(covers)
        kinship *= plain == plain[:, None]  # A microsatellite is set aside, and must not take a motif with it.
        centres, free = [], np.arange(len(nominees))
        while len(free):
            top = merits[free].max()
            weights = kinship[np.ix_(free, free)] @ np.exp(merits[free] - top) if say else np.exp(merits[free] - top)
            centre = free[np.argmax(weights * (merits[free] > top - _LIKELY))]
            centres.append(nominees[centre])
            free = free[kinship[centre, free] <= agreement.RELATED]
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

    def _outcome(self, lead: Lead, candidates: Sequence[Candidate], best: Candidate) -> Outcome:
        fit, sites, cutoffs, figures = best[:4]
        if self.is_small:
            net = net_evidences(candidates, lead.fit, has_control=self.search.has_control)
            forms = [Model(one.fit._replace(evidence=e), one.sites) for one, e in zip(candidates, net, strict=True)]
            cost = max(fit.evidence - net.max(), 0.0) / fit.width  # of a column, as the forms pay it
            fits = [one.fit._replace(evidence=one.fit.evidence - cost * one.fit.width) for one in self._nominees]
            others = [Model(one, self.search.caller.sites(one)) for one in fits]
            if agreed := agreement.settle(self.search, forms, others, list(self.left.values()), self.problem.options):
                fit, sites = agreed
                _, cutoffs, figures = self._measured(fit, sites)
        stops = sites.starts + fit.width
        motif = Proposal(matrices.normalised(fit.matrix), sites.starts, stops, sites.reverse, fit.evidence)
        members = backers(sites.starts, stops, self.left)
        return Outcome(motif, members, fit, sites.scores, sites.probabilities, sites, cutoffs, figures)


def _unlike(nominees: list[Lead]) -> list[Lead]:
    """Keep the best of each cluster of like matrices. Among many sequences the enrichment leaves no ties to settle."""
    centres: list[Lead] = []
    for one in sorted(nominees, key=lambda one: -one.merit):
        if all(similarity(one.fit.matrix, other.fit.matrix) < SAME_MOTIF for other in centres):
            centres.append(one)
    return centres
