"""Words and spaced words, counted once and kept up to date as sites are hidden. The surprising ones seed motifs."""

import copy
import math
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import Probabilities, reverse_complement
from motifdask.core.sequences import UNKNOWN, Sequences
from motifdask.kernels import word_tables
from motifdask.methods.background import reverse_complements

_LONG_WORDS_FROM = 30_000
"""Bases from which words of ten are counted. In less, words of eight are rare enough and the table costs time."""
_TRUST = 20.0
"""A word's rate strays from the Markov chain's by about one over the root of this. More lets the common words of real
DNA pass for motifs; less favours rare words over a widespread motif."""
_LEAST_SURPRISE = -6.0
"""Of a word that is listed. Fainter ones seldom lead anywhere, and are very many."""
_EXPLAINED = 0.15
"""The share of a word's excess that makes it part of a motif. Less spares fits, and passes over related motifs."""
_WIDEST = 17
_STRONG = np.isin(np.arange(64)[:, None] >> np.array([0, 2, 4]) & 3, (1, 2)).sum(1)
"""How many of each word of three bases are C or G."""
_MOST_WORDS = 200_000


class Shape(NamedTuple):
    """Two runs of `half` bases, `gap` apart."""

    half: int
    gap: int

    @property
    def span(self) -> int:
        """The width of its words."""
        return 2 * self.half + self.gap

    @property
    def columns(self) -> Array:
        """The places within the span that a word fixes."""
        return np.delete(np.arange(self.span), np.s_[self.half : self.half + self.gap])


class Words(NamedTuple):
    """Words that are commoner than expected, as parallel arrays."""

    bases: Array  # uint8 (words, _WIDEST): codes, with UNKNOWN in the gap and after the end
    surprises: Array  # nats, less what the best word of its shape reaches by luck
    excesses: Array  # sequences that hold it, beyond those expected

    def word(self, index: int) -> "Word":
        """Take one out."""
        bases = self.bases[index]
        return Word(bases[: np.flatnonzero(bases != UNKNOWN)[-1] + 1], float(self.excesses[index]))

    def take(self, indices: Array) -> "Words":
        """Keep some."""
        return Words(*(column[indices] for column in self))

    def explained_by(self, matrix: Probabilities, sites: float, strands: int) -> Array:
        """Mark the words whose excess a motif with so many `sites` largely accounts for."""
        logs = np.full((len(matrix) + 2 * _WIDEST, 4), math.log(0.25))
        best = np.full(len(self.bases), -np.inf)
        for one in (matrix, reverse_complement(matrix))[:strands]:
            logs[_WIDEST:-_WIDEST] = np.log(one + 1e-4)
            word_tables.best_placements(self.bases, logs, best)
        marks: Array = sites * np.exp(best) >= _EXPLAINED * self.excesses
        return marks


class Word(NamedTuple):
    """One of `Words`."""

    bases: Array
    excess: float


def shapes_for(bases: int, widest: int) -> list[Shape]:
    """Choose the shapes to count in so many `bases`, for motifs up to `widest`."""
    shapes = [Shape(3, 0), Shape(4, 0), *(Shape(3, gap) for gap in range(1, 12)), *(Shape(4, g) for g in (2, 4, 6, 8))]
    if bases >= _LONG_WORDS_FROM:
        shapes.append(Shape(5, 0))
    return [shape for shape in shapes if shape.span <= widest]


