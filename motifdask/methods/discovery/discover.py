"""Discovery in one dataset: motif after motif, each fitted and scored at every width."""

import functools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import Probabilities, single_precision
from motifdask.core.options.base import SearchOptions
from motifdask.core.sequences import Data
from motifdask.core.sites import Sites
from motifdask.methods.compare.containment import containment_distances
from motifdask.methods.compare.likeness import SAME_MOTIF, similarity
from motifdask.methods.discovery import search
from motifdask.methods.discovery.em import Fit
from motifdask.methods.discovery.prepared import Prepared
from motifdask.methods.discovery.width import EValues, bic

MOST_MOTIFS = 5
"""Reported unless the user gives a number."""
_RIVALS = 6
"""Models that are compared with the control: an enriched motif with little evidence, against time."""
_CLEAR = 15.0
"""A motif with this much merit ends the search early: time, against a better motif missed."""
_CLEAR_SEQUENCES = 200
"""Each of up to this many sequences adds a nat to `_CLEAR`, since common words gain merit with size too."""


class Candidate(NamedTuple):
    """The model of one width, with all that the selectors need."""

    fit: Fit
    sites: Sites
    predicted_sites: int
    log_likelihood: float
    bic: float
    log10_evalue: float


class Finding(NamedTuple):
    """One motif of a dataset."""

    candidates: list[Candidate]  # in order of width
    similarity: Array  # (candidates, candidates), above the diagonal
    frequencies: Array  # of A, C, G and T in the background
    log10_p: float
    significant: bool


Spread = Callable[[Callable[[Any], Any], Sequence[Any]], list[Any]]
"""Like `map`, but giving a list, and free to use other processes."""


def in_process(function: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]:
    """Spread nothing."""
    return [function(item) for item in items]


