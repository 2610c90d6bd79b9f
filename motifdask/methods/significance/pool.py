"""The input and its control as one set of sequences, in which any matrix can be tested."""

import copy
import functools
from typing import NamedTuple, Self

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import LogOdds, Probabilities
from motifdask.core.seeds import generator
from motifdask.core.sequences import UNKNOWN, Sequences
from motifdask.methods.scanning.best_hits import Scanner
from motifdask.methods.scanning.best_scores import BestScores
from motifdask.methods.scanning.cutoffs import site_odds
from motifdask.methods.significance.comparison import Comparison
from motifdask.methods.significance.controls import shuffled
from motifdask.methods.significance.sightings import without_copies, without_flanks
from motifdask.methods.significance.strata import cut_alike, cut_long

_SHUFFLES, _SHUFFLED_BASES = 10, 400_000
"""The input is shuffled ten times, or as often as gives this many bases: the power of the test against time."""
_CONTROL_FACTOR, _CONTROL_BASES = 25, 500_000
"""A control beyond both the input's size and either figure is sampled. More would add little power, and much time."""


class Cover(NamedTuple):
    """What to hide of a motif: the windows that reach a cut-off, and some bases on either side."""

    odds: LogOdds
    cutoff: float
    left: int = 0
    right: int = 0

    def applied(self, sequences: Sequences, strands: int, carriers: Array | None = None) -> Sequences:
        """Hide it in `sequences`. If `carriers` lists some, no other has such a window."""
        hits = Scanner(sequences if carriers is None else sequences.take(carriers), strands)
        found = hits.above(self.odds, self.cutoff)
        owners = found.owners if carriers is None else carriers[found.owners]
        starts = found.starts - hits.sequences.bounds[found.owners] + sequences.bounds[owners]
        before, after = (np.where(found.reverse, *pair) for pair in ((self.right, self.left), (self.left, self.right)))
        firsts = np.maximum(starts - before, sequences.bounds[owners])
        return sequences.masked(firsts, np.minimum(starts + found.width + after, sequences.bounds[owners + 1]) - firsts)


class Pool:
    """Pieces of both sets, each one independent trial."""

    def __init__(self, pieces: Sequences, is_input: Array, strands: int, *, stratified: bool) -> None:
        """`is_input` says which set each of the `pieces` is from."""
        self.pieces, self.is_input, self.strands = pieces, is_input, strands
        self.comparison = Comparison(pieces, is_input, stratified=stratified)
        self.frequencies = pieces.base_frequencies(strands)
        self._members: Array | None = None
        self._whole, self._stratified = pieces, stratified

    @classmethod
    def with_shuffles(cls, sequences: Sequences, strands: int, seed: int) -> Self:
        """Pool independent `sequences` with shuffles that keep each one's length and dinucleotides."""
        pieces = cut_long(sequences, sequences)
        wanted = min(_SHUFFLES * len(pieces.codes), _SHUFFLED_BASES)
        both = pieces.joined(shuffled(pieces, generator(seed, "shuffles"), least_bases=wanted))
        return cls(both, np.arange(len(both)) < len(pieces), strands, stratified=False)

    @classmethod
    def with_control(
        cls, sequences: Sequences, control: Sequences, strands: int, seed: int, *, matched: bool, widest: int | None
    ) -> Self:
        """Pool `sequences` with a `control`, if `matched` then by length and GC content.

        Unless `widest` is None, constant flanks are hidden, and copies that are too long to be a motif of that width.
        Which copy stays is drawn by lot, so that neither set is favoured.
        """
        if widest is not None:
            sequences, control = without_flanks(sequences)[0], without_flanks(control)[0]
        ours, theirs = (
            cut_alike(sequences, control) if matched else (cut_long(one, sequences) for one in (sequences, control))
        )
        rng, size = generator(seed, "pool"), len(ours.codes)
        if (share := max(size, min(_CONTROL_FACTOR * size, _CONTROL_BASES)) / len(theirs.codes)) < 0.8:
            theirs = theirs.take(rng.permutation(len(theirs))[: int(share * len(theirs)) + 1])
        order = rng.permutation(len(ours) + len(theirs))
        both = ours.joined(theirs).take(order)
        if widest is not None:
            both = without_copies(both, widest)
        if len(kept := np.flatnonzero(both.tally(both.codes != UNKNOWN))) not in (0, len(both)):
            both, order = both.take(kept), order[kept]
        return cls(both, order < len(ours), strands, stratified=matched)

    @functools.cached_property
    def _scorer(self) -> BestScores:
        return BestScores(self.pieces, self.strands)

    def scores(self, odds: LogOdds) -> Array:
        """Give each piece's best score."""
        if self._members is None:
            return self._scorer.scores(odds)
        scores = np.full(len(self.pieces), -np.inf)
        scores[self._members] = self._scorer.scores(odds)
        return scores

    def narrowed(self, matrix: Probabilities, count: int) -> Self:
        """Give a quicker pool for matrices like this one: only the `count` pieces that match it best can be hits."""
        if 2 * count > len(self.pieces):
            return self
        narrow = copy.copy(self)
        narrow._members = np.argsort(-self.matrix_scores(matrix), kind="stable")[:count]
        narrow._scorer = BestScores(self.pieces.take(narrow._members), self.strands)
        return narrow

    def matrix_scores(self, matrix: Probabilities) -> Array:
        """Give each piece's best score against the composition of the pool."""
        return self.scores(site_odds(matrix, self.frequencies))

    def side(self, *, of_input: bool) -> Sequences:
        """Give the pieces of one set."""
        return self.pieces.take(np.flatnonzero(self.is_input == of_input))

    def hide(self, cover: Cover) -> None:
        """Hide a motif in both sets alike."""
        carriers = np.flatnonzero(self.scores(cover.odds) >= cover.cutoff - 0.5)
        self.pieces = cover.applied(self.pieces, self.strands, carriers)
        if (
            self._stratified
        ):  # The sites of an AT-rich motif would leave the rest of the input richer in GC than its strata.
            self.comparison = Comparison(self.pieces, self.is_input, stratified=True, whole=self._whole)
        del self._scorer
