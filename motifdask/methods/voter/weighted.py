"""The default vote: models are weighed by their evidence and by the finders' agreement, and averaged."""

from collections.abc import Sequence

import numpy as np

from motifdask.core import matrices
from motifdask.core.arrays import Array
from motifdask.core.matrices import Probabilities
from motifdask.core.sequences import UNKNOWN, Sequences
from motifdask.core.sites import Sites
from motifdask.methods.align import count_bases, read_sites
from motifdask.methods.discovery.search import merit
from motifdask.methods.finders.search import Search
from motifdask.methods.positions.preference import placing
from motifdask.methods.voter.ballots import Ballot, site_overlaps
from motifdask.methods.voter.models import Model, start_from

_AGREEMENT = 0.5
"""Nats gained from a finder whose first motif has exactly a model's sites: the finders' say against the evidence's."""
_CHANCE = -8.0
"""About the evidence of a model fitted to nothing. Lower punishes sites in repeats harder, true ones too."""
_AVERAGING_TEMPERATURE = 2.0
"""The evidence overstates its case. Hotter hedges between the forms of the winner; colder trusts the best."""
_RELATED = 0.15
"""Models that overlap the central one this much are forms of it. Lower averages more, and mixes in other motifs."""
_ENOUGH = 0.5
"""The share of the peak coverage that a column needs: chance flanks against weak true ones."""
_LIKELY = 0.3
"""The same for a site: precision against recall."""
_FLANK, _ALIKE, _COMPARED = 25, 17, 60
"""A site lies in a repeat if 17 of 25 bases beside it match those beside another of up to 60 sites.

Fewer matches catch older repeats, and more true sites by chance; more sites take longer.
"""


def weigh(sequences: Sequences, models: Sequence[Model], ballots: Sequence[Ballot]) -> tuple[Array, int]:
    """Give the weights of the models that resemble the central one, which is closest to all, and its number."""
    covers = [model.bases for model in models]
    overlap = site_overlaps(covers, [ballot.bases for ballot in ballots])
    finders, ranks = np.array([ballot.finder for ballot in ballots]), np.array([ballot.rank for ballot in ballots])
    agreement = sum((overlap / ranks)[:, finders == name].max(1) for name in np.unique(finders))
    merits = np.array([_merit(sequences, model) for model in models]) + _AGREEMENT * agreement
    merits -= merits.max()
    likely = np.flatnonzero(merits > -10)
    kinship = site_overlaps([covers[k] for k in likely], covers)
    closest = (kinship * np.exp(merits)).sum(1).argmax()
    weights = np.exp(merits / _AVERAGING_TEMPERATURE) * (
        (kinship[closest] > _RELATED) | (np.arange(len(models)) == likely[closest])
    )
    return weights / weights.sum(), int(likely[closest])


def _merit(sequences: Sequences, model: Model) -> float:
    """Rank a model as `discover` does, but for where its sites stand and whether they lie in long repeats."""
    width = model.fit.width
    room = np.repeat(sequences.bounds[1:], sequences.lengths + 1) - np.arange(len(sequences.codes)) > width
    evidence = model.fit.evidence + placing(sequences, model.sites, room, None)
    if evidence > _CHANCE:
        evidence -= (evidence - _CHANCE) * in_repeats(sequences.codes, model)
    return merit(model.fit._replace(evidence=evidence), len(sequences))


def in_repeats(codes: Array, model: Model) -> float:
    """Give the share of a model's sites that resemble another far beyond the motif, as pieces of a transposon do."""
    sites, width = model.sites, model.fit.width
    if len(sites.starts) < 2:
        return 0.0
    reach, step = _FLANK + max(20 - width, 0) // 2, -(-len(sites.starts) // _COMPARED)
    words = read_sites(codes, sites.starts[::step] - reach, sites.reverse[::step], width + 2 * reach)
    flanks = np.eye(5, 4, dtype=np.float32)[np.stack([words[:, :_FLANK], words[:, -_FLANK:]])].reshape(
        2, len(words), -1
    )
    matches = (flanks @ flanks.transpose(0, 2, 1)).max(0)
    np.fill_diagonal(matches, 0)
    return float((matches.max(1) >= _ALIKE).mean())


def average(current: Search, models: Sequence[Model], weights: Array, centre: Model) -> Model:
    """Average the models base by base, and give the frame and the sites that enough of their weight covers."""
    codes = current.caller.sequences.codes
    chances = np.zeros(len(codes))
    for k in np.flatnonzero(weights > 1e-4).tolist():
        chances[models[k].bases] += weights[k] * np.repeat(models[k].sites.probabilities, models[k].fit.width)
    if not len(centre.sites.starts):
        return centre
    left, right = _margins(chances, centre, current.widths)
    width, (starts, reverse, *_) = centre.fit.width + left + right, centre.sites
    fit = centre.fit
    if left or right:
        counts = count_bases(codes, starts - np.where(reverse, right, left), reverse, width)
        start = start_from(matrices.to_probabilities(counts, 0.01), len(starts), current)
        (fit,) = current.fitter().improve(
            [start._replace(palindrome=fit.palindrome, period=fit.period * (fit.period < width))], 1
        )
    sites = _sites(current, chances, fit.matrix)
    return Model(fit, sites) if len(sites.starts) > 1 else centre


def _margins(chances: Array, centre: Model, widths: range) -> tuple[int, int]:
    """Give the columns to add on each side of the central model; they may be negative."""
    width, sites, reach = centre.fit.width, centre.sites, widths[-1]
    around = chances.take(sites.starts[:, None] + np.arange(-reach, width + reach), mode="clip")
    profile = np.where(sites.reverse[:, None], around[:, ::-1], around).sum(0)
    if centre.fit.palindrome:
        profile = profile + profile[::-1]
    peak = reach + int(profile[reach:-reach].argmax())
    low = np.flatnonzero(np.r_[True, profile < _ENOUGH * profile[peak], True]) - 1
    first, stop = int(low[low < peak][-1]) + 1, int(low[low > peak][0])
    left, right = reach - first, stop - reach - width
    return (left, right) if stop - first in widths and (left == right or not centre.fit.palindrome) else (0, 0)


def _sites(current: Search, chances: Array, matrix: Probabilities) -> Sites:
    """Of the windows that are covered enough, take those that fit the matrix best and do not overlap."""
    codes, width = current.caller.sequences.codes, len(matrix)
    covered, unknown = (np.cumsum(np.r_[0, values]) for values in (chances, codes == UNKNOWN))
    means = (covered[width:] - covered[:-width]) / width
    starts = np.flatnonzero((means >= _LIKELY * means.max()) & (unknown[width:] == unknown[:-width]))
    odds = matrices.to_log_odds(matrix, current.frequencies)
    strands = [odds, matrices.reverse_complement(odds)][: current.options.strand_count]
    words = codes[starts[:, None] + np.arange(width)]
    scores = np.array([one[np.arange(width), words].sum(1) for one in strands]).round(6)
    taken, chosen = np.zeros(len(codes), bool), []
    for k in np.argsort(-scores.max(0), kind="stable"):
        if not (taken[starts[k]] or taken[starts[k] + width - 1]):
            taken[starts[k] : starts[k] + width] = True
            chosen.append(k)
    kept = np.sort(np.array(chosen, int))
    return Sites(
        starts[kept], scores[:, kept].argmax(0) > 0, scores[:, kept].max(0), np.minimum(means[starts[kept]], 1)
    )
