"""The one test: against the exact stratified test and scikit-learn, and its rate of false calls."""

import math

import numpy as np
import pytest
from scipy import stats
from sklearn.linear_model import LogisticRegression

from motifdask.methods.settings import DEFAULTS, Settings
from motifdask.methods.stats.fdr import q_values
from motifdask.methods.stats.regression import Regression
from tests.support import likely_counts


def fitted(labels, covariates, settings=DEFAULTS):
    return Regression.chosen(labels, np.asarray(covariates, np.float32), [len(covariates)], settings)


def test_the_fit_and_the_effect_are_scikit_learns():
    rng = np.random.default_rng(0)
    covariates, score = rng.normal(size=(3, 3000)), rng.normal(size=3000)
    labels = rng.random(3000) < 1 / (1 + np.exp(1 - covariates[0] + covariates[1] / 2 - 0.2 * score))
    ours = fitted(labels, covariates, Settings(ridge=1e-6, most_loss=50))
    theirs = LogisticRegression(C=1e9).fit(covariates.T, labels)
    assert ours.chances == pytest.approx(theirs.predict_proba(covariates.T)[:, 1], abs=2e-3)
    slope = LogisticRegression(C=1e9).fit(np.c_[covariates.T, score], labels).coef_[0, 3]
    assert ours.test(score[None]).effect[0] == pytest.approx(slope, rel=0.05)


@pytest.mark.parametrize("seed", range(12))
def test_the_far_tail_is_that_of_the_exact_stratified_test(seed):
    rng = np.random.default_rng(seed)
    strata = rng.integers(0, 4, 1500)
    labels = rng.random(1500) < np.array([0.08, 0.2, 0.35, 0.5])[strata]
    hits = rng.random(1500) < (0.01 + 0.02 * strata) * np.where(labels, 3 + seed / 2, 1)
    chances = np.ones(1)
    for inside in strata == np.arange(4)[:, None]:
        sizes = inside.sum(), labels[inside].sum(), hits[inside].sum()
        chances = np.convolve(chances, stats.hypergeom.pmf(np.arange(sizes[2] + 1), *sizes))
    # For counts, the saddlepoint gives the mid-p: it lies between the tails with and without the observed count.
    above, from_here = (math.log(chances[(hits & labels).sum() + k :].sum()) for k in (1, 0))
    ours = fitted(labels, strata == np.arange(1, 4)[:, None]).test(hits[None]).log_p[0]
    assert 1.02 * above <= ours <= 0.95 * from_here < -5


def test_a_score_that_parts_the_sets_is_no_more_significant_than_the_exact_test_says():
    labels = np.arange(2200) < 200
    for carriers in (2, 5, 20):
        ours = fitted(labels, np.zeros((1, 2200))).test((np.arange(2200) < carriers)[None]).log_p[0]
        assert ours == pytest.approx(stats.hypergeom.logsf(carriers - 1, 2200, 200, carriers), rel=0.05, abs=1)


@pytest.mark.parametrize(("count", "share"), [(60, 0.5), (400, 0.5), (2000, 0.09)])
@pytest.mark.parametrize("level", [0.05, 0.005])
def test_scores_that_follow_only_a_covariate_are_called_at_the_stated_rate(count, share, level):
    called = 0
    for rng in map(np.random.default_rng, range(40)):
        covariate = rng.normal(size=count)
        labels = rng.random(count) < stats.logistic.cdf(covariate + stats.logistic.ppf(share))
        scores = rng.exponential(size=(100, count)) ** 2 + covariate
        called += (fitted(labels, [covariate]).test(scores).log_p <= math.log(level)).sum()
    assert called in likely_counts(4000, level)


def test_a_further_tier_of_covariates_is_taken_only_if_it_pays():
    rng = np.random.default_rng(0)
    covariates = rng.normal(size=(20, 1000)).astype(np.float32)
    for informative, terms in ((0, 3), (12, 21)):
        labels = rng.random(1000) < stats.logistic.cdf(covariates[informative])
        assert len(Regression.chosen(labels, covariates, [2, 20], DEFAULTS).design) == terms


def test_q_values_are_scipys_also_when_tests_are_tallied():
    p, counts = np.random.default_rng(0).random(30) ** 3, np.arange(30) % 3 + 1
    assert q_values(p, 30) == pytest.approx(stats.false_discovery_control(p))
    assert q_values(p, 60, counts).repeat(counts) == pytest.approx(stats.false_discovery_control(p.repeat(counts)))
