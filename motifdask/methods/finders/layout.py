"""EM on sequences in the order in which they were given, which the finders' sites refer to."""

import functools

import numpy as np

from motifdask.core.sequences import Sequences
from motifdask.methods.fitting.em import Fitter
from motifdask.methods.fitting.subsamples import Subsamples
from motifdask.methods.search.state import State


class Layout:
    """The sequences of one state of a search, as they were given."""

    def __init__(self, state: State) -> None:
        """Apply the state's masks."""
        self.state, shared = state, state.shared
        self.widths, self.frequencies, self.given = state.widths, shared.counter.frequencies, shared.data.sequences
        self.unmasked = shared.cleaned.as_given(self.given)

    def _masked(self, sequences: Sequences) -> Sequences:
        for mask in self.state.masks:
            sequences = mask.applied(sequences, self.state.strands)
        return sequences

    def _fitter(self, sequences: Sequences) -> Fitter:
        state, options = self.state, self.state.options
        if options.model == "auto" and len(state.sequences) > 2 * len(sequences):  # It was cut to show more sites.
            options = options.updated({"model": "tcm"})
        return Subsamples(sequences, state.shared.cleaned.control, options, state.settings).fitter(0, state.trust)

    @functools.cached_property
    def sequences(self) -> Sequences:
        """The input less its copies and what is masked."""
        return self._masked(self.unmasked)

    @functools.cached_property
    def fitter(self) -> Fitter:
        """EM on those."""
        return self._fitter(self.sequences)

    @functools.cached_property
    def caller(self) -> Fitter:
        """EM on the copies too, to find the sites in them."""
        return (
            self.fitter
            if np.array_equal(self.given.codes, self.unmasked.codes)
            else self._fitter(self._masked(self.given))
        )
