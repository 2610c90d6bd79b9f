"""The kernels for lists of sites, for the regression and for the background, each against plain numpy or Python."""

import itertools

import numpy as np
import pytest
from scipy import optimize, special

from motifdask.core.sequences import Sequences, decode, encode
from motifdask.kernels import best, central, logistic, markov, owners, placing, sift, sites
from motifdask.methods.align import count_columns, read_sites
from motifdask.methods.nulls.background import fit_background
from tests.support import opposite, random_dna

RNG = np.random.default_rng(0)
SEQUENCES = Sequences.from_texts(
    [random_dna(RNG, n) for n in (40, 0, 1, 3, 0, 0, 200, 16, 15)] + ["ACNNGT" + "CA" * 40]
)
CODES, TEXT = SEQUENCES.codes, decode(SEQUENCES.codes)
ROOM = np.array([min(TEXT.index("N", k) - k, 127) for k in range(len(TEXT))])


def test_each_code_has_its_owner_and_its_room():
    places = np.arange(len(CODES))
    assert owners.make_owners(SEQUENCES.bounds).of(places).tolist() == SEQUENCES.owners(places).tolist()
    assert sift.lay_out(CODES)[1][: len(CODES)].tolist() == ROOM.tolist()


def test_sites_are_read_counted_and_scored_on_their_strands_and_past_the_ends():
    starts, rng = np.arange(-9, len(CODES) + 2), np.random.default_rng(1)
    reverse, odds, weights = rng.random(len(starts)) < 0.5, rng.normal(size=(7, 4)), rng.random(len(starts))
    plain = [
        (opposite if minus else str)(f"{'N' * 9}{TEXT}{'N' * 9}"[k + 9 :][:7])
        for k, minus in zip(starts, reverse, strict=True)
    ]
    words, scores, triples = read_sites(CODES, starts, reverse, 7), np.empty(len(starts)), np.zeros(64)
    assert list(map(decode, words)) == plain
    assert count_columns(words).tolist() == [
        [sum(one[j] == base for one in plain) for base in "ACGT"] for j in range(7)
    ]
    sites.score_words(words, odds, scores)
    assert scores == pytest.approx(np.c_[odds, np.zeros(7)][np.arange(7), words].sum(1))
    sites.count_stretches(words, weights, 3, triples)
    found = [(one[j : j + 3], weight) for one, weight in zip(plain, weights, strict=True) for j in range(5)]
    assert triples[0b000110] == pytest.approx(sum(weight for triple, weight in found if triple == "ACG"))
    assert triples.sum() == pytest.approx(sum(weight for triple, weight in found if "N" not in triple))


@pytest.mark.parametrize("order", [np.sort, np.random.default_rng(0).permutation])
def test_a_site_is_ranked_among_the_windows_of_its_sequence_by_its_distance_from_the_summit(order):
    summits, starts = np.random.default_rng(1).integers(-5, 60, 10) + 0.0, order(np.flatnonzero(ROOM >= 6))
    bounds, held, shares = SEQUENCES.bounds, SEQUENCES.owners(starts), np.empty(len(starts))
    placing.rank_places(ROOM.astype(np.int8), 6, bounds, summits, held, starts, shares)
    for start, owner, share in zip(starts, held, shares, strict=True):
        own = np.sort(starts[held == owner])
        away = np.abs(np.arange(len(own)) + 0.5 - (own < bounds[owner] + summits[owner] - 2).sum())
        nearer = ((away < away[own == start]).mean() + (away <= away[own == start]).mean()) / 2
        assert share == pytest.approx((1 + nearer) / 2)


def test_the_likelihoods_of_densities_are_averaged():
    rng = np.random.default_rng(0)
    shares, chances, logs = np.r_[rng.random(30), 1], np.r_[rng.random(30), 1], rng.normal(40, 1, (10, 5, 3))
    each = logs[(shares * 10).astype(int).clip(max=9), np.rint(chances * 4).astype(int)].sum(0)
    found = placing.log_mean_likelihood(shares, chances, logs, np.zeros(3))
    assert found == pytest.approx(np.logaddexp.reduce(each) - np.log(3))


def test_sites_and_windows_are_counted_within_each_reach():
    bounds, reaches, rng = SEQUENCES.bounds, np.array([0.5, 3.5, 20.5]), np.random.default_rng(2)
    middles, starts = bounds[:-1] + rng.integers(-4, 60, 10) / 2, bounds[:-1] + rng.integers(0, 30, (3, 10))
    present, inside, chances = rng.random((3, 10)) < 0.7, np.zeros((3, 4), np.int64), np.zeros((3, 3))
    can_move = central.tally_sites(CODES, bounds, 4, middles, reaches, starts, present, CODES > 9, inside, chances)
    fitting = [first + np.flatnonzero(ROOM[first:stop] >= 4) for first, stop in itertools.pairwise(bounds)]
    shares = [
        (np.abs(one - at)[:, None] <= reaches).sum(0) / max(len(one), 1)
        for one, at in zip(fitting, middles, strict=True)
    ]
    assert (can_move, chances) == (True, pytest.approx(present @ np.array(shares)))
    assert (
        inside.cumsum(1)[:, :3] == ((np.abs(starts - middles)[..., None] <= reaches) & present[..., None]).sum(1)
    ).all()


