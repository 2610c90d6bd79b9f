import numpy as np
import pytest

from motifdask.core.sequences import Sequences
from motifdask.methods.nulls.controls import shuffled
from motifdask.methods.refine.splits import split


def test_one_sequence_is_always_left_to_learn_from():
    assert [part.tolist() for part in split(np.arange(2), 2)] == [[0], [1]]


@pytest.mark.parametrize(("least", "copies"), [(0, 1), (20, 1), (21, 2), (60, 3)])
def test_a_control_is_as_many_whole_shuffles_as_reach_the_size(least, copies):
    sequences = Sequences.from_texts(["ACGTTGCAAC", "GGATCCAT"])
    assert shuffled(sequences, np.random.default_rng(0), least_bases=least).lengths.tolist() == [10, 8] * copies
