"""The search for one motif at every width.

Seeds of a few widths each give some promising models (`explore`). Those move to the width, phase
and symmetry that their sites suggest. The best few then start EM at every width (`fit_widths`).
"""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels.seeds import MAX_SEED_WIDTH
from motifdask.methods.em import Fit, Fitter, new_models, unpack
from motifdask.methods.seeding import rank_seeds

_BAND = 1.4
_STARTS = 96
_PALINDROME_STARTS = 32
_CONVERGED = 16
_RESHAPED = 4
_FAMILIES = 3
_BEHIND = 8.0
"""A motif this many nats behind the best is not fitted at every width."""


def seed_widths(low: int, high: int) -> list[int]:
    """Spread the widths at which to seed over a range, about 40 % apart."""
    low, high = min(low, MAX_SEED_WIDTH), min(high, MAX_SEED_WIDTH)
    bands = max(math.ceil(math.log(high / low) / math.log(_BAND)), 1)
    return sorted({round(low * (high / low) ** ((band + 0.5) / bands)) for band in range(bands)})


def explore(fitter: Fitter, centres: Array, width: int, low: int, high: int) -> list[Fit]:
    """Find distinct motifs of `low` to `high` columns from the seeds of one `width`."""
    starts, scores = rank_seeds(fitter, centres, width)
    if not len(starts):
        return []
    order = starts[np.argsort(-scores, kind="stable")]
    fits = _try_seeds(fitter, order[:_STARTS], width, False, _CONVERGED)
    if fitter.palindromes:
        for parity in (width, width + 1 if width < high else width - 1):
            symmetric = _symmetric_seeds(fitter, starts, scores, parity)
            fits += _try_seeds(fitter, symmetric, parity, True, _CONVERGED // 4)
    return [reshape(fitter, fit, low, high) for fit in distinct(fits, _RESHAPED)]


def _symmetric_seeds(fitter: Fitter, starts: Array, scores: Array, width: int) -> Array:
    codes = fitter.text.codes
    pairs = sum((codes[starts + j] + codes[starts + width - 1 - j] == 3).view(np.uint8) for j in range(width // 2))
    order = starts[np.argsort(-(scores + 1.0 * pairs), kind="stable")]
    best: Array = order[fitter.text.room[order] >= width][:_PALINDROME_STARTS]
    return best


def _try_seeds(fitter: Fitter, starts: Array, width: int, palindrome: bool, keep: int) -> list[Fit]:
    """Give each seed a few cheap iterations, and converge the best."""
    if not len(starts):
        return []
    models = new_models([width] * len(starts))
    models.counts[:, : 4 * width] = fitter.text.one_hot[4 * starts[:, None] + np.arange(4 * width)]
    models.palindromes[:], models.sites[:] = palindrome, 0.7 * len(fitter.sequences)
    fitter.improve_batch(models, 3, quick=3, negligible=0.02)
    best = [unpack(models, m) for m in np.argsort(-models.evidence, kind="stable")[:keep]]
    return fitter.improve(best, 12, tolerance=0.1)


def reshape(fitter: Fitter, fit: Fit, low: int, high: int) -> Fit:
    """Move a model to better frames until none improves it. The result's width is in range."""
    if not low <= fit.width <= high:
        fit = fit._replace(evidence=-math.inf)
    for _ in range(4):
        frames = fitter.frames(fit, high)
        widths = frames.scores[:, low:].argmax(1) + low
        starts = [frames.start(w, bool(k)) for k, w in enumerate(widths) if frames.scores[k, w] > -math.inf]
        best = max(fitter.improve(starts, 10, tolerance=0.1), key=lambda fit: fit.evidence)
        if best.evidence < fit.evidence + 0.3:
            return best if best.evidence > fit.evidence else fit
        fit = best
    return fit


def distinct(fits: Iterable[Fit], limit: int) -> list[Fit]:
    """Keep the best `limit` models, less those that converged to the same place as a better one."""
    kept: list[Fit] = []
    for fit in sorted(fits, key=lambda fit: -fit.evidence):
        if not any(_alike(fit, other) for other in kept):
            kept.append(fit)
            if len(kept) == limit:
                break
    return kept


def _alike(first: Fit, second: Fit) -> bool:
    if first.width != second.width or first.palindrome != second.palindrome:
        return False
    gaps = (np.abs(first.matrix - other).sum() for other in (second.matrix, second.matrix[::-1, ::-1]))
    return bool(min(gaps) < 0.25 * first.width)


def leaders(fits: Iterable[Fit]) -> list[Fit]:
    """Pick the models that are worth fitting at every width."""
    best = distinct(fits, _FAMILIES)
    return [fit for fit in best if fit.evidence >= best[0].evidence - _BEHIND]


def fit_widths(fitter: Fitter, origins: Sequence[Fit], widths: Sequence[int], high: int) -> list[Fit]:
    """Fit each of `widths`, starting from the best frames around the sites of `origins`."""
    around = [fitter.frames(origin, high) for origin in origins]
    result = []
    for width in widths:
        starts = [origin for origin in origins if origin.width == width]
        for frames in around:
            guesses = frames.scores[:, width]
            starts += [frames.start(width, bool(k)) for k in (0, 1) if guesses[k] > guesses.max() - _BEHIND]
        best = max(fitter.improve(starts, 4, tolerance=0.1), key=lambda fit: fit.evidence)
        result += fitter.improve([best], 30, tolerance=0.02, negligible=0.0005)
    return result
