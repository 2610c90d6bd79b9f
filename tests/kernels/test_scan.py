import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from motifdask.core.motif import Motif
from motifdask.core.sequences import encode
from motifdask.kernels import scan as kernel
from motifdask.methods.scoring.scan import Block, Search, scan_block
from motifdask.methods.scoring.scorers import by_p_value
from tests.support import opposite, random_dna


@pytest.fixture(scope="module", params=["this processor", "a plain one"])
def processor(request):
    with pytest.MonkeyPatch.context() as patch:
        if request.param == "a plain one":
            patch.setattr(kernel, "_processor", lambda: ("generic", ""))
        yield


def found(search, text, size=None):
    (data,), (windows,) = scan_block([search], Block(1000, len(text) if size is None else size, encode(text)))
    hits = np.frombuffer(data, search.record)
    return [(*divmod(int(place) - 2000, 2), bytes(letters).decode(), total) for place, total, letters in hits], windows


@given(
    st.lists(st.integers(0, 200), max_size=4),
    st.integers(1, 100),
    st.sampled_from([1.0, 0.3, 0.01]),
    st.integers(1, 2),
    st.integers(0, 20),
)
def test_hits_are_those_of_a_plain_loop(processor, runs, width, p_value, strands, shared):
    text = "N".join(random_dna(np.random.default_rng(size), size) for size in runs)
    motif, size = Motif("m", np.random.default_rng(width).dirichlet([0.2] * 4, width)), max(len(text) - shared, 0)
    scorer = by_p_value(motif, np.array([0.35, 0.2, 0.15, 0.3]), strands, 0.1, p_value)
    words = [(k, text[k : k + width]) for k in range(size) if len(text[k : k + width].replace("N", "")) == width]
    tried = [(k, minus, opposite(word) if minus else word) for k, word in words for minus in range(strands)]
    scored = [(*one, scorer.levels[np.arange(width), encode(one[2])].sum()) for one in tried]
    expected = [one for one in scored if one[3] >= scorer.cutoff]
    assert found(Search(scorer.sieves, scorer.cutoff), text, size) == (expected, len(tried))


def test_more_hits_than_one_call_has_room_for_are_all_listed(processor):
    scorer = by_p_value(Motif("m", np.eye(4)[[0, 1, 2]]), np.full(4, 0.25), 2, 0.1, 1.0)
    hits, _ = found(Search(scorer.sieves, 0), "ACGTT" * 4000)
    assert len(hits) * 15 > 2 * kernel.ROOM
    assert [hit[:2] for hit in hits] == [(start, minus) for start in range(19_998) for minus in (0, 1)]


def test_the_first_pass_lets_through_few_windows_besides_the_hits(processor):
    rng = np.random.default_rng(0)
    text = random_dna(rng, 100_000)
    scorer = by_p_value(Motif("m", rng.dirichlet([0.5] * 4, 15)), np.full(4, 0.25), 2, 0.1, 0.002)
    (sieve,) = scorer.sieves
    lenient = sieve._replace(levels=np.full_like(sieve.levels, scorer.cutoff))
    hits, passed = ({hit[0] for hit in found(Search([one], scorer.cutoff), text)[0]} for one in (sieve, lenient))
    assert 100 < len(hits) < len(passed) < 1.4 * len(hits)
