"""What a search carries from one mask to the next, against laying it out anew."""

import numpy as np
import pytest

from motifdask.core.matrices import normalised
from motifdask.core.options.base import SearchOptions
from motifdask.core.sequences import Loaded, Sequences
from motifdask.methods.scoring.masks import Mask
from motifdask.methods.search.state import State


def drawn(rng, count):
    return Sequences.from_texts(["".join(rng.choice(list("ACGT"), size)) for size in rng.integers(1, 90, count)])


@pytest.mark.parametrize("has_control", [False, True])
@pytest.mark.parametrize("strands", ["both", "forward"])
def test_a_pool_that_follows_its_masks_scores_as_a_fresh_one(has_control, strands):
    rng = np.random.default_rng(0)
    data = Loaded(drawn(rng, 300), drawn(rng, 400) if has_control else None)
    pool, matrix, followed = (
        State(data, SearchOptions(strands=strands)).pool,
        normalised(np.eye(4)[[0, 2, 2, 1, 3]], 0.1),
        0,
    )
    for width in (5, 5, 5, 5, 3):
        before = pool.score(matrix, 50)
        old, pool = pool, pool.masked(Mask(np.eye(4)[rng.integers(4, size=width)], width - 0.5))
        followed += "_scanner" in vars(pool)
        after = pool.score(matrix, 50)
        assert (after != before).any()
        assert (old.score(matrix, 50) == before).all()
        pool.release()
        assert (pool.score(matrix, 50) == after).all()
    assert followed == 4  # The word of three bases is in most sequences.


@pytest.mark.parametrize("first", ["", "ACGN" * 2000, "A" * 4090 + "N"])
@pytest.mark.parametrize("most", [3, 20, 21, 5000])
def test_the_longest_run_up_to_a_limit(first, most):
    texts = [first, "ACGT" * 5 + "NAC", ""]
    longest = max(len(run) for text in texts for run in text.split("N"))
    assert Sequences.from_texts(texts).longest_run(most) == min(longest, most)
