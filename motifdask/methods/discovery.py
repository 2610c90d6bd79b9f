"""Discovery in one dataset: motif after motif, each fitted and scored at every width."""

import functools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.options.base import SearchOptions
from motifdask.core.sequences import Sequences
from motifdask.core.sites import Sites
from motifdask.methods import search, seeding
from motifdask.methods.background import fit_background, without_copies
from motifdask.methods.em import Fit, Fitter
from motifdask.methods.holdout import Holdout
from motifdask.methods.width import EValues, bic, similarities

_MOST_MOTIFS = 5
_ALIKE = 0.7
_RIVALS = 6
_CLEAR = 15.0
"""A motif stands out with this much merit, and one nat more for each of up to `_CLEAR_SEQUENCES`."""
_CLEAR_SEQUENCES = 200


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


class Data(Protocol):
    """The sequences to search. It may load them only when asked, on the worker that asks."""

    @property
    def sequences(self) -> Sequences:
        """The input."""

    @property
    def control(self) -> Sequences | None:
        """The user's control, if any."""


Spread = Callable[[Callable[[Any], Any], Sequence[Any]], list[Any]]
"""Like `map`, but giving a list, and free to use other processes."""


def in_process(function: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]:
    """Spread nothing."""
    return [function(item) for item in items]


