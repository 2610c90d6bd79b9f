"""The one test: does a score tell the input from the control, beyond what the covariates do?

The label is regressed logistically on the covariates. A score, less what they explain of it, is then added as one more
term.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels.logistic import SETTLED, STEPS, add_multiples, dots, fit_slopes, padded
from motifdask.methods.settings import Settings

_CURVATURE_ROWS = 8000
"""Sequences from which the curvature is estimated. It steers the fit, and does not decide where that ends."""
_NORMAL_BELOW = 1.5
"""Standard deviations up to which the normal curve is as good as the saddlepoint."""


class Tested(NamedTuple):
    """Parallel arrays, one item a score."""

    log_p: Array  # natural, and one-sided: the input scores higher
    effect: Array  # the log odds ratio of being input, for one standard deviation of the score


class Regression(NamedTuple):
    """The fit of the labels to the covariates alone. Arrays of sequences are `padded`, but for `chances`."""

    labels: Array  # float32 (sequences): 1 for the input
    design: Array  # float32 (terms, sequences), of which the first is constant
    coefficients: Array
    log_odds: Array  # float32 (sequences): of being input
    weights: Array  # float32 (sequences): the variances of the labels
    chances: Array  # float32 (sequences)
    inverse: Array  # (terms, terms): of the curvature
    log_likelihood: float

    @classmethod
    def chosen(cls, labels: Array, covariates: Array, tiers: Sequence[int], settings: Settings) -> Self:
        """Fit the first so many `covariates` (terms, sequences) for each of `tiers`, and keep the best fit."""
        share = (labels.sum() + 0.5) / (len(labels) + 1)
        fits = [cls.fitted(labels, covariates[: tiers[0]], np.array([math.log(share / (1 - share))]), settings)]
        for size in tiers[1:]:
            fits.append(cls.fitted(labels, covariates[:size], fits[-1].coefficients, settings))
        return max(fits, key=lambda one: one.log_likelihood - settings.term_cost * len(one.design))

    @classmethod
    def fitted(cls, labels: Array, covariates: Array, start: Array, settings: Settings) -> Self:
        """Fit all `covariates` with a ridge, from coefficients that `start` the list."""
        size, ones = len(labels), padded(np.ones(len(labels)))
        design = np.zeros((len(covariates) + 1, len(ones)), np.float32)
        design[0], design[1:, :size] = ones, covariates - covariates.mean(1, keepdims=True)
        design[1:] /= (np.sqrt(np.einsum("kn,kn->k", design[1:], design[1:]) / size) + 1e-3)[:, None]
        ridge, labels = np.full(len(design), settings.ridge), padded(labels)
        coefficients, ridge[0] = np.zeros(len(design)), 1e-3
        coefficients[: len(start)] = start
        stride, step, reached = size // _CURVATURE_ROWS + 1, np.zeros(len(design)), -math.inf
        sample = padded(design[:, :size:stride]) if stride > 1 else design
        for _ in range(STEPS):
            log_odds = np.zeros_like(labels)
            add_multiples((coefficients + step).astype(np.float32)[None], design, log_odds[None])
            value = _log_likelihood(labels[:size], log_odds[:size]) - ridge @ (coefficients + step) ** 2 / 2
            if value < reached - SETTLED:
                step /= 2
                continue
            coefficients, reached, fitted, chances = coefficients + step, value, log_odds, _chances(log_odds)
            curvature = stride * dots(sample, sample, padded((chances * (1 - chances))[:size:stride]))
            inverse = np.linalg.inv(curvature + np.diag(ridge))
            slope = dots(ones[None], design, labels - chances)[0] - ridge * coefficients
            if slope @ (step := inverse @ slope) < SETTLED:
                break
        # A sequence that the covariates put firmly on the wrong side would make any score of its own significant.
        fitted = np.where(labels > 0, np.maximum(fitted, -settings.most_loss), np.minimum(fitted, settings.most_loss))
        chances, likelihood = _chances(fitted), _log_likelihood(labels[:size], fitted[:size])
        return cls(labels, design, coefficients, fitted, chances * (1 - chances), chances[:size], inverse, likelihood)

    def test(self, scores: Array) -> Tested:
        """Test each row of `scores` (scores, sequences), by the saddlepoint formula of Barndorff-Nielsen (1986)."""
        rest, found = padded(scores), np.empty((len(scores), 4))
        explained = np.einsum("mk,kj->mj", dots(rest, self.design, self.weights), self.inverse)
        add_multiples(-explained.astype(np.float32), self.design, rest)
        fit_slopes(rest, self.labels, self.log_odds, _NORMAL_BELOW, found)
        means, squares = (one / scores.shape[1] for one in (scores.sum(1), np.einsum("mn,mn->m", scores, scores)))
        spreads = np.sqrt(np.maximum(squares - means**2, 0))
        return Tested(np.array([_log_p(*one) for one in found.tolist()]), found[:, 1] * spreads)


def _log_p(deviations: float, slope: float, gain: float, curvature: float) -> float:
    if deviations <= _NORMAL_BELOW:
        return _log_tail(deviations)
    root = math.sqrt(2 * max(gain, 0.01))
    corrected = root + math.log(max(slope * math.sqrt(curvature) / root, 1e-9)) / root
    # Where a score parts the sets outright the formula fails, and Chernoff's bound is nearly exact.
    return min(_log_tail(corrected), -max(gain, 0.0))


def products(rows: Array, weights: Array) -> Array:
    """Give the weighted sum of products of each pair of `rows`, in double precision: `dots` is single."""
    upper = np.zeros((len(rows), len(rows)))
    for at in range(0, len(rows), 8):  # The result is symmetric, so little more than half is computed.
        upper[at : at + 8, at:] = np.einsum("in,jn->ij", rows[at : at + 8] * weights, rows[at:])
    return np.triu(upper) + np.triu(upper, 1).T


def _chances(log_odds: Array) -> Array:
    chances: Array = 1 / (1 + np.exp(np.minimum(-log_odds, 60)))
    return chances


def _log_likelihood(labels: Array, log_odds: Array) -> float:
    against = (1 - 2 * labels) * log_odds
    return -float((np.maximum(against, 0) + np.log(1 + np.exp(-np.minimum(np.abs(against), 60)))).sum(dtype=float))


def log_normal_tail(deviations: Array) -> Array:
    """Give the log of the chance that a standard normal variable exceeds each."""
    return np.array([_log_tail(z) for z in deviations.tolist()])


def _log_tail(z: float) -> float:
    return math.log(math.erfc(z / math.sqrt(2)) / 2) if z < 30 else -z * z / 2 - math.log(z * math.sqrt(math.tau))
