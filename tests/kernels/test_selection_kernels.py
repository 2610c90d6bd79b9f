"""The figures of the width selectors, against scipy and brute force."""

import itertools
import math

import numpy as np
import pytest
from scipy.spatial.distance import cosine, jensenshannon
from scipy.stats import chi2, gamma

from motifdask.kernels import selection
from motifdask.methods.compare.containment import containment_distances
from motifdask.methods.compare.likeness import similarity_within

FREQUENCIES = np.array([0.3, 0.2, 0.2, 0.3])


@pytest.mark.parametrize("strands", [1, 2])
def test_similarity_is_the_least_mean_root_divergence(strands):
    rng = np.random.default_rng(0)
    matrices = [rng.dirichlet([0.5] * 4, width) for width in (4, 5, 9, 26)]
    got = containment_distances(matrices, strands)
    for (a, short), (b, long) in itertools.combinations(enumerate(matrices), 2):
        expected = min(
            jensenshannon(one, long[offset : offset + len(short)], base=2, axis=1).mean()
            for one in (short, short[::-1, ::-1])[:strands]
            for offset in range(len(long) - len(short) + 1)
        )
        assert got[a, b] == pytest.approx(expected, abs=1e-4)


def ratio(counts):
    return sum(n * math.log(n / sum(counts) / share) for n, share in zip(counts, FREQUENCIES, strict=True) if n)


def test_column_p_values_match_an_enumeration_of_all_columns():
    columns = [(ratio(np.bincount(c, minlength=4)), FREQUENCIES[list(c)].prod()) for c in np.ndindex(*[4] * 6)]
    counts = np.array([[6, 0, 0, 0], [0, 5, 1, 0], [1, 0, 2, 3]])
    chances = [sum(chance for value, chance in columns if value >= ratio(row) - 1e-9) for row in counts]
    got = selection.log_product_p(counts, FREQUENCIES, selection.ratio_tails(6, FREQUENCIES))
    assert got == pytest.approx(gamma.logsf(-np.log(chances).sum(), 3), abs=0.05)


def test_many_sites_use_the_chi_squared_tail():
    counts = np.array([[70, 10, 10, 10], [20, 30, 30, 20]])
    total = -sum(chi2.logsf(2 * ratio(row), 3) for row in counts)
    assert selection.log_product_p(counts, FREQUENCIES, np.empty(0)) == pytest.approx(gamma.logsf(total, 2))


@pytest.mark.parametrize("strands", [1, 2])
def test_the_likeness_of_a_part_is_the_best_cosine_with_any_stretch(strands):
    rng = np.random.default_rng(0)
    for part, whole in itertools.product([rng.dirichlet([0.5] * 4, width) for width in (1, 4, 9, 26)], repeat=2):
        padded = np.pad(whole - 0.25, ((len(part) - 1, len(part) - 1), (0, 0)))
        expected = max(
            1 - cosine(one.ravel() - 0.25, padded[offset : offset + len(part)].ravel())
            for one in (part, part[::-1, ::-1])[:strands]
            for offset in range(len(whole) + len(part) - 1)
        )
        assert similarity_within(part, whole.astype(np.float32), strands) == pytest.approx(max(expected, 0), abs=1e-5)
