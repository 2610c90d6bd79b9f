"""The finders' kernels against plain Python."""

import itertools
import math

import numpy as np
import pytest
from scipy.special import gammaln

from motifdask.core.sequences import Sequences
from motifdask.kernels import alignments, covers
from motifdask.kernels.strips import SCALE, make_strip, near_matches
from motifdask.methods.finders.words import Words
from tests.support import opposite, planted, random_dna


def messy(seed):
    rng = np.random.default_rng(seed)
    texts = [random_dna(rng, int(rng.integers(1, 90))) for _ in range(5)]
    return Sequences.from_texts([texts[0] + "N" + texts[1], "", *texts[2:]]), rng


def windows(sequences, width, strands):
    """Yield the start, strand and text of each window without an N."""
    text = "".join("ACGTN"[code] for code in sequences.codes)
    for start in range(len(text) - width + 1):
        if "N" not in (word := text[start : start + width]):
            yield from [(start, 0, word), (start, 1, opposite(word))][:strands]


@pytest.mark.parametrize("strands", [1, 2])
@pytest.mark.parametrize("seed", range(4))
def test_near_matches_count_every_change_of_one_letter(seed, strands):
    sequences, rng = messy(seed)
    pattern, tally = rng.integers(1, 16, 5), np.zeros((5, 16), np.int64)
    strip = make_strip(sequences.codes, strands)
    found = near_matches(strip, pattern, len(sequences.codes), 40, tally)

    def misses(letters, word):
        return sum(not letter >> "ACGT".index(base) & 1 for letter, base in zip(letters, word, strict=True))

    every = list(windows(sequences, 5, strands))
    near = {(2 * start + strand, -misses(pattern, word)) for start, strand, word in every if misses(pattern, word) < 2}
    assert sorted(map(tuple, strip.hits[:found].tolist())) == sorted(near)
    for column, letter in itertools.product(range(5), range(1, 16)):
        changed = [*pattern[:column], letter, *pattern[column + 1 :]]
        stretches = {start // 40 for start, _, word in every if not misses(changed, word)}
        assert sum(tally[column, shown] for shown in range(16) if shown & letter) == len(stretches)


@pytest.mark.parametrize("strands", [1, 2])
@pytest.mark.parametrize(("offsets", "mismatches"), [((0, 1, 2, 3), 0), ((0, 1, 2, 3), 2), ((0, 1, 5, 6), 1)])
def test_word_tables_count_stretches_with_a_near_window(offsets, mismatches, strands):
    sequences, _ = messy(mismatches)
    text = Words(make_strip(sequences.codes, strands, np.full(len(sequences.codes), 0.25)), offsets)
    table, every = text.table(mismatches, 25), list(windows(sequences, offsets[-1] + 1, strands))
    for number, word in enumerate(itertools.product("ACGT", repeat=4)):
        near = {
            at for at, _, seen in every if sum(seen[j] != b for j, b in zip(offsets, word, strict=True)) <= mismatches
        }
        count = len({at // 25 for at in near})
        count *= strands == 1 or "".join(word) <= opposite("".join(word))
        assert table[number].tolist() == [count, count * SCALE]
        assert set(text.places(number, mismatches) // 2) == near


def plain_score(sequences, costs, sites, width, palindrome=False):
    """Give the log odds of an alignment on two strands, with the matrix integrated out."""
    words = {2 * start + strand: word for start, strand, word in windows(sequences, width, 2)}
    counts, score, alpha = np.zeros((width, 4)), 0.0, alignments.PSEUDOCOUNT
    for place, length in zip(sites, sequences.lengths, strict=True):
        if place >= 0:
            counts[range(width), ["ACGT".index(base) for base in words[place]]] += 1
            score += costs[place // 2 : place // 2 + width].sum() + width * math.log(4)
            score += math.log(alignments.SITE_ODDS / (2 * (length + 1)))
    if palindrome:
        counts = (counts + counts[::-1, ::-1])[: width // 2]
    columns = (
        (gammaln(counts + alpha) - gammaln(alpha)).sum(1) - gammaln(counts.sum(1) + 4 * alpha) + gammaln(4 * alpha)
    )
    return score + columns.sum()


@pytest.mark.parametrize("palindrome", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_scores_of_alignments_are_their_marginal_likelihoods(seed, palindrome):
    sequences, rng = Sequences.from_texts(planted(seed, count=8, length=70)[0]), np.random.default_rng(seed)
    costs = rng.integers(-20, 20, len(sequences.codes)) / SCALE
    strip, state = make_strip(sequences.codes, 2, costs), alignments.make_aligning(sequences.bounds)
    sites = np.empty(8, np.int64)
    score = alignments.run_chain(strip, state, 10, palindrome, rng.random((30, 10)), sites)
    assert score == pytest.approx(plain_score(sequences, costs, sites, 10, palindrome))
    score = alignments.grow(strip, state, 10, 5, sites)
    assert score == pytest.approx(plain_score(sequences, costs, sites, 10))


def test_both_searches_reach_the_optimum_that_enumeration_finds():
    sequences = Sequences.from_texts(["AGGATCTCC", "TAGATCTCA", "GAGATCCAT"])
    costs, rng = np.zeros(len(sequences.codes)), np.random.default_rng(0)
    choices = [[-1, *range(2 * first, 2 * first + 6)] for first in sequences.bounds[:-1]]
    best = max(plain_score(sequences, costs, sites, 7) for sites in itertools.product(*choices))
    strip, state, sites = make_strip(sequences.codes, 2), alignments.make_aligning(sequences.bounds), np.empty(3, int)
    assert alignments.run_chain(strip, state, 7, False, rng.random((400, 5)), sites) == pytest.approx(best)
    assert max(alignments.grow(strip, state, 7, seed, sites) for seed in range(3)) == pytest.approx(best)


def test_sites_are_padded_on_their_own_strand_and_dropped_without_room():
    room = make_strip(Sequences.from_texts(["A" * 40, "A" * 20]).codes, 2).room
    places = np.array([-1, 2 * 0, 2 * 10, 2 * 13, 2 * 25 + 1, 2 * 36, 2 * 50])
    size = covers.pad_sites(places, 8, 3, room, starts := np.empty(7, int), reverse := np.empty(7, bool))
    assert (starts[:size].tolist(), reverse[:size].tolist()) == ([9, 23, 49], [False, True, False])


def test_sites_cover_their_bases_unless_one_earlier_motif_has_too_many_of_them():
    covered, sites = np.zeros((4, 50), bool), [[0, 10], [20, 30], [1, 21, 40], [2, 12, 40]]
    taken = [covers.cover_if_new(covered, k, np.array(one), np.array(one) + 5, 1.8) for k, one in enumerate(sites)]
    assert taken == [True, True, True, False]
    assert [np.flatnonzero(row)[::5].tolist() for row in covered] == [*sites[:3], []]
