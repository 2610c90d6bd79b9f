"""One motif at every width: each model with its sites, and with the figures by which widths are compared."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import LogOdds, pattern
from motifdask.core.sequences import Sequences
from motifdask.core.sites import Sites
from motifdask.kernels.cutoffs import score_sites
from motifdask.methods.compare.likeness import SAME_MOTIF, either_within
from motifdask.methods.discovery import search
from motifdask.methods.discovery.prepared import Prepared
from motifdask.methods.discovery.width import EValues, bic
from motifdask.methods.fitting.em import Fit, Fitter
from motifdask.methods.scanning.best_hits import BestHits, Scanner
from motifdask.methods.scanning.cutoffs import Cutoffs, is_best, matching_cutoffs, passing, site_odds, sites_at
from motifdask.methods.significance.judge import Figures
from motifdask.methods.significance.pool import Cover, Pool

_COLUMN_COSTS = ((0.012, 15), (0.05, 60))
"""Nats that a column must earn for each site beyond the first so many. More trims real weak flanks; less keeps the
faint bias of the bases around hundreds of sites, and fuses neighbouring motifs."""
_MOST_COST = 0.2
"""But no more than this share of what the motif's own columns earn, or a faint motif would be trimmed to nothing."""
_MOST_CONTROLS, _LEAST_FOLD = 0.4, 1.5
"""EM may give nearly every peak a site of a short motif. If a larger share of the controls would have one too, or the
fold is less, the cut-off is raised to where it tells them apart best. Stricter drops more true weak sites."""
_FEWEST_PIECES = 5000
"""Of input and control together, in which widths are compared: exact figures for widths not chosen, against time."""
_LEAST_ENRICHED = 0.5
"""The share of the best width's log p-value that a chosen one must have. More lets the control's noise set the width;
less lets a width win that only fits the input's composition."""
_PADDING = "NN"
"""An end that anyone would trim from a motif with plenty of sites. A shorter one would trim real weak columns."""
_ANY_SCORE = -200.0


class Candidate(NamedTuple):
    """The model of one width. Its evidence and expected sites are scaled up from the level that it was fitted on."""

    fit: Fit
    sites: Sites  # in all the sequences, copies too
    cutoffs: Cutoffs
    figures: Figures
    windows: float  # in an average sequence
    predicted_sites: int
    log_likelihood: float
    bic: float
    log10_evalue: float


class _View(NamedTuple):
    """The part of a dataset in which a motif's sites are chosen and weighed."""

    sequences: Sequences
    scanner: Scanner
    pool: Pool
    is_all: bool  # positions are those of the input


def _view(prepared: Prepared, fitter: Fitter) -> _View:
    whole, sequences = prepared.whole_scanner, fitter.sequences
    same = np.array_equal(sequences.codes, whole.sequences.codes)
    scanner = whole if same else Scanner(sequences, prepared.options.strand_count)
    return _View(sequences, scanner, prepared.judge.pool, len(sequences.codes) == len(whole.sequences.codes))


def fit_candidates(prepared: Prepared, origin: Fit, level: int, widths: Sequence[int]) -> list[Candidate]:
    """Fit and score some widths on one level."""
    # The first motif of a peak set is so common that the background would learn it.
    fitter = prepared.fitter(level) if prepared.covers else prepared.levels.fitter(level, tempered=True)
    options, share = prepared.options, prepared.levels.share(level)
    one_each = options.model in ("zoops", "oops")
    evalues = EValues(fitter.sequences.lengths, prepared.frequencies, options.strand_count, one_each=one_each)
    fitter = fitter.around(origin, prepared.widths[-1])
    view = _view(prepared, fitter)
    view = view._replace(pool=view.pool.narrowed(origin.matrix, max(_FEWEST_PIECES, round(4 * origin.sites / share))))
    candidates = []
    for fit in search.fit_widths(fitter, origin, widths, prepared.widths[-1]):
        likely, (predicted, likelihood) = fitter.sites(fit), fitter.classify(fit)
        windows = float(fitter.scratch.windows.mean())
        evalue = evalues.log10(fitter.count(likely, fit.width))
        selectors = predicted, likelihood, bic(likelihood, predicted, fit.width), evalue
        whole = fit._replace(sites=fit.sites / share, evidence=fit.evidence / share)
        sites, cutoffs, figures = _called(prepared, view, fit, likely)
        candidates.append(Candidate(whole, sites, cutoffs, figures, windows, *selectors))
    return candidates


def called(prepared: Prepared, fit: Fit, likely: Sites, level: int) -> tuple[Sites, Cutoffs, Figures]:
    """Find the cut-offs that give most nearly the `likely` sites of one level, and apply them to all the sequences."""
    return _called(prepared, _view(prepared, prepared.fitter(level)), fit, likely)


