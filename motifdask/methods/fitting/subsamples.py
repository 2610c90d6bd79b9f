"""EM on all of some sequences, or on a quarter of them, a sixteenth and so on.

A motif with thousands of sites is fitted as well on a subsample, and one with few needs all the sequences.
"""

import copy
from typing import Self

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.content import KEY
from motifdask.core.options.base import SearchOptions
from motifdask.core.sequences import Sequences
from motifdask.methods.fitting.em import Fit, Fitter
from motifdask.methods.nulls.background import Background, fit_background
from motifdask.methods.settings import Settings

_FEWEST = 100
"""Sequences in any subsample, however long they are: enough sites to learn from, against time."""
_NEARLY_ALL = 0.75
"""A trust from which the background is not tempered: a common motif's matrix against time."""


class Subsamples:
    """Level k holds the 1 / 4 ** k of the sequences that have the lowest keys. Each is laid out when first used."""

    def __init__(
        self, sequences: Sequences, control: Sequences | None, options: SearchOptions, settings: Settings
    ) -> None:
        """The background is that of the `control` or, without one, of the `sequences`."""
        self.sequences, self._counted, self._control, self._options = sequences, sequences, control, options
        self._settings = settings
        self._background: Background | None = None
        self._logs: dict[tuple[int, float], Array] = {}
        self._fitters: dict[tuple[int, float], Fitter] = {}

    def masked(self, sequences: Sequences) -> Self:
        """Follow the same sequences with more bases hidden."""
        self._fitters = {}  # They are seldom used again, and masking the pool needs the memory.
        new = copy.copy(self)
        new.sequences, new._fitters = sequences, {}
        hidden = np.count_nonzero(sequences.codes != self._counted.codes)
        if self._control is None and hidden > self._settings.stale_background * len(sequences.codes):
            new._counted, new._background, new._logs = sequences, None, {}
        return new

    def release(self) -> None:
        """Forget what was laid out."""
        self._fitters, self._logs = {}, {}

    @property
    def background(self) -> Background:
        """The Markov chain."""
        order, control = self._options.markov_order, self._control
        self._background = self._background or fit_background(control or self._counted, order, 2, is_input=not control)
        return self._background

    def share(self, level: int) -> float:
        """Give the share of all sequences that a level holds."""
        return (len(self.sequences) >> 2 * level) / len(self.sequences)

    def holding(self, amount: float, wanted: float) -> int:
        """Give the smallest level that has `wanted` of something of which all the sequences have `amount`."""
        level = 0
        while amount >= wanted * 4 ** (level + 1) and len(self.sequences) >= _FEWEST * 4 ** (level + 1):
            level += 1
        return level

    def taken(self, sequences: Sequences, level: int) -> Sequences:
        """Give one level of `sequences`, which are these in any state of masking."""
        return sequences.take(self._members(level)) if level else sequences

    def _members(self, level: int) -> Array:
        return np.sort(np.argsort(self.sequences.columns[KEY], kind="stable")[: len(self.sequences) >> 2 * level])

    def fitter(self, level: int = 0, trust: float = 1.0) -> Fitter:
        """Give EM on one level. `trust` tempers a background that was fitted to the very sequences."""
        options = self._options
        key = (
            level,
            round(trust, 1) if self._control is None and options.markov_order is None and trust < _NEARLY_ALL else 1.0,
        )
        if key not in self._fitters:
            if key not in self._logs:
                self._logs[key] = self._log_probabilities(*key)
            self._fitters[key] = self._laid_out(self.taken(self.sequences, level), self._logs[key])
        return self._fitters[key]

    def fitter_beside(self, fit: Fit, level: int, trust: float) -> Fitter:
        """Give EM on one level, on a background that has not learnt the sites of a common motif."""
        fitter, order = self.fitter(level, trust), self._options.markov_order
        sequences = fitter.sequences
        if (
            self._control is not None
            or order is not None
            or fit.sites * fit.width < self._settings.stale_background * len(sequences.codes)
        ):
            return fitter
        background = fit_background(sequences.masked(fitter.sites(fit).starts, fit.width), None, 2).tempered(trust)
        return self._laid_out(sequences, background.log_probabilities(sequences.codes, adaptive=True, both_ways=True))

    def _laid_out(self, sequences: Sequences, logs: Array) -> Fitter:
        options = self._options
        return Fitter(
            sequences, logs, options.strand_count, options.model, options.prior, options.palindromes, self._settings
        )

    def _log_probabilities(self, level: int, trust: float) -> Array:
        if (0, trust) in self._logs:
            is_member = np.isin(np.arange(len(self.sequences)), self._members(level))
            logs: Array = self._logs[0, trust][is_member.repeat(self.sequences.lengths + 1)]
            return logs
        codes = self.taken(self._counted, level).codes
        return self.background.tempered(trust).log_probabilities(
            codes, adaptive=self._options.markov_order is None, both_ways=True
        )
