"""Samples of a dataset: those that the search sees, and one kept from it to test the result."""

import functools

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.seeds import generator
from motifdask.core.sequences import Sequences
from motifdask.methods.significance.controls import shuffled
from motifdask.methods.significance.enrichment import Contrast
from motifdask.methods.significance.splits import ENOUGH_TO_HOLD_OUT, Split, search_split

_LARGEST = 500_000
"""Bases in a sample that ranks or tests motifs: power against time."""
_FEWEST = 100
"""Sequences in any sample, however long they are: enough sites to learn from, against time."""


class Holdout:
    """One random order of the sequences. A large dataset's last fifth is held out, and samples are prefixes."""

    def __init__(self, sequences: Sequences, control: Sequences | None, strands: int, seed: int) -> None:
        """A large dataset without a `control` is compared with shuffled copies of itself."""
        self._sequences, self._control, self._strands, self._seed = sequences, control, strands, seed
        self.holds_out = len(sequences) >= ENOUGH_TO_HOLD_OUT
        self.can_contrast = self.holds_out or control is not None  # with a given control, or with shuffles

    def sample(self, bases: int) -> Sequences:
        """Give about this many bases of the sequences that the search may see."""
        if not self.holds_out and (len(self._sequences) <= _FEWEST or len(self._sequences.codes) <= bases):
            return self._sequences
        return _prefix(self._sequences, self._split(self._sequences)[0], bases)

    @functools.cached_property
    def training(self) -> Contrast:
        """Sequences that the search may see, against their control."""
        return self._contrast(0)

    @functools.cached_property
    def test(self) -> Contrast:
        """The held-out sequences of a large dataset, against a control of their own."""
        return self._contrast(1)

    def _contrast(self, part: int) -> Contrast:
        sequences = _prefix(self._sequences, self._split(self._sequences)[part], _LARGEST)
        if self._control is None:
            control = shuffled(sequences, generator(self._seed, "contrast", part))
        else:
            order = self._split(self._control)[part]  # A control of one or two long sequences serves both parts.
            control = _prefix(self._control, order, _LARGEST) if len(order) else self._control
        return Contrast(sequences, control, self._strands)

    def _split(self, sequences: Sequences) -> Split:
        return search_split(len(sequences), len(self._sequences), self._seed)


def _prefix(sequences: Sequences, order: Array, bases: int) -> Sequences:
    count = int(np.searchsorted(np.cumsum(sequences.lengths[order]), bases))
    return sequences.take(np.sort(order[: max(count, _FEWEST)]))
