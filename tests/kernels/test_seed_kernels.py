"""Seeding and the background, against plain Python."""

import math
from collections import Counter

import numpy as np
import pytest

from motifdask.core.sequences import Sequences
from motifdask.kernels import seeds
from motifdask.methods.cleaning.copies import without_copies
from motifdask.methods.fitting import seeding
from motifdask.methods.fitting.em import Fitter
from motifdask.methods.nulls.background import fit_background
from motifdask.methods.settings import DEFAULTS
from tests.support import opposite, planted, random_dna


def uniform_fitter(texts, strands):
    sequences = Sequences.from_texts(texts)
    return Fitter(sequences, np.full(len(sequences.codes), -math.log(4), np.float32), strands, "zoops", "flat", False)


@pytest.mark.parametrize(("width", "strands"), [(5, 1), (12, 2), (32, 2)])
def test_seed_scores_count_mismatches(width, strands):
    texts = planted(count=4, length=45)[0]
    fitter, joined = uniform_fitter(texts, strands), "N".join(texts)
    starts, scores = seeding.rank_seeds(fitter, seeding.seed_centres(fitter), width)
    assert set(starts) == {i for i in range(len(joined) - width + 1) if "N" not in joined[i : i + width]}
    for start, score in zip(starts, scores, strict=True):
        expected = 0.0
        for text in texts:
            words = [t[i : i + width] for t in (text, opposite(text))[:strands] for i in range(46 - width)]
            same = max(sum(a == b for a, b in zip(word, joined[start:], strict=False)) for word in words)
            odds = 2.4**same * (1.6 / 3) ** (width - same) / len(words)
            expected += math.log1p(min(odds, math.exp(6)))
        assert score == pytest.approx(expected, abs=1e-3)


def test_a_large_input_is_seeded_from_its_enriched_words():
    texts, truth = planted(count=400, length=200, mutation=0.1)
    centres = seeding.seed_centres(uniform_fitter(texts, 2))
    inside = {201 * k + i for k, (_, start, stop, _) in enumerate(truth) for i in range(start, stop)}
    assert len(centres) < 2000
    assert len(inside & set(centres.tolist())) > 2 * len(centres) * 12 / 200


def test_markov_probabilities_are_conditional_frequencies():
    text = random_dna(np.random.default_rng(0), 60_000, (0.4, 0.1, 0.2, 0.3)).replace("AC", "AT", 1500)
    sequences = Sequences.from_texts([text])
    got = fit_background(sequences, 2, 1).log_probabilities(sequences.codes, adaptive=False, both_ways=False)
    triples, pairs = (Counter(text[i : i + k] for i in range(len(text))) for k in (3, 2))
    expected = [triples[text[i - 2 : i + 1]] / pairs[text[i - 2 : i]] for i in range(2, 300)]
    assert np.exp(got[2:300]) == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize("before", ["ACGGTCA", "AAAAAAAAAAAAAA", "CACACACACACACACA"])
def test_the_adaptive_background_is_a_distribution(before):
    chain = fit_background(Sequences.from_texts(planted()[0]), 1, 2, is_input=False)
    chances = [
        chain.log_probabilities(Sequences.from_texts([before + base]).codes, adaptive=True, both_ways=False)[-2]
        for base in "ACGT"
    ]
    assert np.exp(chances).sum() == pytest.approx(1, abs=0.02)
    assert len(before) < 10 or np.exp(chances).max() > 0.6


def test_long_copies_are_hidden_on_either_strand_and_motifs_are_not():
    texts, _ = planted(count=6, mutation=0)
    kept = without_copies(Sequences.from_texts([*texts, texts[0][20:90], opposite(texts[1])]), DEFAULTS)
    assert [kept.text(i) for i in range(8)] == [*texts, "N" * 70, "N" * 100]


def test_symmetry_ratings_count_the_pairs_that_agree():
    text = random_dna(np.random.default_rng(0), 80)
    mirrored, repeated, periods = np.empty((2, 60), np.float32), np.empty(60, np.float32), np.empty(60, np.int64)
    seeds.rate_symmetry(Sequences.from_texts([text]).codes, np.arange(60), 15, mirrored, repeated, periods)
    for i in range(60):
        word = text[i : i + 15]
        halves = [sum(map(str.__eq__, one[:7], opposite(one))) for one in (word, word[:14])]
        ratings = {p: sum(map(str.__eq__, word, word[p:])) - 0.4 * (15 - p) for p in range(8, 12)}
        assert mirrored[:, i].tolist() == halves
        assert repeated[i] == pytest.approx(max(ratings.values()), abs=1e-5)
        assert repeated[i] == pytest.approx(ratings[periods[i]], abs=1e-5)
