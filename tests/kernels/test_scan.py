import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from motifdask.core.motif import Motif
from motifdask.core.sequences import encode
from motifdask.kernels import best, sift
from motifdask.methods.scoring import sieve
from motifdask.methods.scoring.scan import Block, Search, scan_block
from motifdask.methods.scoring.scorers import by_p_value
from tests.support import opposite, random_dna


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
def test_hits_are_those_of_a_plain_loop(runs, width, p_value, strands, shared):
    text = "N".join(random_dna(np.random.default_rng(size), size) for size in runs)
    motif, size = Motif("m", np.random.default_rng(width).dirichlet([0.2] * 4, width)), max(len(text) - shared, 0)
    scorer = by_p_value(motif, np.array([0.35, 0.2, 0.15, 0.3]), strands, 0.1, p_value)
    words = [(k, text[k : k + width]) for k in range(size) if len(text[k : k + width].replace("N", "")) == width]
    tried = [(k, minus, opposite(word) if minus else word) for k, word in words for minus in range(strands)]
    scored = [(*one, scorer.levels[np.arange(width), encode(one[2])].sum()) for one in tried]
    expected = [one for one in scored if one[3] >= scorer.cutoff]
    assert found(Search(scorer.sieves, scorer.cutoff), text, size) == (expected, len(tried))


def test_more_hits_than_one_pass_has_room_for_are_all_listed(monkeypatch):
    monkeypatch.setattr(sieve, "_MOST_HITS", 30_000)
    scorer = by_p_value(Motif("m", np.eye(4)[[0, 1, 2]]), np.full(4, 0.25), 2, 0.1, 1.0)
    searches = [Search(scorer.sieves, lowest) for lowest in (scorer.sieves[0].best, 0, 10**6, 0, scorer.sieves[0].best)]
    data, _ = scan_block(searches, Block(0, 40_000, encode("ACGTT" * 8000)))
    perfect, every = [one for k in range(0, 80_000, 10) for one in (k, k + 3)], list(range(79_996))
    assert [np.frombuffer(one, searches[0].record)["place"].tolist() for one in data] == [
        perfect,
        every,
        [],
        every,
        perfect,
    ]


def test_the_first_pass_lets_through_few_windows_besides_the_hits():
    rng = np.random.default_rng(0)
    scorer = by_p_value(Motif("m", rng.dirichlet([0.5] * 4, 15)), np.full(4, 0.25), 2, 0.1, 0.002)
    text, counts = sift.Text(*sift.lay_out(encode(random_dna(rng, 100_000))), 100_000), []
    stack = sift.make_stack(scorer.levels, np.array([15]), np.array([float(scorer.cutoff)]), 2)
    for floors in (stack.floors, np.zeros(1)):
        size, _ = best.list_windows(text, stack._replace(floors=floors), *(lists := best.make_lists(10_000)))
        counts.append(len(np.unique(lists[1][:size] >> 1)))
    assert 100 < counts[0] < counts[1] < 1.5 * counts[0]
