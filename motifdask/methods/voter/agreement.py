"""Stages 2 and 3 of the default vote: accept the sites that enough weight covers, align them, and count a matrix."""

from collections.abc import Sequence

import numpy as np

from motifdask.core import matrices
from motifdask.core.arrays import Array
from motifdask.core.options.vote import VoteOptions
from motifdask.core.sequences import UNKNOWN
from motifdask.core.sites import Sites
from motifdask.methods.align import count_bases, read_sites
from motifdask.methods.finders.layout import Layout
from motifdask.methods.fitting.em import Fit, Start
from motifdask.methods.fitting.explore import needs_turning, plausibility
from motifdask.methods.scoring.sites import site_odds
from motifdask.methods.voter.ballots import Ballot, site_overlaps
from motifdask.methods.voter.models import Model

RELATED = 0.15
"""Motifs whose sites overlap this much are forms of one. Lower hears more voices, and mixes in other motifs."""
RANKS = 6
"""Motifs of each finder that count as its agreement. More hear a finder that ranks badly, and more chance overlaps."""
_VOICE = 0.2
"""The weight of one finder, where the polished model has 1. More gains what EM misses, such as the
weak flanks of real motifs, and loses the faint sites that only EM sees."""
_TEMPERATURE = 3.0
"""The evidence overstates its case. Hotter hedges between the forms of the winner; colder trusts the best."""
_COLUMN, _SITE = 0.4, 0.35
"""The shares of the peak support that a column and a site need: precision against recall."""


def settle(
    layout: Layout, forms: Sequence[Model], others: Sequence[Model], ballots: Sequence[Ballot], options: VoteOptions
) -> Model | None:
    """Vote on the sites of a motif, unless it has too few.

    The polished model votes with its `forms` at every width and with those of `others` that are related, each by its
    evidence. Each finder votes with the one of its `ballots` that is closest to them.
    """
    if not (forms := [one for one in forms if len(one.sites.starts) > 1]):
        return None
    models, weights, centre = _weighed(forms, others, layout)
    support = np.zeros(len(layout.sequences.codes))
    for model, weight in zip(models, weights, strict=True):
        support[model.bases] += weight * model.sites.probabilities.repeat(model.fit.width)
    voices, voice = _voices(centre, ballots), options.agreement * _VOICE
    for bases in voices:
        support[bases] += voice
    support /= 1 + voice * len(voices) * (layout.sequences.codes != UNKNOWN)  # The finders did not look at copies.
    left, right = _margins(support, centre, layout.widths)
    width, (starts, reverse, *_) = centre.fit.width + left + right, centre.sites
    framed = centre.sites._replace(starts=starts - np.where(reverse, right, left))
    sites = _accepted(layout, support, _counted(layout, centre.fit, framed, width), framed.starts)
    if len(sites.starts) < 2:
        return None
    fit = _counted(layout, centre.fit, sites, width)
    if layout.state.strands == 2 and needs_turning(fit, sites.reverse):
        fit, sites = fit.turned(), sites._replace(reverse=~sites.reverse)
    words = read_sites(layout.given.codes, sites.starts, sites.reverse, width)
    scores = site_odds(fit.matrix, layout.frequencies)[np.arange(width), words].sum(1)
    return Model(fit._replace(evidence=layout.fitter.improve([fit], 1)[0].evidence), sites._replace(scores=scores))


def _weighed(forms: Sequence[Model], others: Sequence[Model], layout: Layout) -> tuple[list[Model], Array, Model]:
    """Give the models that count, their weights, and the central one, which is closest to all."""
    best = max(forms, key=lambda one: one.fit.evidence)
    overlaps = site_overlaps([best.bases], [best.bases, *(one.bases for one in others)])[0, 1:]
    related = {}
    for one, overlap in zip(others, overlaps, strict=True):
        if overlap > RELATED and len(one.sites.starts) > 1:
            related[one.fit.width, one.sites.starts.tobytes()] = one
    models = list((related | {(one.fit.width, one.sites.starts.tobytes()): one for one in forms}).values())
    scores = np.array([plausibility(one.fit, len(layout.sequences), layout.state.settings) for one in models])
    kept = np.flatnonzero(scores > scores.max() - 7 * _TEMPERATURE)
    models, scores = [models[k] for k in kept], scores[kept] - scores.max()
    covers, weights = [one.bases for one in models], np.exp(scores / _TEMPERATURE)
    return models, weights / weights.sum(), models[(site_overlaps(covers, covers) @ np.exp(scores)).argmax()]


