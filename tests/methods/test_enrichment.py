"""Enrichment against a control, and the samples that are kept apart for it."""

import math

import numpy as np
import pytest
from scipy.stats import binom
from sklearn.metrics import roc_auc_score

from motifdask.core.sequences import Sequences, encode
from motifdask.methods.significance.enrichment import Contrast, log_binomial_tail
from motifdask.methods.significance.holdout import Holdout
from tests.benchmarks.scoring import best_window_scores
from tests.support import WORD, planted, random_dna

MATRIX = np.eye(4)[encode(WORD)] * 0.96 + 0.01


@pytest.mark.parametrize(("least", "trials", "chance"), [(0, 0, 0.5), (0, 9, 0.5), (7, 7, 0.3), (900, 1200, 0.6)])
def test_the_binomial_tail_is_scipys(least, trials, chance):
    assert log_binomial_tail(least, trials, chance) == pytest.approx(binom.logsf(least - 1, trials, chance), abs=1e-8)


def test_twenty_hits_against_none():
    rng = np.random.default_rng(0)
    sequences, control = planted(mutation=0)[0], [random_dna(rng, 100) for _ in range(20)]
    contrast = Contrast(Sequences.from_texts(sequences), Sequences.from_texts(control), 2)
    nats, cutoff = contrast.enrichment(MATRIX)
    assert nats == pytest.approx(20 * math.log(2))
    assert contrast.log10_p(MATRIX, cutoff) == pytest.approx(20 * math.log10(0.5))


def test_a_control_in_one_piece_counts_like_the_same_in_many():
    control = Sequences.from_texts(["".join(planted(seed=1, count=60, mutation=0)[0])])
    contrast = Contrast(Sequences.from_texts(planted(mutation=0)[0]), control, 2)
    assert contrast.log10_p(MATRIX, contrast.enrichment(MATRIX).cutoff) > math.log10(0.05)


def test_no_sample_of_a_peak_set_holds_a_held_out_sequence():
    texts = planted(count=400, length=30, mutation=0)[0]
    seen = Holdout(Sequences.from_texts(texts), None, 2, 0).sample(10**9).names
    assert len(seen) == 320
    blanked = [text if f"s{i}" not in seen else "A" * 30 for i, text in enumerate(texts)]
    holdout = Holdout(Sequences.from_texts(blanked), None, 2, 0)
    assert holdout.training.enrichment(MATRIX).nats == 0
    assert holdout.test.enrichment(MATRIX).nats > 50


def test_sharpening_raises_the_area_on_fresh_sequences_and_keeps_symmetry():
    word, rng = "TGTGACGCGTCACA", np.random.default_rng(0)
    peaks = [planted(seed, word, 600, 50, mutation=0.4)[0] for seed in (0, 1)]
    controls = [[random_dna(rng, 50) for _ in range(600)] for _ in range(2)]
    start = np.eye(4)[encode("TGTGACGCGTCACA")] * 0.6 + 0.1
    start[[0, 1, 2, -3, -2, -1]] = 0.25
    better = Contrast(Sequences.from_texts(peaks[0]), Sequences.from_texts(controls[0]), 2).sharpened(start, True, 0)
    before, after = (
        roc_auc_score([1] * 600 + [0] * 600, best_window_scores(matrix, peaks[1] + controls[1]))
        for matrix in (start, better)
    )
    assert after > before + 0.03
    assert better == pytest.approx(better[::-1, ::-1])