@dataclass
class Search:
    """The search for one motif. Pickling drops what it has prepared; a worker prepares it again."""

    data: Data
    options: SearchOptions
    hidden: list[tuple[Array, int]] = field(default_factory=list)  # starts and width of earlier motifs' sites

    def __reduce__(self) -> tuple[Any, ...]:
        """Send the recipe, not the arrays."""
        return type(self), (self.data, self.options, self.hidden)

    def __post_init__(self) -> None:
        """Start with nothing prepared."""
        self._samples: dict[int, tuple[Fitter, Array]] = {}
        self._seeds: dict[tuple[int, int], list[seeding.Seeds]] = {}

    @functools.cached_property
    def sequences(self) -> Sequences:
        """The input less the sites of earlier motifs."""
        sequences = self.data.sequences
        for starts, width in self.hidden:
            sequences = sequences.masked(starts, width)
        return sequences

    @functools.cached_property
    def independent(self) -> Sequences:
        """The sequences less all but one copy of each long repeat."""
        if self.options.markov_order is not None:
            return self.sequences
        distinct = without_copies(self.sequences, self.options.max_width)
        return distinct if distinct.longest_run() >= self.widths[-1] else self.sequences

    @functools.cached_property
    def fitter(self) -> Fitter:
        """EM on the independent part of the sequences."""
        return self._prepare(self.independent)

    @functools.cached_property
    def caller(self) -> Fitter:
        """EM on all the sequences, to find the sites in copies too."""
        same = np.array_equal(self.independent.codes, self.sequences.codes)
        return self.fitter if same else self._prepare(self.sequences)

    @functools.cached_property
    def holdout(self) -> Holdout:
        """The samples of the independent sequences, and their controls."""
        return Holdout(self.independent, self.data.control, self.options.strand_count, self.options.seed)

    @functools.cached_property
    def widths(self) -> range:
        """The widths asked for that fit into some sequence."""
        return range(self.options.min_width, min(self.options.max_width, self.sequences.longest_run()) + 1)

    @functools.cached_property
    def frequencies(self) -> Array:
        """The background's base composition."""
        return (self.data.control or self.data.sequences).base_frequencies(self.options.strand_count)

    @functools.cached_property
    def _evalues(self) -> EValues:
        one_each = self.options.model in ("zoops", "oops")
        return EValues(self.sequences.lengths, self.frequencies, self.options.strand_count, one_each=one_each)

    def _prepare(self, sequences: Sequences, *, tempered: bool = True) -> Fitter:
        options, control = self.options, self.data.control
        background = fit_background(control or sequences, options.markov_order, 2, is_input=control is None)
        if tempered and control is None and options.markov_order is None:
            background = background.tempered(len(sequences.codes) / len(sequences))
        logs = background.log_probabilities(sequences.codes, adaptive=options.markov_order is None, both_ways=True)
        return Fitter(sequences, logs, options.strand_count, options.model, options.prior, options.palindromes)

    def _sample(self, bases: int) -> tuple[Fitter, Array]:
        """Give EM on a sample of this size, and the centres of its seeds."""
        if bases not in self._samples:
            sample = self.holdout.sample(bases)
            fitter = self.fitter if sample is self.independent else self._prepare(sample)
            self._samples[bases] = fitter, seeding.seed_centres(fitter)
        return self._samples[bases]

    def explore(self, width: int, effort: search.Effort = search.THOROUGH) -> list[Fit]:
        """Find promising models from the seeds of one width."""
        fitter, centres = self._sample(effort.bases)
        if (width, effort.bases) not in self._seeds:
            self._seeds[width, effort.bases] = seeding.choose_seeds(fitter, centres, width)
        return search.explore(fitter, self._seeds[width, effort.bases], effort, self.widths)

    def lead(self, spread: Spread, earlier: Sequence[Array]) -> list[Fit]:
        """Look harder and harder, until a motif unlike the `earlier` matrices stands out. Gives its models."""
        widths, size = self.widths, len(self.sequences)
        efforts = [search.QUICK, search.THOROUGH]
        if len(self.holdout.sample(search.BROAD.bases)) > 2 * len(self.holdout.sample(search.QUICK.bases)):
            efforts.append(search.BROAD)
        fits: list[Fit] = []
        for effort in efforts:
            explore = functools.partial(self.explore, effort=effort)
            fits += [fit for some in spread(explore, search.seed_widths(widths[0], widths[-1])) for fit in some]
            fits = [fit for fit in fits if all(search.likeness(fit.matrix, one) < _ALIKE for one in earlier)]
            if not fits:
                continue
            ranked = self.rank(fits)
            if ranked[0][0] > _CLEAR + min(size, _CLEAR_SEQUENCES):
                break
        if not fits:
            return []
        best = [ranked[0][1]] if self.holdout.has_control else search.leaders(fits, size)
        return [search.oriented(self.fitter, fit) for fit in best]

    def rank(self, fits: Sequence[Fit]) -> list[tuple[float, Fit]]:
        """Give the best of `fits` with their merit, best first. Against a control, it is at most the enrichment."""
        if not self.holdout.has_control:
            return [
                (search.merit(fit, len(self.sequences)), fit) for fit in search.distinct(fits, 1, len(self.sequences))
            ]
        fitter, ranked = self._sample(search.BROAD.bases)[0], []
        for fit in fitter.improve(search.distinct(fits, _RIVALS), 6, tolerance=0.1):
            enrichment = self.holdout.training.enrichment(fit.matrix).nats
            ranked.append((min(fit.evidence, enrichment) + 0.001 * fit.evidence, fit))
        return sorted(ranked, key=lambda pair: -pair[0])

    def candidates(self, origins: Sequence[Fit], widths: Sequence[int]) -> list[Candidate]:
        """Fit and score some widths."""
        return [self.score(fit) for fit in search.fit_widths(self.fitter, origins, widths, self.widths[-1])]

    def score(self, fit: Fit) -> Candidate:
        """Call the sites of a model and work out the selectors' figures."""
        sites = self.caller.sites(fit)
        predicted, likelihood = self.caller.classify(fit)
        evalue = self._evalues.log10(self.caller.count(sites, fit.width))
        return Candidate(fit, sites, predicted, likelihood, bic(likelihood, predicted, fit.width), evalue)

    def finding(self, origin: Fit, candidates: list[Candidate]) -> Finding:
        """Compare the candidates, which grew from `origin`, with each other and with chance."""
        log10_p = self.log10_p(origin, [candidate.fit for candidate in candidates])
        similarity = similarities([candidate.fit.matrix for candidate in candidates], self.options.strand_count)
        return Finding(candidates, similarity, self.frequencies, log10_p, log10_p <= math.log10(self.options.alpha))

    def log10_p(self, origin: Fit, fits: Sequence[Fit]) -> float:
        """Give the p-value of a motif that has one of `fits` for each width."""
        holdout = self.holdout
        if holdout.is_peak_set:  # The origin has seen no held-out sequence.
            return holdout.test.log10_p(origin.matrix, holdout.training.enrichment(origin.matrix).cutoff)
        best = sorted(fits, key=lambda fit: -fit.evidence)[:3]
        evidence = float(np.logaddexp.reduce([fit.evidence for fit in best])) - math.log(len(fits))
        if holdout.has_control:
            evidence = min(evidence, holdout.training.enrichment(best[0].matrix).nats)
        elif evidence > 0 and self.options.markov_order is None:
            doubted = self._prepare(self.independent, tempered=False).improve(best, 8)
            evidence = min(
                evidence, float(np.logaddexp.reduce([fit.evidence for fit in doubted])) - math.log(len(fits))
            )
        # Without a motif the mean Bayes factor has expectation one, so its inverse bounds the p-value.
        return min(-evidence, 0.0) / math.log(10)


def discover(data: Data, options: SearchOptions, spread: Spread = in_process, shares: int = 1) -> Iterator[Finding]:
    """Yield the motifs of `data`, best first. The widths are dealt into `shares` calls of `spread`.

    Each search hides the sites of the earlier motifs' candidates with the most evidence, whatever
    selector is reported, so that deciding again later equals a new run.
    """
    hidden: list[tuple[Array, int]] = []
    earlier: list[Array] = []
    for rank in range(options.motifs or _MOST_MOTIFS):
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
