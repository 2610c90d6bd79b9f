import numpy as np
import pytest
from scipy.cluster import hierarchy

from motifdask import Motif
from motifdask.methods.compare.order import matrix_order, profile_order


@pytest.mark.parametrize("seed", range(5))
def test_every_branch_of_scipys_tree_stands_together(seed):
    profiles = np.random.default_rng(seed).random((40, 6))
    places = np.argsort(profile_order(profiles))
    for node in hierarchy.to_tree(hierarchy.linkage(profiles, "average", "cosine"), rd=True)[1]:
        assert np.ptp(places[node.pre_order()]) == node.count - 1


def test_many_rows_fall_into_blocks_along_the_diagonal():
    rng = np.random.default_rng(0)
    kinds = rng.integers(31, size=4000)
    profiles = np.eye(31)[kinds][:, :30] * (1 + rng.random((4000, 30)))
    order = profile_order(profiles)
    assert sorted(order) == list(range(4000))
    assert kinds[order].tolist() == sorted(kinds)


def test_like_matrices_stand_together_and_the_first_stays_first():
    matrices = [Motif.read(word).probabilities for word in ("TGACTCA", "GGGGCGGGG", "ATGAGTCAT", "CCCGCCC")]
    assert matrix_order(matrices, 2).tolist() == [0, 2, 1, 3]
    assert matrix_order(matrices[:1], 2).tolist() == [0]
