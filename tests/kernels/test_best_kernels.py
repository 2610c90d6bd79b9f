import numpy as np
import pytest
from scipy import stats

from motifdask.core.sequences import Sequences, decode
from motifdask.kernels import best, chain, cutoffs, sift, sites
from motifdask.methods.scoring.scanner import Hits, Scanner
from motifdask.methods.scoring.sites import Cutoffs, passing
from tests.support import opposite, random_dna


@pytest.mark.parametrize("strands", [1, 2])
@pytest.mark.parametrize("width", [2, 7, 20, 100])
def test_best_hits_are_those_of_a_plain_search(width, strands):
    rng = np.random.default_rng(width)
    texts = [random_dna(rng, n) for n in (0, width - 1, width, width + 1, 150, 300)]
    texts += [texts[4][:70] + "N" + texts[4][70:], "N" * 120]
    matrix = rng.dirichlet([0.3] * 4, width) + 1e-7
    odds = [dict(zip("ACGT", np.log2(4 * column), strict=True)) for column in matrix]

    def score(word):
        return sum(column[base] for column, base in zip(odds, word, strict=True))

    scanner = Scanner(Sequences.from_texts(texts), strands)
    hits = scanner.scan(matrix)
    for text, found in zip(texts, hits.scores, strict=True):
        words = [t[i : i + width] for t in (text, opposite(text))[:strands] for i in range(len(t) - width + 1)]
        assert found == pytest.approx(max((score(w) for w in words if "N" not in w), default=-np.inf), abs=1e-5)
    hits = hits.above(-np.inf)
    for owner, minus, found, codes in zip(hits.owners, hits.reverse, hits.scores, scanner.bases(hits, 3), strict=True):
        assert score(decode(codes)[3:-3]) == pytest.approx(found)
        assert (opposite if minus else str)(decode(codes)) in f"NNN{texts[owner]}NNN"


def test_pair_sums_are_a_product_of_one_hot_rows():
    rng = np.random.default_rng(0)
    bases, weights, sums = rng.integers(0, 4, (50, 5)).astype(np.uint8), rng.random(50), np.zeros((20, 20))
    sites.pair_sums(bases, weights, sums)
    rows = np.eye(4)[bases].reshape(50, 20)
    assert np.allclose(sums, np.tril(rows.T * weights @ rows))


def test_a_chain_draws_each_base_from_its_context():
    rng = np.random.default_rng(0)
    cumulative, uniforms = rng.dirichlet([1] * 4, (3, 16)).cumsum(2), rng.random((4, 30))
    codes = np.empty((4, 30), np.uint8)
    chain.draw(cumulative, uniforms, codes)
    for (row, i), code in np.ndenumerate(codes):
        context = int("0" + "".join(map(str, codes[row, max(i - 2, 0) : i])), 4)
        assert code == np.searchsorted(cumulative[min(i, 2), context], uniforms[row, i])


def scored(word, odds):
    return sum(odds[j, "ACGT".index(base)] for j, base in enumerate(word))


def ragged(rng, width):
    texts = [random_dna(rng, n) for n in (0, width - 1, width, *rng.integers(40, 90, 35))]
    return [*texts, texts[5][:20] + "N" + texts[5][20:], "N" * 50, random_dna(rng, 64)]


