"""From an accepted proposal to a motif: its widths, what to mask of it, and its sites as they are reported."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from motifdask.core.arrays import Array
from motifdask.core.matrices import Probabilities
from motifdask.core.sites import Sites
from motifdask.methods.cleaning import repeats
from motifdask.methods.compare.likeness import similarity, similarity_within
from motifdask.methods.fitting.em import Fit
from motifdask.methods.fitting.explore import needs_turning
from motifdask.methods.nulls.shares import SiteCounter
from motifdask.methods.nulls.values import ValuePool
from motifdask.methods.scoring.masks import Mask
from motifdask.methods.scoring.sites import site_odds, sites_at
from motifdask.methods.search.proposals import Proposal
from motifdask.methods.search.state import State
from motifdask.methods.search.tuning import Tuning
from motifdask.methods.stats.linear import Effects
from motifdask.methods.widths.candidates import Candidate, WidthFitter, best_sound, has_stayed_with, net_evidences
from motifdask.methods.widths.cutoffs import Calling


class Widths:
    """EM around the sites of one model, on a subsample. What it takes and gives is that of all the sequences."""

    def __init__(self, state: State, origin: Fit) -> None:
        """It is pickled as these two."""
        self.state, self.origin, subsamples = state, origin, state.subsamples
        level = subsamples.holding(origin.sites, state.settings.sites_to_fit)
        self._share, frequencies = subsamples.share(level), state.shared.counter.frequencies
        fitter = subsamples.fitter_beside(start := origin.scaled(self._share), level, state.trust)
        self._fitter = WidthFitter(fitter, state.unmasked(level), start, state.widths[-1], frequencies, state.options)

    def __reduce__(self) -> tuple[Any, ...]:
        """Send the recipe, not the arrays."""
        return Widths, (self.state, self.origin)

    def fitted(self) -> tuple[list[Fit], Array]:
        """Give a model of every width, and their net evidences."""
        fits = [one.scaled(1 / self._share) for one in self._fitter.fits(self.state.widths)]
        return fits, net_evidences(fits, self._fitter.windows(self.state.widths), self.state.settings)

    def scored(self, fit: Fit) -> Candidate:
        """Score a model as it is."""
        return self._fitter.scored(fit.scaled(self._share))._replace(fit=fit)


class Finding(NamedTuple):
    """One motif of a dataset. The search needs only its best width scored."""

    fits: list[Fit]  # in order of width
    net_evidences: Array  # of the fits
    best: Candidate  # of the fit with the most
    log_p: float
    repeat: str | None = None
    unit: str | None = None  # of a microsatellite
    extent: repeats.Extent = repeats.Extent(0, 0)
    effect: Effects | None = None  # of the best candidate on the numbers, beside the motifs before it
    scores: Array | None = None  # of the weights that were fitted to the numbers, for the pool
    details: Any = None  # what the caller of the search made of it when it was accepted

    def candidates(self, widths: Widths) -> Iterator[Candidate]:
        """Score every width."""
        return (self.best if fit.width == self.best.fit.width else widths.scored(fit) for fit in self.fits)

    def log10_p(self, candidate: Candidate) -> float:
        """Give the p-value at one width. It is the motif's, unless EM went astray there."""
        return self.log_p / math.log(10) if has_stayed_with(candidate.fit, self.best.fit) else 0.0


def at_every_width(state: State, proposal: Proposal) -> tuple[Finding, Widths]:
    """Fit a proposal at every width. A width that would win and is not sound is put last."""

    def is_enriched(fit: Fit) -> bool:
        least = state.settings.kept_enrichment * (proposal.nominal or 0.0)
        return not least or state.pool.log_p(fit.matrix, fit.sites) <= least

    fits, net = (widths := Widths(state, origin := proposal.fit)).fitted()
    top = fits[int(net.argmax())]
    # From a half site, EM may find the whole motif at only some widths, and in frames that suit the half.
    is_far_better = top.evidence > 2 * max(origin.evidence, state.settings.clear_evidence)
    if is_far_better and has_stayed_with(top, origin) and is_enriched(top):
        fits, net = (widths := Widths(state, origin := top)).fitted()
    if (chosen := best_sound(fits, net, origin, is_enriched, has_values=state.has_values)) is None:
        chosen = int(net.argmax())
        if origin.width in state.widths:  # The proposal stands as it is.
            fits[chosen := state.widths.index(origin.width)] = origin
    net[net > net[chosen]] = net.min() - 1
    finding = Finding(fits, net, widths.scored(fits[int(net.argmax())]), proposal.log_p or 0.0)
    return _for_numbers(widths, state.pool, finding) if isinstance(state.pool, ValuePool) else (finding, widths)


