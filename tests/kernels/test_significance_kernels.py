"""The kernels of the tests and the cut-offs, against plain Python and scipy."""

import math
from collections import Counter

import numpy as np
import pytest
from scipy import stats

from motifdask.core.sequences import Sequences, decode
from motifdask.kernels import cutoffs, tails
from motifdask.methods.scoring.scanner import Scanner
from motifdask.methods.scoring.best_scores import ROUNDING, BestScores
from motifdask.methods.words import Shape, WordCounts
from tests.support import opposite, planted, random_dna

FACTORIALS = np.r_[0.0, np.log(np.arange(1, 20_001)).cumsum()]


def log_tail(ours, theirs, hits, observed):
    arrays = (np.array(one, np.int64) for one in (ours, theirs, hits))
    return tails.log_tail(FACTORIALS, *arrays, observed, np.empty((3, sum(hits) + 2)))


@pytest.mark.parametrize("table", [(10, 10, 6, 5), (300, 40, 90, 70), (5000, 5000, 900, 880), (3, 900, 3, 3)])
def test_one_stratum_is_fishers_test(table):
    ours, theirs, hits, observed = table
    expected = stats.hypergeom.logsf(observed - 1, ours + theirs, ours, hits)
    assert log_tail([ours], [theirs], [hits], observed) == pytest.approx(expected, rel=1e-6, abs=1e-8)


@pytest.mark.parametrize("seed", range(5))
def test_several_strata_are_a_convolution(seed):
    rng = np.random.default_rng(seed)
    ours, theirs = rng.integers(1, 25, (2, 6))
    hits, chances = rng.integers(0, ours + theirs), np.ones(1)
    for a, b, n in zip(ours, theirs, hits, strict=True):
        chances = np.convolve(chances, stats.hypergeom.pmf(np.arange(n + 1), a + b, a, n))
    for observed in np.flatnonzero(chances).tolist():
        assert log_tail(ours, theirs, hits, observed) == pytest.approx(math.log(chances[observed:].sum()), abs=1e-6)


def windows(text, odds, strands):
    """Give the (start, score) of each window without an N, on its better strand."""
    for start in range(len(text) - len(odds) + 1):
        if "N" not in (word := text[start : start + len(odds)]):
            readings = (word, opposite(word))[:strands]
            yield start, max(sum(odds[j, "ACGT".index(base)] for j, base in enumerate(one)) for one in readings)


@pytest.mark.parametrize(("width", "strands"), [(2, 1), (7, 2), (12, 1), (31, 2)])
def test_best_scores_and_windows_above_are_those_of_a_plain_search(width, strands):
    rng = np.random.default_rng(width)
    texts = [random_dna(rng, n) for n in (0, width - 1, width, *rng.integers(40, 90, 35))]
    texts += [texts[5][:20] + "N" + texts[5][20:], "N" * 50]
    odds, sequences = np.log2(4 * rng.dirichlet([0.6] * 4, width) + 0.01), Sequences.from_texts(texts)
    plain = [list(windows(text, odds, strands)) for text in texts]
    best = np.array([max((score for _, score in one), default=-np.inf) for one in plain])
    assert BestScores(sequences, strands).scores(odds) == pytest.approx(best, abs=ROUNDING)

    lowest, kept = np.median(best) - 1e-3, []
    for first, one in zip(sequences.bounds, plain, strict=False):
        for start, score in ((first + start, score) for start, score in one if score >= lowest):
            if not kept or start >= kept[-1][0] + width:
                kept.append((start, score))
            elif score > kept[-1][1] + 1e-9:
                kept[-1] = start, score
    hits = Scanner(sequences, strands).above(odds, lowest)
    assert hits.starts.tolist() == [start for start, _ in kept]
    again = np.empty(len(kept))
    cutoffs.score_sites(sequences.codes, hits.starts, hits.reverse, odds, again)
    assert hits.scores == pytest.approx([score for _, score in kept])
    assert again == pytest.approx(hits.scores)


@pytest.mark.parametrize("seed", range(20))
def test_the_matching_cutoff_is_the_best_of_all(seed):
    rng = np.random.default_rng(seed)
    scores, counted = rng.integers(0, 12, 30).astype(float), rng.random(30) < 0.7
    wanted = rng.random(30) < scores / (11 + seed)
    gains = {limit: (2 * wanted - 1)[counted & (scores >= limit)].sum() for limit in np.unique(scores[counted])}
    expected = max(gains, key=gains.get) - cutoffs.MARGIN if max(gains.values()) > 0 else math.inf
    assert cutoffs.matching_cutoff(scores, np.argsort(-scores), counted, wanted) == expected


def test_the_first_of_a_sequences_best_hits_is_marked():
    marks = np.zeros(7, bool)
    cutoffs.mark_best(np.array([0, 0, 0, 3, 4, 4, 4]), np.array([1.0, 5, 5, -2, 9, 3, 8]), marks)
    assert np.flatnonzero(marks).tolist() == [1, 3, 4]


def test_a_cutoff_is_rated_by_the_g_test():
    rng = np.random.default_rng(0)
    is_input = np.arange(100) < 40
    scores, rated = np.rint(rng.normal(2 * is_input, 2)), np.empty((3, 3))
    cutoffs.rate_cutoffs(scores, np.argsort(-scores), is_input, np.full(100, 0.4), np.array([10, 30, 60]), rated)
    for limit, hits, nats in rated.T:
        table = stats.contingency.crosstab(is_input, scores >= limit).count
        assert hits == table[1, 1]
        assert 2 * nats == pytest.approx(stats.chi2_contingency(table, False, "log-likelihood").statistic)


@pytest.mark.parametrize("strands", [1, 2])
@pytest.mark.parametrize("shape", [Shape(3, 0), Shape(3, 4), Shape(4, 2)])
def test_words_are_counted_once_in_a_sequence_and_follow_what_is_hidden(shape, strands):
    whole = Sequences.from_texts(planted(count=30, length=60)[0])
    counts, hidden = WordCounts(whole, [shape], strands), whole.masked(np.array([10, 200, 700]), 9)
    counts.update(hidden)
    expected = Counter()
    for text in map(hidden.text, range(30)):
        spans = [text[i : i + shape.span] for i in range(61 - shape.span)]
        words = [span[: shape.half] + span[-shape.half :] for span in spans if "N" not in span]
        expected.update({min((word, opposite(word))[:strands]) for word in words})
    (table,), shifts = counts._tables, 2 * np.arange(2 * shape.half)[::-1]
    assert {decode((k >> shifts & 3).astype(np.uint8)): table[k] for k in np.flatnonzero(table)} == expected


@pytest.mark.parametrize("controlled", [False, True])
def test_the_most_surprising_word_is_planted_and_not_in_the_control(controlled):
    def counted(texts):
        return WordCounts(Sequences.from_texts(texts), [Shape(4, 0)], 1)

    common, rare = (planted(k, word, n, 50, 0, False)[0] for k, word, n in [(0, "TTGACGCA", 300), (1, "CCTAAGTT", 40)])
    words = counted(common[:150] + rare).best(20, counted(common[150:]) if controlled else None)
    assert decode(words.word(0).bases) == ("CCTAAGTT" if controlled else "TTGACGCA")
    matrix = np.eye(4)[words.word(0).bases]
    assert words.explained_by(matrix, 150, 1)[0]
    assert not words.explained_by(matrix[:, [1, 2, 3, 0]], 150, 1)[0]
