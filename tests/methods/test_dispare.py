import numpy as np
import pytest
from scipy.stats import entropy, rankdata

from motifdask.core import matrices
from motifdask.core.options.refine import RefineOptions
from motifdask.core.sequences import Sequences, encode
from motifdask.methods.refine import dispare
from motifdask.methods.refine.tuning import tuned
from motifdask.methods.scoring.scanner import Scanner
from motifdask.methods.stats import roc
from tests.support import WORD, opposite, planted, random_dna

OPTIONS = RefineOptions()
TEXTS = planted(count=100, length=40, mutation=0.15)[0]
CONTROLS = [random_dna(np.random.default_rng(seed), 40) for seed in range(100)]


def scanner(texts):
    return Scanner(Sequences.from_texts(texts), 2)


def blurred(word):
    return matrices.to_probabilities(np.eye(4)[encode(word)] + np.random.default_rng(0).random((len(word), 4)))


def plain_best(text, matrix):
    width, odds = len(matrix), np.log2(4 * matrix)
    words = [t[i : i + width] for t in (text, opposite(text)) for i in range(len(t) - width + 1)]
    return max((odds[np.arange(width), encode(word)].sum(), word) for word in words)


def test_rounds_follow_the_paper():
    matrix = blurred(WORD)
    rounds = list(dispare.iterate(scanner(TEXTS), scanner(CONTROLS), matrix, OPTIONS))
    for one in rounds[:2]:
        cutoff = sorted(plain_best(text, matrix)[0] for text in CONTROLS)[69]
        sites = [word for score, word in (plain_best(text, matrix) for text in TEXTS) if score > cutoff]
        new = (sum(np.eye(4)[encode(site)] for site in sites) + 0.1) / (len(sites) + 0.4)
        assert one[:4] == pytest.approx((cutoff, len(sites), 30, entropy(matrix.T, new.T).sum()))
        assert np.allclose(one.matrix, new)
        matrix = new
    assert [one.converged for one in rounds] == [False] * (len(rounds) - 1) + [True]
    assert matrices.consensus(rounds[-1].matrix) == WORD


def test_a_consensus_that_most_controls_hold_still_has_sites():
    ours, theirs = (scanner(["CCCTTGACGCCC"] * 10).scan(blurred("TTGACG")) for _ in range(2))
    assert len(ours.above(dispare.cutoff(ours, theirs, 30)).scores) == 10


def test_two_more_columns_can_be_added_in_three_ways():
    options = RefineOptions(grow=2, shrink=1, shift=0)
    assert dispare.frames(10, options, 100) == [(0, 9), (1, 9), (0, 10), (-1, 11), (0, 11), (-2, 12), (-1, 12), (0, 12)]
    assert dispare.frames(10, RefineOptions(grow=0, shrink=0), 100) == [(shift, 10) for shift in range(-3, 4)]


def test_the_width_step_recentres_a_shifted_matrix():
    positives, options = scanner(planted(count=200, length=60)[0]), RefineOptions(shrink=0)
    start = matrices.to_probabilities(np.vstack([np.eye(4)[encode(WORD[2:])], np.ones((2, 4))]), 0.05)
    windows = dispare.ranked_windows(positives, positives.scan(start).above(8), options, 60)
    bits = [2 - entropy(window.counts + 0.1, base=2, axis=1) for window in windows]
    distances = [abs(np.average(range(len(b)), weights=b) - (len(b) - 1) / 2) for b in bits]
    assert [window.information_rank for window in windows] == list(rankdata([-b.mean() for b in bits], "min"))
    assert [window.centring_rank for window in windows] == list(rankdata(distances, "min"))
    chosen = dispare.chosen_window(windows, options)
    assert (chosen.shift, matrices.consensus(chosen.counts)) == (-2, WORD)


def test_enhancement_climbs_to_the_frequencies_of_the_hits():
    carriers, counts = scanner(TEXTS), 100 * blurred(WORD)
    matrix = dispare.enhance(carriers, counts, 0.1, np.random.default_rng(0))
    assert carriers.scan(matrix).scores.mean() > carriers.scan(counts / 100).scores.mean() + 3
    assert np.allclose(matrix, carriers.counts(carriers.scan(matrix)) / 100, atol=0.06)


def test_tuning_learns_flanks_that_carry_over_to_new_sequences():
    controls = [random_dna(np.random.default_rng(seed), 60) for seed in range(600)]
    learn, test = (scanner(planted(seed, count=300, length=60, mutation=0.2)[0]) for seed in (1, 2))
    core = matrices.to_probabilities(np.eye(4)[encode(WORD[3:-3])], 0.07)
    matrix, others = tuned(learn, scanner(controls[:300]), core, 3), scanner(controls[300:])
    before, after = (roc.area(test.scan(one).scores, others.scan(one).scores) for one in (core, matrix))
    assert (matrices.consensus(matrix), after > before + 0.1) == (WORD, True)
