import itertools
from collections import Counter

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chisquare

from motifdask.core.sequences import Sequences
from motifdask.methods.nulls.controls import shuffled


def pairs(text):
    return Counter(itertools.pairwise(text))


@given(st.lists(st.text("AACGTTN", max_size=60), min_size=1, max_size=4), st.integers(0, 9))
def test_each_stretch_keeps_its_ends_and_dinucleotides(texts, seed):
    result = shuffled(Sequences.from_texts(texts), np.random.default_rng(seed))
    for index, text in enumerate(texts):
        for before, after in zip(text.split("N"), result.text(index).split("N"), strict=True):
            assert (pairs(after), after[:1], after[-1:]) == (pairs(before), before[:1], before[-1:])


def test_every_possible_shuffle_is_equally_likely():
    text = "ACAGCATAC"
    possible = {
        word for middle in itertools.permutations(text[1:-1]) if pairs(word := f"A{''.join(middle)}C") == pairs(text)
    }
    result = shuffled(Sequences.from_texts([text] * 6000), np.random.default_rng(0))
    seen = Counter(result.text(index) for index in range(len(result)))
    assert seen.keys() == possible
    assert chisquare(list(seen.values())).pvalue > 0.001
