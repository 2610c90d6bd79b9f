"""Two like motifs that EM has taken for one, as it does the sites of AP-1 and CRE."""

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import Counts
from motifdask.methods.cleaning.repeats import read_around
from motifdask.methods.compare.likeness import similarity
from motifdask.methods.fitting.em import Fit, Start
from motifdask.methods.search.state import State

_STARTS, _STEPS = 4, 10


def split(state: State, fit: Fit) -> tuple[Fit, Fit] | None:
    """Give two unlike models, the commoner first, if a mixture of them fits the sites of `fit` much better."""
    level = state.subsamples.holding(fit.sites, state.settings.sites_to_fit)
    fitter, share = state.fitter(level), state.subsamples.share(level)
    sites = fitter.sites(fit.scaled(share))
    flank = min(state.settings.split_flank, (state.widths[-1] - fit.width) // 2)
    if (
        len(sites.starts) <= state.settings.split_column * fit.width
    ):  # Even a nat for each would not pay for the columns.
        return None
    words = read_around(fitter.sequences, sites, fit.width, flank)
    bases = np.where(words[:, :, None] > 3, 0.25, words[:, :, None] == np.arange(4)).reshape(len(words), -1)
    gain, members = max((_mixture(bases, bases[:, k]) for k in _likely_differences(bases)), key=lambda one: one[0])
    if gain < state.settings.split_gain * len(words) + state.settings.split_column * words.shape[1]:
        return None
    parts = sorted((members, 1 - members), key=lambda one: -one.sum())
    counts = [Counts(np.einsum("s,sc->c", one, bases).reshape(-1, 4).astype(np.float32)) for one in parts]
    first, second = fitter.improve(
        [Start(one, 0, fit.sites * part.mean()) for one, part in zip(counts, parts, strict=True)], 0
    )
    if similarity(first.matrix, second.matrix, state.strands) >= state.settings.same_motif:
        return None
    return first, second


def _likely_differences(bases: Array) -> list[int]:
    """List the cells of the matrix that go together most with those of other columns."""
    centred, width = bases - bases.mean(0), bases.shape[1] // 4
    squares = np.einsum("si,sj->ij", centred, centred) ** 2 * (1 - np.kron(np.eye(width), np.ones((4, 4))))
    cells: list[int] = np.argsort(-squares.sum(1), kind="stable")[:_STARTS].tolist()
    return cells


def _mixture(bases: Array, members: Array) -> tuple[float, Array]:
    """Fit two matrices by EM. Gives the log-likelihood gained over one, and each site's chance to be of the first."""
    for _ in range(_STEPS):
        first, second = _log_likelihoods(bases, members), _log_likelihoods(bases, 1 - members)
        members = np.exp(first - (either := np.logaddexp(first, second)))
    return float((either - _log_likelihoods(bases, np.ones(len(bases)))).sum()), members


def _log_likelihoods(bases: Array, weights: Array) -> Array:
    logs = np.log((np.einsum("s,sc->c", weights, bases) + 0.25) / (weights.sum() + 1))
    values: Array = np.einsum("sc,c->s", bases, logs) + np.log(weights.mean() + 1e-9)
    return values
