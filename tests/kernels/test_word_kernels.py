"""The counts of words and of composition, against plain Python."""

from collections import Counter

import numpy as np
import pytest

from motifdask.core.sequences import Sequences, decode
from motifdask.kernels import composition, word_tables
from motifdask.methods.search.word_counts import WordCounter
from tests.support import opposite, planted

SEQUENCES = Sequences.from_texts(planted(count=30, length=60)[0]).masked(np.array([10, 200, 700]), 9)
TEXTS = list(map(SEQUENCES.text, range(30)))


def spelt(number, size):
    return decode((number >> 2 * np.arange(size)[::-1] & 3).astype(np.uint8))


def counted(sequences, chances, *shape):
    quads = np.empty((2, len(sequences.codes)), np.uint16)
    word_tables.read_quads(sequences.codes, quads)
    table = np.zeros((2, 4 ** (shape[0] + shape[2])), np.int32)
    word_tables.count_words(quads, sequences.bounds, np.asarray(chances, np.int32), *shape, table)
    return {spelt(k, shape[0] + shape[2]): table[:, k].tolist() for k in np.flatnonzero(table[0])}


@pytest.mark.parametrize("strands", [1, 2])
@pytest.mark.parametrize(("left", "gap", "right"), [(3, 0, 3), (4, 0, 3), (3, 4, 3), (4, 2, 4)])
def test_words_are_counted_once_in_a_sequence(left, gap, right, strands):
    expected, span = {}, left + gap + right
    for k, text in enumerate(TEXTS):
        spans = [text[i : i + span] for i in range(61 - span)]
        words = [one[:left] + one[-right:] for one in spans if "N" not in one[:4] + one[-4:]]
        for word in {min((word, opposite(word))[:strands]) for word in words}:
            expected[word] = np.add(expected.get(word, 0), [1, k + 90]).tolist()
    assert counted(SEQUENCES, np.arange(30) + 90, left, gap, right, strands) == expected


def test_words_are_counted_in_very_many_sequences_and_in_a_very_long_one():
    sequences = Sequences.from_texts(["AAAAAAA"] * 70_000 + ["A" * 70_000 + "C"])
    found = counted(sequences, [256] * 70_001, 3, 0, 3, 1)
    assert found == {"AAAAAA": [70_001, 256 * 70_001], "AAAAAC": [1, 256]}


@pytest.mark.parametrize("places", [[], [50], [200_000], [50, 90_000, 200_000]])
def test_counts_that_follow_a_mask_are_those_of_a_new_count(places):
    whole = Sequences.from_texts(planted(count=2500, length=100)[0])
    masked, counter, rest = whole.masked(np.array(places, int), 12), WordCounter(), (1000, np.full(2500, 0.4), 2)
    counter.count(whole, *rest)
    for ours, new in zip(counter.count(masked, *rest), WordCounter().count(masked, *rest), strict=True):
        assert all(map(np.array_equal, ours, new))


def test_a_word_is_rated_by_binomial_and_negative_binomial_likelihood_ratios():
    from scipy import stats

    table, out = np.array([[40, 40], [10 * word_tables.UNIT] * 2], np.int32), np.empty((2, 2), np.float32)
    word_tables.rate_words(table, np.array([30, 8], np.int32), True, np.array([0.01, 0.05]), 1000.0, 10**9, 20.0, out)
    assert out[0] == pytest.approx([np.ptp(stats.binom.logpmf(30, 40, [0.25, 0.75])), 0], rel=1e-3)
    assert out[1] == pytest.approx([np.ptp(stats.nbinom.logpmf(40, 20, [20 / 30, 20 / 60])), 0], rel=1e-3)


def test_composition_is_counted_within_known_bases():
    words, clumps = np.zeros((30, 80), np.int32), np.empty((30, 3))
    composition.count_composition(SEQUENCES.codes, SEQUENCES.bounds, words, clumps)
    for text, row, clump in zip(TEXTS, words, clumps, strict=True):
        for size, counts in ((2, row[:16]), (3, row[16:])):
            plain = Counter(word for i in range(61 - size) if "N" not in (word := text[i : i + size]))
            assert {spelt(k, size): counts[k] for k in np.flatnonzero(counts)} == plain
        strong = [sum(map(one[1:].count, "CG")) for i in range(30) if "N" not in (one := text[i : i + 31])]
        assert clump.tolist() == [len(strong), sum(strong), sum(k * k for k in strong)]
