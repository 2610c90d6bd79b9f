"""A dataset made ready for the search for one motif: masked, sampled, and with its background."""

import functools
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.options.base import SearchOptions
from motifdask.core.sequences import Data, Sequences
from motifdask.methods.background import fit_background, without_copies
from motifdask.methods.discovery import seeding
from motifdask.methods.discovery.em import Fitter
from motifdask.methods.significance.holdout import Holdout


@dataclass
class Prepared:
    """Each part is built when first used. Pickling drops them all, and a worker builds them again."""

    data: Data
    options: SearchOptions
    hidden: list[tuple[Array, int]] = field(default_factory=list)  # starts and width of earlier motifs' sites

    def __reduce__(self) -> tuple[Any, ...]:
        """Send the recipe, not the arrays."""
        return type(self), (self.data, self.options, self.hidden)

    def __post_init__(self) -> None:
        """Start with nothing prepared."""
        self._samples: dict[int, tuple[Fitter, Array]] = {}
        self._seeds: dict[tuple[int, int], list[seeding.Seeds]] = {}

    @functools.cached_property
    def sequences(self) -> Sequences:
        """The input less the sites of earlier motifs."""
        sequences = self.data.sequences
        for starts, width in self.hidden:
            sequences = sequences.masked(starts, width)
        return sequences

    @functools.cached_property
    def independent(self) -> Sequences:
        """The sequences less all but one copy of each long repeat."""
        if self.options.markov_order is not None:
            return self.sequences
        distinct = without_copies(self.sequences, self.options.max_width)
        return distinct if distinct.longest_run() >= self.widths[-1] else self.sequences

    @functools.cached_property
    def fitter(self) -> Fitter:
        """EM on the independent part of the sequences."""
        return self.prepare(self.independent)

    @functools.cached_property
    def caller(self) -> Fitter:
        """EM on all the sequences, to find the sites in copies too."""
        same = np.array_equal(self.independent.codes, self.sequences.codes)
        return self.fitter if same else self.prepare(self.sequences)

    @functools.cached_property
    def holdout(self) -> Holdout:
        """The samples of the independent sequences, and their controls."""
        return Holdout(self.independent, self.data.control, self.options.strand_count, self.options.seed)

    @functools.cached_property
    def widths(self) -> range:
        """The widths asked for that fit into some sequence."""
        return range(self.options.min_width, min(self.options.max_width, self.sequences.longest_run()) + 1)

    @functools.cached_property
    def frequencies(self) -> Array:
        """The background's base composition."""
        return (self.data.control or self.data.sequences).base_frequencies(self.options.strand_count)

    def prepare(self, sequences: Sequences, *, tempered: bool = True) -> Fitter:
        """Set up EM. In a peak set common words pass for motifs, so only the first motif's fit is `tempered`."""
        options, control = self.options, self.data.control
        tempered = tempered and not (self.hidden and self.holdout.holds_out)
        background = fit_background(control or sequences, options.markov_order, 2, is_input=control is None)
        if tempered and control is None and options.markov_order is None:
            background = background.tempered(len(sequences.codes) / len(sequences))
        logs = background.log_probabilities(sequences.codes, adaptive=options.markov_order is None, both_ways=True)
        return Fitter(sequences, logs, options.strand_count, options.model, options.prior, options.palindromes)

    def sample(self, bases: int) -> tuple[Fitter, Array]:
        """Give EM on a sample of this size, and the centres of its seeds."""
        if bases not in self._samples:
            sample = self.holdout.sample(bases)
            tempered = not self.holdout.holds_out
            fitter = self.fitter if sample is self.independent else self.prepare(sample, tempered=tempered)
            self._samples[bases] = fitter, seeding.seed_centres(fitter)
        return self._samples[bases]

    def seeds(self, bases: int, width: int) -> list[seeding.Seeds]:
        """Give the seeds of one width in the sample of this size."""
        if (bases, width) not in self._seeds:
            self._seeds[bases, width] = seeding.choose_seeds(*self.sample(bases), width)
        return self._seeds[bases, width]
