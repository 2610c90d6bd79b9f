import math

import numpy as np
import pytest
from scipy.stats import mannwhitneyu
from sklearn.metrics import roc_auc_score, roc_curve

from motifdask.methods.stats import roc


@pytest.mark.parametrize("levels", [3, 30, 10_000])
def test_area_curve_and_p_value_match_the_libraries(levels):
    rng = np.random.default_rng(levels)
    positives, negatives = np.floor(rng.random(300) ** 0.6 * levels), np.floor(rng.random(500) * levels)
    labels, scores = np.arange(800) < 300, np.concatenate([positives, negatives])
    assert roc.area(positives, negatives) == pytest.approx(roc_auc_score(labels, scores))
    false, true = roc.curve(positives, negatives, 200)
    whole = np.array(roc_curve(labels, scores, drop_intermediate=False)[:2]).T.round(9)
    assert set(map(tuple, np.array([false, true]).T.round(9))) <= set(map(tuple, whole))
    assert (len(false) <= 200, false[0], true[0], false[-1], true[-1]) == (True, 0, 0, 1, 1)
    assert np.trapezoid(true, false) == pytest.approx(roc_auc_score(labels, scores), abs=0.002)
    expected = mannwhitneyu(positives, negatives, alternative="greater", method="asymptotic").pvalue
    assert roc.log10_p(positives, negatives) == pytest.approx(math.log10(expected))


def test_scores_that_all_tie_are_chance():
    same = np.full(5, -np.inf)
    assert (roc.area(same, same), roc.log10_p(same, same)) == (0.5, 0.0)
