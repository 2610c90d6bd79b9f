import numpy as np
import pytest

from motifdask.core.sequences import Sequences
from motifdask.methods.significance.controls import shuffled
from motifdask.methods.significance.splits import search_split, split


@pytest.mark.parametrize(
    ("count", "dataset_size", "held"), [(299, 299, 0), (300, 300, 60), (50, 300, 10), (900, 20, 0)]
)
def test_the_size_of_the_dataset_decides_whether_a_fifth_is_held_out(count, dataset_size, held):
    training, test = search_split(count, dataset_size, 0)
    assert len(test) == held
    assert sorted([*training, *test]) == list(range(count))


def test_one_sequence_is_always_left_to_learn_from():
    assert [part.tolist() for part in split(np.arange(2), 2)] == [[0], [1]]


@pytest.mark.parametrize(("least", "copies"), [(0, 1), (20, 1), (21, 2), (60, 3)])
def test_a_control_is_as_many_whole_shuffles_as_reach_the_size(least, copies):
    sequences = Sequences.from_texts(["ACGTTGCAAC", "GGATCCAT"])
    assert shuffled(sequences, np.random.default_rng(0), least_bases=least).lengths.tolist() == [10, 8] * copies