@pytest.mark.parametrize(("rows", "size"), [(1, 1), (4, 16), (7, 1030), (9, 2500)])
def test_sums_of_products_and_of_multiples_are_numpys(rows, size):
    rng = np.random.default_rng(size)
    first, second, weights = (logistic.padded(rng.normal(size=shape)) for shape in ((3, size), (rows, size), size))
    assert logistic.dots(first, second, weights) == pytest.approx(first * weights @ second.T, abs=1e-3)
    assert logistic.dots(second, second, weights) == pytest.approx(second * weights @ second.T, abs=1e-2)
    factors, sums = rng.normal(size=(3, rows)).astype(np.float32), first.copy()
    logistic.add_multiples(factors, second, sums)
    assert sums == pytest.approx(first + factors @ second, abs=1e-4)


@pytest.mark.parametrize("size", [50, 1001])
def test_a_slope_is_that_of_the_highest_likelihood(size):
    rng, found = np.random.default_rng(size), np.empty((1, 4))
    offsets, scores = rng.normal(size=(2, size))
    labels = rng.random(size) < special.expit(offsets + scores)
    logistic.fit_slopes(*map(logistic.padded, (scores[None], labels, offsets)), 0.0, found)

    def loss(slope):
        return -special.log_expit((2 * labels - 1) * (offsets + slope * scores)).sum()

    lowest, chances = optimize.minimize_scalar(loss), special.expit(offsets)
    assert found[0, 0] == pytest.approx(
        scores @ (labels - chances) / np.sqrt(scores**2 @ (chances * (1 - chances))), 1e-4
    )
    assert found[0, 1:3] == pytest.approx([lowest.x, loss(0) - lowest.fun], rel=0.05)


@pytest.mark.parametrize("both_ways", [False, True])
def test_shifts_turn_the_base_frequencies_into_the_chain(both_ways):
    background, shifts = fit_background(SEQUENCES, 2, 1 + both_ways, is_input=False), np.empty(len(CODES) + 1, np.int16)
    best.add_up_shifts(CODES, background.shift_table(best.SHIFT_UNIT, both_ways=both_ways), shifts)
    logs = np.log([*background.tables[0, 0], 1])[CODES] - background.log_probabilities(
        CODES, adaptive=False, both_ways=both_ways
    )
    assert np.diff(shifts) / best.SHIFT_UNIT == pytest.approx(logs, abs=0.501 / best.SHIFT_UNIT)


def test_the_adaptive_background_is_a_tilted_chain_with_a_hidden_state_for_each_period():
    background, expected = fit_background(SEQUENCES, 2, 2), []
    for run in map(encode, TEXT.split("N")[:-1]):
        copying = np.zeros(8)
        for i, base in enumerate(run.tolist()):
            order, context = min(i, 2), int("0" + "".join(map(str, run[max(i - 2, 0) : i])), 4)
            near = np.bincount(np.r_[run[max(i - 50, 0) : i], run[i + 1 : i + 51]], minlength=4)
            tilt = near / background.tables[0, 0] + 100
            chance = background.own[order, context, base] * tilt[base] / (background.tables[order, context] @ tilt)
            states = (copying * 0.9 + (1 - copying.sum()) * 0.002 / 8) * (np.arange(8) < i)
            copying = states * (0.08 * chance + 0.92 * (run[i - 1 - np.arange(8).clip(max=i - 1)] == base))
            expected.append(copying.sum() + (1 - states.sum()) * chance)
            copying /= expected[-1]
        expected.append(1.0)
    assert background.log_probabilities(CODES, adaptive=True, both_ways=False) == pytest.approx(
        np.log(expected), abs=1e-4
    )


@pytest.mark.parametrize(("repeat", "hidden"), [("A" * 11, 0), ("A" * 12, 12), ("CA" * 7, 14), ("CCTAG" * 3, 15)])
def test_simple_repeats_are_hidden_from_the_chain(repeat, hidden):
    codes = encode(f"AAAAAANAAAAAAGCT{repeat}TGACN")
    markov.hide_repeats(codes, found := codes.copy())
    assert decode(found) == f"AAAAAANAAAAAAGCT{'N' * hidden or repeat}TGACN"


@pytest.mark.parametrize(("period", "pairs"), [(1, 5), (3, 9), (6, 12), (6, 30)])
def test_the_most_periodic_stretch_of_each_word_is_found(period, pairs):
    words, (counts, places) = np.random.default_rng(3).integers(1, 5, (40, 30), np.uint8), np.zeros((2, 40), np.int64)
    sites.most_agreeing(words, period, pairs, counts, places)
    for word, count, place in zip(words, counts, places, strict=True):
        same = (word[period:] == word[:-period]) & (word[period:] < 4)
        sums = [0] + [same[k : k + pairs].sum() for k in range(1, len(same) - pairs + 1)]
        assert (count, place) == (max(sums), np.argmax(sums))


@pytest.mark.parametrize(("width", "can_move"), [(195, True), (198, True), (199, False)])
def test_sites_can_move_if_any_sequence_has_three_windows_even_one_without_a_site(width, can_move):
    sequences, reaches = Sequences.from_texts(["ACGT", "ACGT" * 50, "AC"]), np.array([0.5])
    sites, totals = (np.zeros((1, 3), np.int64), np.zeros((1, 3), bool)), (np.zeros((1, 2), np.int64), np.zeros((1, 1)))
    codes, bounds = sequences.codes, sequences.bounds
    assert central.tally_sites(codes, bounds, width, bounds[:-1] + 0.0, reaches, *sites, codes > 9, *totals) == can_move