def _for_numbers(widths: Widths, pool: ValuePool, finding: Finding) -> tuple[Finding, Widths]:
    """Add the effect. Take the widths of a tuned matrix in place of EM's, if it earns the weights that were fitted."""
    fit, state, scores = finding.best.fit, widths.state, None
    if (nats := -pool.log_p(fit.matrix, fit.sites)) > state.settings.tuned_nats:
        tuning = Tuning(pool, fit, state.shared.counter.frequencies, state.settings)
        scores = tuning.scores
        if frames := tuning.frames(state.widths, nats):
            fits, net = frames
            widths = Widths(state, best := fits[int(net.argmax())])
            finding = finding._replace(fits=fits, net_evidences=net, best=widths.scored(best))
    return finding._replace(effect=pool.effect(finding.best.fit.matrix, fit.sites), scores=scores), widths


def labelled(state: State, finding: Finding) -> Finding:
    """Say whether a motif is a microsatellite, and how far beyond it the sites are alike."""
    best, shared = finding.best, state.shared
    odds = site_odds(best.fit.matrix, shared.counter.frequencies)
    if not len((sites := sites_at(shared.counter.cleaned, odds, best.calling.cutoffs)).starts):
        return finding
    if unit := repeats.repeat_unit(shared.cleaned.sequences, sites, best.fit.matrix):
        return finding._replace(repeat=repeats.MICROSATELLITE, unit=unit)
    # What was hidden beside the sites as a copy shows a repeat.
    extent = repeats.extent(shared.cleaned.with_copies, sites, best.fit.width)
    is_repeat = extent.is_repeat(best.fit.width, state.options.max_width)
    return finding._replace(repeat=repeats.LONG_REPEAT if is_repeat else None, extent=extent)


def is_form_of(state: State, matrix: Probabilities, motif: Probabilities) -> bool:
    """Tell whether `matrix` is a form or a part of a `motif`."""
    settings, strands = state.settings, state.strands
    return (
        similarity(matrix, motif, strands) >= settings.same_motif
        or similarity_within(matrix, motif, strands) >= settings.part_of_motif
    )


def mask_of(state: State, fit: Fit, cutoff: float = math.inf, spared: Sequence[Fit] = ()) -> Mask:
    """Mask the windows that may well be sites of a model or reach `cutoff`, unless one of `spared` fits better."""
    odds, *others = (site_odds(one.matrix, state.shared.counter.frequencies) for one in (fit, *spared))
    rate = max(fit.sites, 1.0) / (state.strands * len(state.sequences.codes))
    likely = min(math.log2(state.settings.masked_odds / rate), float(odds.max(1).sum()) - 1e-3)
    return Mask(odds, min(likely, cutoff), spared=tuple(others))


def oriented(counter: SiteCounter, finding: Finding) -> Finding:
    """Turn a motif to the strand on which it is shown."""
    best = finding.best
    sites = sites_at(counter.input, site_odds(best.fit.matrix, counter.frequencies), best.calling.cutoffs)
    if counter.input.strands == 1 or not needs_turning(best.fit, sites.reverse):
        return finding
    return finding._replace(fits=[one.turned() for one in finding.fits], best=best._replace(fit=best.fit.turned()))


def reported_sites(counter: SiteCounter, fit: Fit, calling: Calling) -> Sites:
    """Apply a model's cut-offs to the sequences as they were given."""
    return calling.sites(sites_at(counter.input, site_odds(fit.matrix, counter.frequencies), calling.cutoffs))
