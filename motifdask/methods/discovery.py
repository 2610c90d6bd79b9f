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
from motifdask.methods.width import EValues, bic, similarities

_MOST_MOTIFS = 5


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

    @functools.cached_property
    def sequences(self) -> Sequences:
        """The input less the sites of earlier motifs."""
        sequences = self.data.sequences
        for starts, width in self.hidden:
            sequences = sequences.masked(starts, width)
        return sequences

    @functools.cached_property
    def fitter(self) -> Fitter:
        """EM on the independent part of the sequences."""
        distinct = without_copies(self.sequences, self.options.max_width)
        adaptive = self.options.markov_order is None
        usable = adaptive and distinct.longest_run() >= self.widths[-1]
        return self._prepare(distinct if usable else self.sequences)

    @functools.cached_property
    def caller(self) -> Fitter:
        """EM on all the sequences, to find the sites in copies too."""
        same = np.array_equal(self.fitter.sequences.codes, self.sequences.codes)
        return self.fitter if same else self._prepare(self.sequences)

    @functools.cached_property
    def widths(self) -> range:
        """The widths asked for that fit into some sequence."""
        return range(self.options.min_width, min(self.options.max_width, self.sequences.longest_run()) + 1)

    @functools.cached_property
    def frequencies(self) -> Array:
        """The background's base composition."""
        return (self.data.control or self.data.sequences).base_frequencies(self.options.strand_count)

    @functools.cached_property
    def _centres(self) -> Array:
        return seeding.seed_centres(self.fitter)

    @functools.cached_property
    def _evalues(self) -> EValues:
        one_each = self.options.model in ("zoops", "oops")
        return EValues(self.sequences.lengths, self.frequencies, self.options.strand_count, one_each=one_each)

    def _prepare(self, sequences: Sequences) -> Fitter:
        options, control = self.options, self.data.control
        background = fit_background(control or sequences, options.markov_order, 2, is_input=control is None)
        logs = background.log_probabilities(sequences.codes, adaptive=options.markov_order is None, both_ways=True)
        return Fitter(sequences, logs, options.strand_count, options.model, options.prior, options.palindromes)

    def explore(self, width: int) -> list[Fit]:
        """Find promising models from the seeds of one width."""
        return search.explore(self.fitter, self._centres, width, self.widths[0], self.widths[-1])

    def candidates(self, origins: Sequence[Fit], widths: Sequence[int]) -> list[Candidate]:
        """Fit and score some widths."""
        return [self.score(fit) for fit in search.fit_widths(self.fitter, origins, widths, self.widths[-1])]

    def score(self, fit: Fit) -> Candidate:
        """Call the sites of a model and work out the selectors' figures."""
        sites = self.caller.sites(fit)
        predicted, likelihood = self.caller.classify(fit)
        evalue = self._evalues.log10(self.caller.count(sites, fit.width))
        return Candidate(fit, sites, predicted, likelihood, bic(likelihood, predicted, fit.width), evalue)

    def finding(self, candidates: list[Candidate]) -> Finding:
        """Compare the candidates with each other and with chance."""
        evidence = np.array([candidate.fit.evidence for candidate in candidates])
        # Without a motif the mean Bayes factor has expectation one, so its inverse bounds the p-value.
        log10_p = min(math.log(len(evidence)) - float(np.logaddexp.reduce(evidence)), 0.0) / math.log(10)
        similarity = similarities([candidate.fit.matrix for candidate in candidates], self.options.strand_count)
        return Finding(candidates, similarity, self.frequencies, log10_p, log10_p <= math.log10(self.options.alpha))


def discover(data: Data, options: SearchOptions, spread: Spread = in_process, shares: int = 1) -> Iterator[Finding]:
    """Yield the motifs of `data`, best first. The widths are dealt into `shares` calls of `spread`.

    Each search hides the sites of the earlier motifs' candidates with the most evidence, whatever
    selector is reported, so that deciding again later equals a new run.
    """
    hidden: list[tuple[Array, int]] = []
    for rank in range(options.motifs or _MOST_MOTIFS):
        current = Search(data, options, hidden)
        widths = current.widths
        if not widths:
            return
        explored = spread(current.explore, search.seed_widths(widths[0], widths[-1]))
        origins = search.leaders(fit for fits in explored for fit in fits)
        if not origins:
            return
        dealt = [widths[first::shares] for first in range(min(shares, len(widths)))]
        parts = spread(functools.partial(current.candidates, origins), dealt)
        finding = current.finding(sorted((one for part in parts for one in part), key=lambda one: one.fit.width))
        if rank == 0 or finding.significant or options.motifs:
            yield finding
        if not (finding.significant or options.motifs):
            return
        best = max(finding.candidates, key=lambda candidate: candidate.fit.evidence)
        hidden = [*hidden, (best.sites.starts, best.fit.width)]