def _called(prepared: Prepared, view: _View, fit: Fit, likely: Sites) -> tuple[Sites, Cutoffs, Figures]:
    odds, model, whole = site_odds(fit.matrix, prepared.frequencies), prepared.options.model, prepared.whole_scanner
    scores = _scores(view, odds, likely)
    cutoffs, hits = _cutoffs(view, model, odds, likely, scores)
    hits = passing(hits, cutoffs) if view.scanner is whole else sites_at(whole, odds, cutoffs)
    if model == "oops":
        cutoffs = cutoffs._replace(best=float(hits.scores.min()) - 1e-4)
    figures = prepared.judge.figures(odds, cutoffs.best, view.pool)
    if prepared.has_many and model != "oops" and cutoffs.best < figures.telling < hits.scores.max(initial=-math.inf):
        share = np.count_nonzero(is_best(hits)) / len(prepared.sequences) * figures.control_factor
        if share > _MOST_CONTROLS or figures.fold < _LEAST_FOLD:
            cutoffs = Cutoffs(figures.telling, max(figures.telling, cutoffs.further))
            hits, figures = passing(hits, cutoffs), prepared.judge.figures(odds, cutoffs.best, view.pool)
    chances = np.zeros(len(hits.starts))
    if len(likely.starts):
        # A site that EM did not see gets the probability of those that score like it.
        chances = np.interp(hits.scores, np.sort(scores), np.sort(likely.probabilities))
        at = np.searchsorted(likely.starts, hits.starts).clip(max=len(likely.starts) - 1)
        chances = np.where((likely.starts[at] == hits.starts) & view.is_all, likely.probabilities[at], chances)
    return (
        Sites(hits.starts, hits.reverse, hits.scores.astype(np.float32), chances.astype(np.float32)),
        cutoffs,
        figures,
    )


def cover_of(prepared: Prepared, fit: Fit, level: int) -> Cover:
    """Say what to hide of a model that was fitted on one level."""
    odds, fitter = site_odds(fit.matrix, prepared.frequencies), prepared.fitter(level).around(fit, fit.width)
    likely, view = fitter.sites(fit), _view(prepared, fitter)
    hits = _cutoffs(view, prepared.options.model, odds, likely, _scores(view, odds, likely))[1]
    return Cover(odds, matching_cutoffs(hits, np.isin(hits.starts, likely.starts)).best)


def _scores(view: _View, odds: LogOdds, sites: Sites) -> Array:
    scores = np.empty(len(sites.starts))
    score_sites(view.sequences.codes, sites.starts, sites.reverse, np.ascontiguousarray(odds, np.float64), scores)
    return scores


def _cutoffs(view: _View, model: str, odds: LogOdds, likely: Sites, scores: Array) -> tuple[Cutoffs, BestHits]:
    """Give the cut-offs for `likely` sites with these `scores`, and the windows they were chosen among."""
    if model == "oops" or not len(likely.starts):
        hits = view.scanner.above(odds, _ANY_SCORE)
        best = _ANY_SCORE if model == "oops" else float(hits.scores.max(initial=_ANY_SCORE)) - 1e-4
        return Cutoffs(best, math.inf), hits
    hits = view.scanner.above(odds, scores.min() - 1e-3)
    at = np.searchsorted(likely.starts, hits.starts).clip(max=len(likely.starts) - 1)
    cutoffs = matching_cutoffs(hits, likely.starts[at] == hits.starts)
    return (cutoffs._replace(further=math.inf) if model == "zoops" else cutoffs), hits


def net_evidences(candidates: Sequence[Candidate], origin: Fit, *, has_control: bool) -> Array:
    """Give each width's evidence less a cost for each column that grows with the number of sites.

    Hundreds of sites make the faintest bias of their flanks count, which no one would call motif. And where sites stand
    at one place, a wider model gains only by leaving fewer windows to choose from: that gain is taken back.
    A width at which EM has left `origin` for another motif, that is padded, or that a control shows to be far less
    enriched than another width, is put last if it would win.
    """
    evidence, widths, windows = np.array([(one.fit.evidence, one.fit.width, one.windows) for one in candidates]).T
    sites = candidates[int(evidence.argmax())].fit.sites
    cost = sum(nats * max(sites - free, 0) for nats, free in _COLUMN_COSTS)
    cost = min(cost, _MOST_COST * max((evidence / widths).max(), 0.0))
    net: Array = evidence - cost * widths + max(sites - _COLUMN_COSTS[0][1], 0) * np.log(windows / windows[0])
    least = _LEAST_ENRICHED * min(one.figures.nominal for one in candidates) if has_control else math.inf

    def is_sound(one: Candidate) -> bool:
        ends = pattern(one.fit.matrix) if sites >= search.PLENTY else ""
        padded = ends.startswith(_PADDING) or ends.endswith(_PADDING)
        return (
            not padded and one.figures.nominal <= least and either_within(origin.matrix, one.fit.matrix) >= SAME_MOTIF
        )

    order = np.argsort(-net, kind="stable")
    if place := next((place for place, k in enumerate(order) if is_sound(candidates[k])), 0):
        net[order[:place]] = net.min() - 1
    return net
