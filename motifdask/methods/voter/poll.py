"""What both votes share. To `discover`, which tests, labels and hides motif after motif, a vote supplies leads."""

import abc
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.sequences import UNKNOWN
from motifdask.core.sites import Sites
from motifdask.methods.align import read_sites
from motifdask.methods.discovery.candidates import Candidate, called
from motifdask.methods.discovery.leads import IN_PROCESS, Lead, Leads
from motifdask.methods.discovery.search import merit
from motifdask.methods.finders.base import Problem, Proposal
from motifdask.methods.fitting.em import Fit
from motifdask.methods.scanning.cutoffs import Cutoffs
from motifdask.methods.significance.judge import Figures
from motifdask.methods.voter.ballots import Ballot, backers
from motifdask.methods.voter.guide import Guide
from motifdask.methods.voter.models import in_repeats, start_from

_CHANCE = -8.0
"""About the evidence of a model fitted to nothing. Lower punishes sites in repeats harder, true ones too."""
_SITES_TO_RATE = 100
"""Sites in the sample on which a ballot is rated: a steady rating against time."""
_FEW = 100
"""Sequences from which a matrix is so well known that it calls sites better than the finders do."""


class Outcome(NamedTuple):
    """One motif of a vote, as it stands before its sites are hidden."""

    motif: Proposal  # its score is the evidence
    members: list[int]  # the ballots of its cluster
    fit: Fit
    scores: Array | None  # of each site, in bits
    probabilities: Array  # of each site, if the motif is real
    aligned: Sites  # the sites, at the matrix's width
    cutoffs: Cutoffs
    figures: Figures


class Poll(Leads, abc.ABC):
    """The ballots of one dataset. Each backs at most one motif."""

    def __init__(self, problem: Problem, ballots: Sequence[Ballot], guide: Guide | None) -> None:
        """Give each ballot a short EM, on a sample if the dataset is large."""
        super().__init__(search := problem.whole_search, IN_PROCESS)
        self.problem, self.search, self.guide, self.ballots = problem, search, guide, ballots
        self.left = dict(enumerate(ballots))
        self.voted = set(self.left)
        self.outcomes: list[tuple[Candidate, Lead, Outcome]] = []
        self.is_small = problem.origins is None and len(search.sequences) < _FEW
        self._room = search.sequences.longest_run()
        share, fits = search.levels.share(search.explored_level), self._fits(list(self.left), search.explored_level)
        self.evidence = {k: fit.evidence / share for k, fit in zip(self.left, fits, strict=True)}
        size = len(search.fitter(search.explored_level).sequences)
        self._order = sorted(self.left, key=lambda k: -merit(fits[k], size))

    def accept(self, lead: Lead, candidates: Sequence[Candidate], best: Candidate) -> None:
        """Vote on the sites of the motif that `lead` became. Its backers vote no more."""
        super().accept(lead, candidates, best)
        self.outcomes.append((best, lead, outcome := self._outcome(lead, candidates, best)))
        spent = {*outcome.members, *backers(outcome.motif.starts, outcome.motif.stops, self.left)}
        self.left = {k: one for k, one in self.left.items() if k not in spent}

    @abc.abstractmethod
    def _outcome(self, lead: Lead, candidates: Sequence[Candidate], best: Candidate) -> Outcome:
        """Settle the sites and the matrix."""

    def _promising(self, firsts: int, best: int) -> list[int]:
        """List so many `firsts` of each finder's ballots that are left, and so many of the `best` by the short EM."""
        chosen, seen = [k for k in self._order if k in self.left][:best], Counter[str]()
        for k, ballot in self.left.items():
            seen[ballot.finder] += 1
            chosen += [k] * (seen[ballot.finder] <= firsts)
        return sorted(set(chosen))

    def _fits(self, numbers: Sequence[int], level: int) -> list[Fit]:
        """Give ballots three iterations at their own widths. A known motif stays as it is."""
        search, fitter, guide = self.search, self.search.fitter(level), self.guide
        known = {k: self.ballots[k].proposal.matrix for k in numbers if guide and self.ballots[k].finder == guide.name}
        proposals = {k: self.ballots[k].proposal for k in numbers if k not in known}
        share = search.levels.share(level)
        starts = [
            start_from(one.matrix, self._site_count(one) * share, fitter, self._room) for one in proposals.values()
        ]
        fits = dict(zip(proposals, fitter.improve(starts, 3, tolerance=0.1), strict=True))
        if guide and known:
            fits |= zip(known, guide.rate(fitter, list(known.values()), search.widths), strict=True)
        return [fits[k] for k in numbers]

    def _site_count(self, motif: Proposal) -> float:
        """Guess the sites in the whole dataset, of a motif whose finder may have seen only the sample."""
        origins = self.problem.origins
        if origins is None or (origins.take(np.searchsorted(origins, motif.starts), mode="clip") != motif.starts).any():
            return len(motif.starts)
        return len(motif.starts) * len(self.search.sequences.codes) / len(origins)

    def _level(self, number: int) -> int:
        """Give the level on which a ballot is rated."""
        return self.search.levels.holding(self._site_count(self.ballots[number].proposal), _SITES_TO_RATE)

    def _rated(self, fit: Fit, level: int) -> Lead:
        """Rate a model as `discover` does, but for its sites in old repeats, which many finders agree on."""
        lead = self._add(fit, level)
        self._leads.clear()
        if self.is_small and lead.merit > _CHANCE:
            repeated = in_repeats(self.search.data.sequences.codes, lead.sites, fit.width)
            return lead._replace(merit=lead.merit - (lead.merit - _CHANCE) * repeated)
        return lead

    def _measured(self, fit: Fit, sites: Sites) -> tuple[Sites, Cutoffs, Figures]:
        """Give what `called` does, for `sites` of which some may lie in copies."""
        shown = (read_sites(self.search.sequences.codes, sites.starts, sites.reverse, fit.width) != UNKNOWN).all(1)
        return called(self.search, fit, Sites(*(column[shown] for column in sites)), 0)
