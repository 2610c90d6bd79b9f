"""EM on all of some sequences, or on a quarter of them, a sixteenth and so on.

A motif with thousands of sites is fitted as well on a sample, and one with few needs all the sequences.
"""

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.options.base import SearchOptions
from motifdask.core.seeds import generator
from motifdask.core.sequences import Sequences
from motifdask.methods.background import Background, fit_background
from motifdask.methods.fitting.em import Fitter

_FEWEST = 100
"""Sequences in any sample, however long they are: enough sites to learn from, against time."""
_STALE = 0.02
"""The background is fitted again when this share of the bases has been hidden since. Until then it still expects
the composition of the hidden sites, and what lacks that composition gains evidence. Less costs time."""


class Levels:
    """Level k holds a random 1 / 4 ** k of the sequences. Each is laid out when first used."""

    def __init__(self, sequences: Sequences, control: Sequences | None, options: SearchOptions) -> None:
        """The background is that of the `control` or, without one, of the `sequences`."""
        self.sequences, self._counted, self._control, self._options = sequences, sequences, control, options
        self._background: Background | None = None
        self._order = generator(options.seed, "levels").permutation(len(sequences))
        self._logs: dict[tuple[int, bool], Array] = {}
        self._fitters: dict[tuple[int, bool], Fitter] = {}

    def update(self, sequences: Sequences) -> None:
        """Follow the same sequences with more bases hidden."""
        self.sequences, self._fitters = sequences, {}
        hidden = np.count_nonzero(sequences.codes != self._counted.codes)
        if self._control is None and hidden > _STALE * len(sequences.codes):
            self._counted, self._background, self._logs = sequences, None, {}

    def members(self, level: int) -> Array:
        """List the sequences of a level."""
        return np.sort(self._order[: len(self._order) >> 2 * level])

    def share(self, level: int) -> float:
        """Give the share of all sequences that a level holds."""
        return (len(self._order) >> 2 * level) / len(self._order)

    def holding(self, amount: float, wanted: float) -> int:
        """Give the smallest level that has `wanted` of something of which all the sequences have `amount`."""
        level = 0
        while amount >= wanted * 4 ** (level + 1) and len(self._order) >= _FEWEST * 4 ** (level + 1):
            level += 1
        return level

    def fitter(self, level: int = 0, *, tempered: bool = False) -> Fitter:
        """Give EM on one level. A `tempered` background gives back what it may have learnt from the motif."""
        options = self._options
        key = level, tempered and self._control is None and options.markov_order is None
        if key not in self._fitters:
            if key not in self._logs:
                self._logs[key] = self._log_probabilities(self._taken(self._counted, level), tempered=key[1])
            settings = options.strand_count, options.model, options.prior, options.palindromes
            self._fitters[key] = Fitter(self._taken(self.sequences, level), self._logs[key], *settings)
        return self._fitters[key]

    def _taken(self, sequences: Sequences, level: int) -> Sequences:
        return sequences.take(self.members(level)) if level else sequences

    def _log_probabilities(self, sequences: Sequences, *, tempered: bool) -> Array:
        order, control = self._options.markov_order, self._control
        self._background = self._background or fit_background(control or self._counted, order, 2, is_input=not control)
        background = self._background.tempered(len(sequences.codes) / len(sequences)) if tempered else self._background
        return background.log_probabilities(sequences.codes, adaptive=order is None, both_ways=True)
