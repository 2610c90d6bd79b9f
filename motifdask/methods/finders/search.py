"""The search of `discover`, as the finders and the vote use it."""

import functools

import numpy as np

from motifdask.methods.discovery.prepared import Prepared
from motifdask.methods.fitting.em import Fitter
from motifdask.methods.fitting.levels import Levels
from motifdask.methods.significance.pool import Cover


class Search(Prepared):
    """Also has EM on the copies, to find the sites in them."""

    @functools.cached_property
    def caller(self) -> Fitter:
        """EM on all the sequences, less the motifs that are hidden."""
        sequences = self.data.sequences
        for cover in self.covers:
            sequences = cover.applied(sequences, self.options.strand_count)
        if np.array_equal(sequences.codes, self.sequences.codes):
            return self.fitter()
        return Levels(sequences, self.data.control, self.options).fitter(tempered=not self.has_many)

    def hide(self, cover: Cover) -> None:
        """Hide a motif from all that follows."""
        super().hide(cover)
        vars(self).pop("caller", None)
