import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from motifdask.core.sequences import encode
from motifdask.methods.scanning.engines import with_kernel, with_lightmotif
from motifdask.methods.scanning.scan import Block, make_scorer, scan_block
from tests.support import opposite, random_dna


@pytest.mark.parametrize("engine", [with_lightmotif, with_kernel])
@given(
    st.lists(st.integers(0, 200), max_size=4), st.integers(1, 100), st.sampled_from([1.0, 0.3, 0.01]), st.integers(1, 2)
)
def test_hits_are_those_of_a_plain_loop(engine, runs, width, p_value, strands):
    text = "N".join(random_dna(np.random.default_rng(size), size) for size in runs)
    scorer = make_scorer(
        np.random.default_rng(width).dirichlet([0.2] * 4, width) * 0.996 + 0.001,
        np.array([0.35, 0.2, 0.15, 0.3]),
        p_value,
    )
    hits, _, windows = scan_block(engine, [scorer], strands, 10**6, np.inf, Block(0, len(text), encode(text)))
    words = [(k, text[k : k + width]) for k in range(len(text) - width + 1) if "N" not in text[k : k + width]]
    tried = [(k, minus, opposite(word) if minus else word) for k, word in words for minus in range(strands)]
    expected = [one for one in tried if scorer.levels[np.arange(width), encode(one[2])].sum() >= scorer.cutoff]
    assert sorted(zip(hits.starts, hits.reverse, hits.texts.astype(str), strict=True)) == expected
    assert windows.tolist() == [len(tried)]
