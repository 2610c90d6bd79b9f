"""The discriminative finder: IUPAC patterns that tell the input from a control, in the manner of DREME."""

import itertools
from collections.abc import Iterator

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.sequences import UNKNOWN, places_of
from motifdask.kernels.strips import make_strip, near_matches
from motifdask.methods.finders.base import Problem, Proposal
from motifdask.methods.finders.sample import SAMPLE_BASES
from motifdask.methods.finders.shared import Found, ranked
from motifdask.methods.finders.words import Words, best_of, spell, stretch_of
from motifdask.methods.nulls.controls import shuffled

_SEED_LENGTHS = (5, 6, 8)
"""Short words have sites enough in small sets; long ones stand out in large sets."""
_SEEDS, _LISTED = 4, 30
"""Words of each length to start from, and to choose them from: weaker motifs against time."""
_SHUFFLES = 8
"""The most copies in a shuffled control: steady counts against time."""
_STEPS = 16
"""Changes of a letter: wide patterns against time."""
_FLANK = 5
"""How far beside a pattern a letter may be added: spaced motifs against chance letters."""
_ANY = 15
_LETTERS = np.arange(1, 16)
_MEETS = (np.arange(16)[:, None] & _LETTERS > 0).astype(np.int64)  # by a set of bases and a letter
_COSTS = np.array([1.0, 1.4, 1.4, 0.0])[np.bitwise_count(_LETTERS) - 1]
"""Nats that a letter must gain over N, by its number of bases. Higher drops chance letters, and weak true ones."""


def find(problem: Problem) -> list[Proposal]:
    """Start from the words that discriminate best, and change one letter at a time while that helps."""
    codes, rng = problem.layout.fitter.sequences.codes, problem.rng("discriminative")
    if problem.control:
        control = problem.control.codes
    else:
        copies = min(SAMPLE_BASES // len(codes), _SHUFFLES)
        control = shuffled(problem.layout.fitter.sequences, rng, least_bases=copies * len(codes)).codes
    patterns = PatternSearch(codes, control, problem.options.strand_count, stretch_of(problem.sequences))
    widest = problem.layout.widths[-1]
    found = []
    for length in sorted({min(k, widest) for k in _SEED_LENGTHS}):
        covered = np.zeros(len(codes), bool)
        fresh = (seed for seed, middles in patterns.seeds(length) if covered[middles].mean() <= 0.6)
        for seed in itertools.islice(fresh, _SEEDS):
            found.append(patterns.climb(seed, widest))
            _, places, width = found[-1]
            covered[places_of(places // 2, places // 2 + width)] = True
    return ranked(problem, patterns.strips[0], sorted(found, key=lambda one: -one[0]))


class PatternSearch:
    """The input and its control, compared by the share of their stretches that hold a pattern."""

    def __init__(self, codes: Array, control: Array, strands: int, stretch: int) -> None:
        """Lay out both texts."""
        self.strips = [make_strip(one, strands) for one in (codes, control)]
        self._sizes, self._stretch = (len(codes), len(control)), stretch
        known = [np.flatnonzero(one != UNKNOWN) // stretch for one in (codes, control)]
        self._totals = [int(np.count_nonzero(np.diff(one))) + 1 for one in known]

    def gain(self, ours: Array, theirs: Array) -> Array:
        """Give the log-likelihood ratio of two shares against one; it is negative if the control's is higher."""
        n, m = self._totals
        ratio = _log_likelihood(ours, n) + _log_likelihood(theirs, m) - _log_likelihood(ours + theirs, n + m)
        signed: Array = np.where(ours * m > theirs * n, ratio, -ratio)
        return signed

    def seeds(self, length: int) -> Iterator[tuple[Array, Array]]:
        """Give the exact words that discriminate best, as patterns, each with the middle bases of its sites."""
        texts = [Words(strip, range(length)) for strip in self.strips]
        ours, theirs = (text.table(0, self._stretch)[:, 0] for text in texts)
        words = np.flatnonzero(ours > 1)
        best = words[best_of(self.gain(ours[words].astype(int), theirs[words].astype(int)), _LISTED)]
        return ((1 << spell(word, length), texts[0].places(word, 0) // 2 + length // 2) for word in best)

    def counts(self, pattern: Array) -> list[Array]:
        """Count the stretches of each text that match if one column becomes another letter: (width, 15) each."""
        tallies = np.zeros((2, len(pattern), 16), np.int64)
        for strip, size, tally in zip(self.strips, self._sizes, tallies, strict=True):
            near_matches(strip, pattern, size, self._stretch, tally)
        return list(tallies @ _MEETS)

    def climb(self, pattern: Array, widest: int) -> Found:
        """Take the best change of one letter, in the pattern or beside it, until none is better."""
        score = 0.0
        for _ in range(_STEPS):
            flank = np.full(min(_FLANK, (widest - len(pattern)) // 2), _ANY)
            framed = np.concatenate([flank, pattern, flank])
            costs = _COSTS[framed - 1]
            scores = self.gain(*self.counts(framed)) - (costs.sum() - costs[:, None] + _COSTS)
            score = float(scores[0, framed[0] - 1])
            column, letter = divmod(int(scores.argmax()), len(_LETTERS))
            framed[column] = _LETTERS[letter]
            if scores.max() < score + 1e-6 or len(fixed := np.flatnonzero(framed != _ANY)) < 2:
                break
            pattern, score = framed[fixed[0] : fixed[-1] + 1], float(scores.max())
        strip, tally = self.strips[0], np.zeros((len(pattern), 16), np.int64)
        places, scores = strip.hits[: near_matches(strip, pattern, self._sizes[0], self._stretch, tally)].T
        return score, places[scores == 0].astype(np.int64), len(pattern)


def _log_likelihood(count: Array, total: int) -> Array:
    share = np.clip(count / total, 1e-12, 1 - 1e-12)
    result: Array = count * np.log(share) + (total - count) * np.log1p(-share)
    return result