class Search(Prepared):
    """The search for one motif."""

    @functools.cached_property
    def _evalues(self) -> EValues:
        one_each = self.options.model in ("zoops", "oops")
        return EValues(self.sequences.lengths, self.frequencies, self.options.strand_count, one_each=one_each)

    def explore(self, width: int, effort: search.Effort = search.THOROUGH) -> list[Fit]:
        """Find promising models from the seeds of one width."""
        return search.explore(self.sample(effort.bases)[0], self.seeds(effort.bases, width), effort, self.widths)

    def lead(self, spread: Spread, earlier: Sequence[Probabilities]) -> list[Fit]:
        """Look harder and harder, until a motif unlike the `earlier` matrices stands out. Gives its models."""
        widths, size = self.widths, len(self.sequences)
        efforts = [search.QUICK, search.THOROUGH]
        if len(self.holdout.sample(search.BROAD.bases)) > 2 * len(self.holdout.sample(search.QUICK.bases)):
            efforts.append(search.BROAD)
        fits: list[Fit] = []
        for effort in efforts:
            explore = functools.partial(self.explore, effort=effort)
            fits += [fit for some in spread(explore, search.seed_widths(widths[0], widths[-1])) for fit in some]
            fits = [fit for fit in fits if all(similarity(fit.matrix, one) < SAME_MOTIF for one in earlier)]
            if not fits:
                continue
            ranked = self.rank(fits)
            if ranked[0][0] > _CLEAR + min(size, _CLEAR_SEQUENCES):
                break
        if not fits:
            return []
        best = [ranked[0][1]] if self.holdout.can_contrast else search.leaders(fits, size)
        return [search.oriented(self.fitter, fit) for fit in best]

    def rank(self, fits: Sequence[Fit]) -> list[tuple[float, Fit]]:
        """Give the best of `fits` with their merit, best first. Against a control, enrichment limits it."""
        if not self.holdout.can_contrast:
            return _best_first([(search.merit(fit, len(self.sequences)), fit) for fit in fits])
        fitter, ranked = self.sample(search.BROAD.bases)[0], []
        for fit in fitter.improve(search.distinct(fits, _RIVALS), 6, tolerance=0.1):
            merit = min(fit.evidence, self.holdout.training.enrichment(fit.matrix).nats)
            # Motifs in every sequence are equally enriched, so the evidence keeps a small say.
            ranked.append((merit**0.9 * fit.evidence**0.1 if merit > 0 else merit, fit))
        return _best_first(ranked)

    def candidates(self, origins: Sequence[Fit], widths: Sequence[int]) -> list[Candidate]:
        """Fit and score some widths. A large input is fitted on a sample, and polished on all."""
        sample = self.holdout.sample(search.BROAD.bases)
        if (factor := len(self.sequences) / len(sample)) < 2:
            fits = search.fit_widths(self.fitter, origins, widths, self.widths[-1])
        else:
            fits = search.fit_widths(self.prepare(sample), origins, widths, self.widths[-1])
            fits = self.fitter.improve([fit._replace(sites=fit.sites * factor) for fit in fits], 2)
        if self.holdout.holds_out:
            sharpened = (self.holdout.training.sharpened(fit.matrix, fit.palindrome, fit.period) for fit in fits)
            fits = [fit._replace(matrix=single_precision(matrix)) for fit, matrix in zip(fits, sharpened, strict=True)]
        return [self.score(fit) for fit in fits]

    def score(self, fit: Fit) -> Candidate:
        """Call the sites of a model and work out the selectors' figures."""
        sites = self.caller.sites(fit)
        predicted, likelihood = self.caller.classify(fit)
        evalue = self._evalues.log10(self.caller.count(sites, fit.width))
        return Candidate(fit, sites, predicted, likelihood, bic(likelihood, predicted, fit.width), evalue)

    def finding(self, origin: Fit, candidates: list[Candidate]) -> Finding:
        """Compare the candidates, which grew from `origin`, with each other and with chance."""
        log10_p = self.log10_p(origin, [candidate.fit for candidate in candidates])
        contained = containment_distances([candidate.fit.matrix for candidate in candidates], self.options.strand_count)
        return Finding(candidates, contained, self.frequencies, log10_p, log10_p <= math.log10(self.options.alpha))

    def log10_p(self, origin: Fit, fits: Sequence[Fit]) -> float:
        """Give the p-value of a motif that has one of `fits` for each width."""
        holdout = self.holdout
        if holdout.holds_out:  # The origin has seen no held-out sequence.
            return holdout.test.log10_p(origin.matrix, holdout.training.enrichment(origin.matrix).cutoff)
        best = sorted(fits, key=lambda fit: -fit.evidence)[:3]
        evidence = float(np.logaddexp.reduce([fit.evidence for fit in best])) - math.log(len(fits))
        if holdout.can_contrast:
            evidence = min(evidence, holdout.training.enrichment(best[0].matrix).nats)
        elif evidence > 0 and self.options.markov_order is None:
            doubted = self.prepare(self.independent, tempered=False).improve(best, 8)
            evidence = min(
                evidence, float(np.logaddexp.reduce([fit.evidence for fit in doubted])) - math.log(len(fits))
            )
        # Without a motif the mean Bayes factor has expectation one, so its inverse bounds the p-value.
        return min(-evidence, 0.0) / math.log(10)


def _best_first(ranked: list[tuple[float, Fit]]) -> list[tuple[float, Fit]]:
    return sorted(ranked, key=lambda pair: -pair[0])


def discover(data: Data, options: SearchOptions, spread: Spread = in_process, shares: int = 1) -> Iterator[Finding]:
    """Yield the motifs of `data`, best first. The widths are dealt into `shares` calls of `spread`.

    Each search hides the sites of the earlier motifs' candidates with the most evidence, whatever
    selector is reported, so that deciding again later equals a new run.
    """
    hidden: list[tuple[Array, int]] = []
    earlier: list[Probabilities] = []
    for rank in range(options.motifs or MOST_MOTIFS):
        current = Search(data, options, hidden)
        if not (widths := current.widths) or not (origins := current.lead(spread, earlier)):
            return
        dealt = [widths[first::shares] for first in range(min(shares, len(widths)))]
        parts = spread(functools.partial(current.candidates, origins), dealt)
        candidates = sorted((one for part in parts for one in part), key=lambda one: one.fit.width)
        finding = current.finding(origins[0], candidates)
        if rank == 0 or finding.significant or options.motifs:
            yield finding
        if not (finding.significant or options.motifs):
            return
        best = max(candidates, key=lambda candidate: candidate.fit.evidence)
        hidden, earlier = [*hidden, (best.sites.starts, best.fit.width)], [*earlier, best.fit.matrix]
