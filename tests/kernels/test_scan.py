import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from motifdask.core.sequences import encode
from motifdask.kernels import scan as kernel
from motifdask.methods.scanning.scan import Block, make_scorer, scan_block
from motifdask.methods.scanning.sieve import Text
from tests.support import opposite, random_dna


@pytest.fixture(scope="module", params=["this processor", "a plain one"])
def processor(request):
    with pytest.MonkeyPatch.context() as patch:
        if request.param == "a plain one":
            patch.setattr(kernel, "_processor", lambda: ("generic", ""))
        yield


@given(
    st.lists(st.integers(0, 200), max_size=4), st.integers(1, 100), st.sampled_from([1.0, 0.3, 0.01]), st.integers(1, 2)
)
def test_hits_are_those_of_a_plain_loop(processor, runs, width, p_value, strands):
    text = "N".join(random_dna(np.random.default_rng(size), size) for size in runs)
    scorer = make_scorer(
        np.random.default_rng(width).dirichlet([0.2] * 4, width) * 0.996 + 0.001,
        np.array([0.35, 0.2, 0.15, 0.3]),
        p_value,
    )
    hits, _, windows = scan_block([scorer], strands, 10**6, np.inf, Block(0, len(text), encode(text)))
    words = [(k, text[k : k + width]) for k in range(len(text) - width + 1) if "N" not in text[k : k + width]]
    tried = [(k, minus, opposite(word) if minus else word) for k, word in words for minus in range(strands)]
    expected = [one for one in tried if scorer.levels[np.arange(width), encode(one[2])].sum() >= scorer.cutoff]
    assert sorted(zip(hits.starts, hits.reverse, hits.texts.astype(str), strict=True)) == expected
    assert windows.tolist() == [len(tried)]


def test_the_sieve_passes_few_windows_besides_the_hits_and_none_in_a_gap(processor):
    rng = np.random.default_rng(0)
    codes = encode(random_dna(rng, 100_000) + "N" * 10_000)
    mostly_a = np.sort(rng.dirichlet([0.5] * 4, 15) * 0.996 + 0.001)[:, ::-1]
    scorer = make_scorer(mostly_a, np.full(4, 0.25), 0.002)
    totals = scorer.levels[np.arange(15), np.lib.stride_tricks.sliding_window_view(codes[:100_000], 15)].sum(1)
    hits = np.flatnonzero(totals >= scorer.cutoff)
    passed = Text(codes, 15).sift(scorer.sieves[0], scorer.cutoff, len(codes))
    assert set(hits) <= set(passed)
    assert 100 < len(passed) < 1.4 * len(hits)
