"""Each finder finds a planted motif, and the kind of motif that it is there for."""

import numpy as np
import pytest

from motifdask.core import matrices
from motifdask.core.options.vote import BUILT_IN, VoteOptions
from motifdask.core.sequences import Loaded, Sequences, decode, places_of
from motifdask.methods.align import read_sites
from motifdask.methods.finders import load_finder
from motifdask.methods.finders.base import Problem
from motifdask.methods.finders.guess import guess
from motifdask.methods.finders.sample import SAMPLE_BASES
from tests.support import WORD, opposite, planted, random_dna


def problem_of(texts, control=None, **options):
    data = Loaded(Sequences.from_texts(texts), control and Sequences.from_texts(control))
    return Problem(data, VoteOptions().updated({"keep": 5} | options))


def with_sites(sites, seed=0, length=80):
    rng = np.random.default_rng(seed)
    return [
        random_dna(rng, left := int(rng.integers(length))) + site + random_dna(rng, length - left) for site in sites
    ]


def spelled(motif, spell=matrices.consensus):
    return {spell(motif.matrix), spell(matrices.reverse_complement(motif.matrix))}


@pytest.mark.parametrize("both", [True, False])
@pytest.mark.parametrize("name", BUILT_IN)
def test_the_first_motif_is_the_planted_one(name, both):
    texts, truth = planted(seed=3, both=both)
    problem = problem_of(texts, strands="both" if both else "forward")
    motifs = list(load_finder(name)(problem))
    real = {101 * k + i for k, (_, start, stop, _) in enumerate(truth) for i in range(start, stop)}
    found = set(places_of(motifs[0].starts, motifs[0].stops))
    assert len(real & found) > 0.4 * len(real)
    assert len(real & found) > 0.75 * len(found)
    assert len(motifs) <= 5
    assert (
        len(list(load_finder(name)(problem_of(planted(seed=3, mutation=0.4)[0])))) > 1
    )  # A clear motif may stay alone.
    assert both or not any(motif.reverse.any() for motif in motifs)
    words = read_sites(problem.sequences.codes, motifs[0].starts, motifs[0].reverse, len(motifs[0].matrix))
    assert (words == motifs[0].matrix.argmax(1)).mean() > 0.8


@pytest.mark.parametrize(("low", "high"), [(2, 4), (14, 15), (40, 50)])
@pytest.mark.parametrize("name", BUILT_IN)
def test_motifs_keep_to_the_widths_and_off_unknown_bases(name, low, high):
    texts = [text[:30] + "NN" + text[30:] for text in planted(count=10, length=150)[0]]
    problem = problem_of([*texts, "", "ACG"], min_width=low, max_width=high)
    motifs = list(load_finder(name)(problem))
    assert motifs
    for motif in motifs:
        assert low <= len(motif.matrix) <= high
        assert (problem.sequences.codes[places_of(motif.starts, motif.stops)] < 4).all()


def test_consensus_finds_a_word_that_never_occurs():
    word = WORD[:10]
    sites = [word[:j] + base + word[j + 1 :] for j in range(10) for base in "ACGT" if base != word[j]]
    texts = with_sites(sites)
    assert not any(word in text or opposite(word) in text for text in texts)
    assert word in spelled(load_finder("consensus")(problem_of(texts))[0])


def test_dyads_find_two_words_and_their_distance():
    rng = np.random.default_rng(1)
    best = load_finder("dyads")(problem_of(with_sites([f"CGG{random_dna(rng, 11)}CCG" for _ in range(15)])))[0]
    consensus = matrices.consensus(best.matrix)
    assert (consensus[:3], len(consensus), consensus[-3:]) == ("CGG", 17, "CCG")


def test_gibbs_depends_on_the_seed_alone():
    texts = planted(mutation=0.4)[0]
    first, again, other = ([m.score for m in load_finder("gibbs")(problem_of(texts, seed=seed))] for seed in (1, 1, 2))
    assert first == again != other


def test_greedy_leaves_out_the_sequences_without_a_site():
    texts = with_sites([WORD + "CTAC"] * 6 + [""] * 6, length=200)
    problem = problem_of(texts, min_width=16, max_width=16)
    best = load_finder("greedy")(problem)[0]
    assert (np.searchsorted(problem.sequences.bounds, best.starts, "right") - 1).tolist() == list(range(6))


def test_discriminative_passes_over_what_the_control_has_too():
    common, rng = "GGCCTTAACGCG", np.random.default_rng(2)
    sites = [f"TTC{'AG'[k % 2]}GCAT" if k < 40 else "" for k in range(60)]
    texts = [text + common + random_dna(rng, 20) for text in with_sites(sites)]
    control = [text + common + random_dna(rng, 20) for text in with_sites([""] * 60, seed=5, length=86)]
    find = load_finder("discriminative")
    assert any("TTCRGCA" in text for text in spelled(find(problem_of(texts, control))[0], matrices.pattern))
    assert any(common[2:8] in text for text in spelled(find(problem_of(texts))[0]))


@pytest.mark.parametrize(("number", "length", "limit"), [(1, 8, 1), (3, 10, 3), (10, 15, 3)])
def test_a_random_finder_gives_all_windows_near_a_word_of_the_input(number, length, limit):
    problem = problem_of(planted(count=5)[0], keep=1)
    (motif,) = guess(problem, number)
    text = decode(problem.sequences.codes)
    words = {at: text[at : at + length] for at in range(len(text)) if "N" not in text[at : at + length]}

    def near(word):
        both = (word, opposite(word))
        return [at for at, seen in words.items() if any(sum(map(str.__ne__, seen, one)) <= limit for one in both)]

    assert any(near(words[at]) == motif.starts.tolist() for at in motif.starts)


@pytest.mark.parametrize("lengths", [[100] * 3000, [400_000, 0, 7]])
def test_a_sample_is_bounded_and_knows_its_origins(lengths):
    rng = np.random.default_rng(0)
    problem = problem_of([decode(rng.integers(4, size=length, dtype=np.uint8)) for length in lengths])
    codes = problem.sequences.codes
    assert 0.9 * SAMPLE_BASES < len(codes) <= SAMPLE_BASES
    assert np.flatnonzero(codes == 4).tolist() == (problem.sequences.bounds[1:] - 1).tolist()
    assert (codes == problem.data.sequences.codes[problem.origins])[codes < 4].all()