class WordCounts:
    """How many sequences hold each word of some shapes, and how many a Markov chain expects."""

    def __init__(self, sequences: Sequences, shapes: list[Shape], strands: int) -> None:
        """Count the words of `sequences`."""
        self.shapes, self._strands, self._sequences = shapes, strands, sequences
        self._tables = [np.zeros(16**shape.half, np.int32) for shape in shapes]
        self._letters = np.zeros(64, np.int64)  # words of three bases
        self._runs = np.zeros(256, np.int64)  # places by the number of known bases that start there
        self._add(sequences, 1)

    def update(self, sequences: Sequences) -> None:
        """Follow the same sequences with more bases hidden. Only those that differ are read."""
        changed = np.flatnonzero(sequences.codes != self._sequences.codes)
        if len(touched := np.unique(sequences.owners(changed))):
            self._add(self._sequences.take(touched), -1)
            self._add(sequences.take(touched), 1)
        self._sequences = sequences

    def _add(self, sequences: Sequences, sign: int) -> None:
        halves, room = np.empty(len(sequences.codes), np.uint16), np.empty(len(sequences.codes), np.uint8)
        word_tables.read_halves(sequences.codes, halves, room, sign, self._runs, self._letters)
        for (half, gap), table in zip(self.shapes, self._tables, strict=True):
            seen = np.zeros(len(table), np.int32)
            word_tables.count_words(halves, room, sequences.bounds, half, gap, self._opposite(half), sign, seen, table)

    def _opposite(self, half: int) -> Array:
        return reverse_complements(half) if self._strands == 2 else np.empty(0, np.int64)

    def _chances(self, model: "WordCounts") -> list[Array]:
        """Give each word's probability, by length, under the Markov chain of `model` at the GC content of these."""
        ours, theirs = ((one._letters + 1.0) @ _STRONG / (one._letters + 1.0).sum() / 3 for one in (self, model))
        triples = (model._letters + 1.0) * (ours * (1 - theirs) / (theirs * (1 - ours))) ** _STRONG
        triples = (
            (triples + triples[reverse_complements(3)] if self._strands == 2 else triples)
            / triples.sum()
            / self._strands
        )
        following = triples.reshape(16, 4) / triples.reshape(16, 4).sum(1, keepdims=True)
        chances = [np.ones(1), triples.reshape(4, 16).sum(1), triples.reshape(16, 4).sum(1), triples]
        while len(chances) <= word_tables.HALF:
            chances.append((chances[-1].reshape(-1, 16, 1) * following).ravel())
        return chances

    def _expected(self, shape: Shape, chances: list[Array]) -> tuple[Array, Array]:
        """Give the factors of the expected counts, as `word_tables.rate_words` takes them."""
        halves, pairs = chances[shape.half], chances[2]
        joints = np.ones(256) if shape.gap else chances[4] / np.outer(pairs, pairs).ravel()
        return np.array([halves * max(self._runs[shape.span :].sum(), 1) * self._strands, halves]), joints

    def plus(self, other: "WordCounts") -> "WordCounts":
        """Give the counts of both sets of sequences together, which cannot be updated."""
        both = copy.copy(self)
        both._tables = [ours + theirs for ours, theirs in zip(self._tables, other._tables, strict=True)]
        both._runs, both._letters = self._runs + other._runs, self._letters + other._letters
        return both

    def best(self, most: int, control: "WordCounts | None" = None) -> Words:
        """Give the `most` surprising words, best first."""
        numbers, figures = np.empty(_MOST_WORDS, np.int64), np.empty((_MOST_WORDS, 2))
        chances = [(one, one._chances(control or self)) for one in (self, control or self)]
        parts = [(np.empty(0, int), numbers[:0], figures[:0])]
        for k, shape in enumerate(self.shapes):
            halves, joints = map(np.array, zip(*(one._expected(shape, known) for one, known in chances), strict=True))
            other, luck = control._tables[k] if control else np.empty(0, np.int32), shape.half * math.log(16)
            opposite, least = self._opposite(shape.half), max(luck + _LEAST_SURPRISE, 2.0)
            size = word_tables.rate_words(
                self._tables[k], other, halves, joints, opposite, _TRUST, least, numbers, figures
            )
            parts.append((np.full(size, k), numbers[:size].copy(), figures[:size] - [luck, 0]))
        kinds, numbers, figures = map(np.concatenate, zip(*parts, strict=True))
        top = np.argsort(-figures[:, 0], kind="stable")[:most]
        bases = np.full((len(top), _WIDEST), UNKNOWN, np.uint8)
        for k, shape in enumerate(self.shapes):
            rows = np.flatnonzero(kinds[top] == k)[:, None]
            bases[rows, shape.columns] = numbers[top[rows]] >> 2 * np.arange(2 * shape.half)[::-1] & 3
        return Words(bases, *figures[top].T)