def _voices(centre: Model, ballots: Sequence[Ballot]) -> list[Array]:
    """Give the bases of each finder's motif that is closest to the `centre`, if it is related at all."""
    heard = [one for one in ballots if one.rank <= RANKS]
    covers = [one.bases for one in heard]
    overlap = site_overlaps([centre.bases], [centre.bases, *covers])[0, 1:]
    closest = {heard[k].finder: covers[k] for k in np.argsort(overlap, kind="stable") if overlap[k] > RELATED}
    return list(closest.values())


def _margins(support: Array, centre: Model, widths: range) -> tuple[int, int]:
    """Give the columns to add on each side of the central model; they may be negative."""
    width, sites, reach = centre.fit.width, centre.sites, widths[-1]
    around = support.take(sites.starts[:, None] + np.arange(-reach, width + reach), mode="clip")
    profile = np.where(sites.reverse[:, None], around[:, ::-1], around).sum(0)
    if centre.fit.palindrome:
        profile = profile + profile[::-1]
    peak = reach + int(profile[reach:-reach].argmax())
    low = np.flatnonzero(np.r_[True, profile < _COLUMN * profile[peak], True]) - 1
    first, stop = int(low[low < peak][-1]) + 1, int(low[low > peak][0])
    left, right = reach - first, stop - reach - width
    return (left, right) if stop - first in widths and (left == right or not centre.fit.palindrome) else (0, 0)


def _counted(layout: Layout, like: Fit, sites: Sites, width: int) -> Fit:
    """Estimate a matrix with the symmetry of `like` from aligned `sites`. Those in copies do not count."""
    counts = count_bases(layout.sequences.codes, sites.starts, sites.reverse, width, sites.probabilities)
    tie = like.tie if like.palindrome or like.period < width <= 2 * like.period else 0
    size = min(float(counts.sum(1).max()), len(layout.sequences))
    return layout.fitter.improve([Start(matrices.Counts(counts.astype(np.float32)), tie, size)], 0)[0]


def _accepted(layout: Layout, support: Array, fit: Fit, sure: Array) -> Sites:
    """Of the windows with enough support, take those that fit the matrix best and do not overlap.

    If each sequence must have a site, the starts in `sure` need no support.
    """
    sequences, width, model = layout.given, fit.width, layout.state.options.model
    covered, unknown = (np.cumsum(np.r_[0, values]) for values in (support, sequences.codes == UNKNOWN))
    means = (covered[width:] - covered[:-width]) / width
    enough = (means >= _SITE * means.max()) | np.isin(np.arange(len(means)), sure if model == "oops" else [])
    starts = np.flatnonzero(enough & (unknown[width:] == unknown[:-width]))
    odds = site_odds(fit.matrix, layout.frequencies)
    strands = [odds, matrices.reverse_complement(odds)][: layout.state.options.strand_count]
    words = sequences.codes[starts[:, None] + np.arange(width)]
    scores = np.array([one[np.arange(width), words].sum(1) for one in strands]).round(6)
    taken, chosen, owners = np.zeros(len(sequences.codes), bool), [], sequences.owners(starts)
    for k in np.argsort(-scores.max(0), kind="stable"):
        if not (taken[starts[k]] or taken[starts[k] + width - 1]):
            alone = model in ("zoops", "oops")
            taken[
                slice(*(sequences.bounds[owners[k] : owners[k] + 2] if alone else (starts[k], starts[k] + width)))
            ] = True
            chosen.append(k)
    kept = np.sort(np.array(chosen, int))
    return Sites(
        starts[kept], scores[:, kept].argmax(0) > 0, scores[:, kept].max(0), np.minimum(means[starts[kept]], 1)
    )