@pytest.mark.parametrize(("width", "strands"), [(2, 1), (7, 2), (12, 1), (31, 2)])
def test_windows_above_and_sums_of_odds_are_those_of_a_plain_search(width, strands):
    rng = np.random.default_rng(width)
    sequences, odds = Sequences.from_texts(ragged(rng, width)), np.log(4 * rng.dirichlet([0.6] * 4, width) + 0.01)
    text, scanner = decode(sequences.codes), Scanner(sequences, strands)
    words = {at: word for at in range(len(text) - width) if "N" not in (word := text[at : at + width])}
    plain = {at: [scored(one, odds) for one in (word, opposite(word))[:strands]] for at, word in words.items()}
    lowest = np.quantile([max(scores) for scores in plain.values()], 0.9) - 1e-4
    hits = scanner.above(odds, lowest)
    assert dict(zip(hits.starts, hits.scores, strict=True)) == pytest.approx(
        {at: max(scores) for at, scores in plain.items() if max(scores) >= lowest}
    )
    shifts, weights = rng.integers(-100, 300, len(text)) / best.SHIFT_UNIT, rng.random(len(text), np.float32)
    running = (np.r_[0, shifts.cumsum()] * best.SHIFT_UNIT).astype(int).astype(np.int16)
    expected = np.zeros((2, len(sequences)))
    for at, scores in plain.items():
        total = sum(np.exp(score + shifts[at : at + width].sum()) for score in scores if score >= lowest)
        expected[:, sequences.owners(at)] += total, total * weights[at + width // 2]
    assert scanner.sum_odds(odds, np.array([width]), np.array([lowest]), running, weights)[:, 0] == pytest.approx(
        expected, rel=1e-4
    )


def hits_of(starts, scores, width=6, owners=None):
    return Hits(
        np.array(owners or [0] * len(starts)),
        np.array(starts),
        np.zeros(len(starts), bool),
        np.array(scores, float),
        width,
    )


def test_a_chain_of_hits_and_its_mirror_image_keep_the_same():
    assert hits_of([0, 4, 8], [5, 6, 7]).apart().scores.tolist() == [5, 7]
    assert hits_of([0, 4, 8], [7, 6, 5]).apart().scores.tolist() == [7, 5]


@pytest.mark.parametrize("seed", range(10))
def test_overlaps_go_best_first(seed):
    rng = np.random.default_rng(seed)
    starts, scores, kept = np.unique(rng.integers(0, 200, 60)), rng.random(60), []
    for k in np.argsort(-scores[: len(starts)]):
        kept += [starts[k]] * all(abs(starts[k] - other) >= 6 for other in kept)
    assert hits_of(starts, scores[: len(starts)]).apart().starts.tolist() == sorted(kept)


def test_a_window_that_ties_with_the_best_is_a_site_unless_there_may_be_only_one():
    hits = hits_of([0, 10, 20, 30, 40], [5, 5, 4, 9, 8], owners=[0, 0, 0, 1, 1])
    assert passing(hits, Cutoffs(3, 7)).starts.tolist() == [0, 10, 30, 40]
    assert passing(hits, Cutoffs(3, np.inf)).starts.tolist() == [0, 30]


@pytest.mark.parametrize("seed", range(20))
def test_the_best_cutoff_is_the_best_of_all(seed):
    rng = np.random.default_rng(seed)
    scores = rng.integers(0, 12, 30).astype(float)
    wanted = rng.random(30) < scores / (11 + seed)
    gains = {limit: (2 * wanted - 1)[scores >= limit].sum() for limit in np.unique(scores)}
    mixed, groups = np.r_[scores, rng.integers(0, 24, 30) / 2], np.r_[2 + wanted, rng.choice([0, 1, 4], 30)]
    parts, lowest = (np.sort(mixed), groups[mixed.argsort()], 2), max(gains, key=gains.get) - cutoffs.MARGIN
    assert cutoffs.best_cutoff(*parts, cutoffs.MOST_WANTED) == (lowest if max(gains.values()) > 0 else np.inf)
    errors = {limit: abs((scores >= limit).sum() - wanted.sum()) for limit in np.unique(scores)}
    lowest = min(errors, key=errors.get) - cutoffs.MARGIN
    assert cutoffs.best_cutoff(*parts, cutoffs.AS_MANY) == (lowest if min(errors.values()) < wanted.sum() else np.inf)


@pytest.mark.parametrize("seed", range(10))
def test_a_library_gets_the_cutoff_with_the_largest_g_statistic_or_else_that_of_a_tenth(seed):
    rng, counts, found = np.random.default_rng(seed), np.arange(301.0), np.empty(2)
    ours, theirs = np.sort(rng.normal(6, 3, 100).round(1)), np.sort(rng.normal(3, 3, 200).round(1))
    rows, entropies = [np.array([one, one]) for one in (ours, theirs)], counts * np.log(counts.clip(1))
    cutoffs.parting_cutoffs(*rows, np.full(2, 2.95), np.array([True, False]), 50.0, entropies, found)
    tables = {one: [(ours >= one).sum(), (theirs >= one).sum()] for one in np.unique(np.r_[ours, theirs]) if one > 2.95}
    gains = {
        one: stats.chi2_contingency([[a, b], [100 - a, 200 - b]], False, "log-likelihood").statistic
        for one, (a, b) in tables.items()
        if b <= 50 and 2 * a > b
    }
    assert found + cutoffs.MARGIN == pytest.approx([max(gains, key=gains.get), np.sort(np.r_[ours, theirs])[-30]])


@pytest.mark.parametrize("size", [1, 2, 63, 64, 65, 127, 128, 129, sift.BLOCK - 1, sift.BLOCK, sift.BLOCK + 1])
@pytest.mark.parametrize("width", [2, 3, 64, 100])
def test_windows_are_found_up_to_the_end_of_a_text_and_across_blocks(size, width):
    sequences = Sequences.from_texts(["A" * (size + width - 1), "", "C" * (width - 1), "T" * width])
    odds, scanner = np.tile([1.0, -1, -1, -1], (width, 1)), Scanner(sequences, 2)
    hits = scanner.above(odds, width - 0.5)
    assert hits.starts.tolist() == [*range(size), sequences.bounds[3]]
    assert (hits.owners.tolist(), hits.reverse.tolist()) == ([0] * size + [3], [False] * size + [True])
    assert scanner.best(odds).scores.tolist() == [width, -np.inf, -np.inf, width]


def test_many_matrices_in_one_pass_give_what_each_gives_alone():
    rng = np.random.default_rng(0)
    scanner = Scanner(Sequences.from_texts([random_dna(rng, n) for n in rng.integers(0, 900, 60)]), 2)
    stack = [np.log2(4 * rng.dirichlet([0.6] * 4, width) + 0.01) for width in (7, 2, 13, 8, 30)]
    for odds, places, scores in zip(stack, *scanner.best_of_each(stack, 1.0), strict=True):
        hits = scanner.above(odds, 1.0)
        np.maximum.at(tops := np.full(60, -np.inf), hits.owners, hits.scores)
        assert scores == pytest.approx(tops)
        assert set(places[scores > 0].tolist()) <= set((2 * hits.starts + hits.reverse).tolist())


def test_more_hits_than_a_thread_keeps_room_for_are_all_listed():
    assert len(Scanner(Sequences.from_texts(["AC" * 200_000]), 1).above(np.zeros((2, 4)), -1).starts) == 399_999
