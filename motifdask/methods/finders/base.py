"""What a finder is given, and what it gives back."""

import functools
import itertools
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from motifdask.core import matrices
from motifdask.core.arrays import Array
from motifdask.core.content import Arrangement, arranged
from motifdask.core.matrices import Counts, Probabilities, normalised, single_precision, to_counts
from motifdask.core.options.vote import VoteOptions
from motifdask.core.seeds import generator
from motifdask.core.sequences import UNKNOWN, Loaded, Sequences, places_of
from motifdask.kernels.covers import cover_if_new
from motifdask.methods.align import align_ungapped, count_bases
from motifdask.methods.cleaning.primers import without_primers
from motifdask.methods.finders.sample import sample

if TYPE_CHECKING:
    from motifdask.core.sequences import Data
    from motifdask.methods.finders.layout import Layout


class Proposal(NamedTuple):
    """One motif of a finder. Sites are places in `Problem.sequences.codes`, and may differ in width."""

    matrix: Probabilities  # (width, 4)
    starts: Array  # int (sites): the leftmost base, on either strand
    stops: Array  # int (sites)
    reverse: Array  # bool (sites): on the minus strand
    score: float | None = None  # on the finder's own scale
    name: str | None = None  # what the finder calls it


@dataclass
class Problem:
    """One dataset as its finders see it. A large dataset is sampled, unless `whole` is set."""

    data: "Data"
    options: VoteOptions
    whole: bool = False

    def __reduce__(self) -> tuple[Any, ...]:
        """Send the recipe, not the arrays."""
        return type(self), (self.data, self.options, self.whole)

    @functools.cached_property
    def _sample(self) -> tuple[Sequences, Array | None]:
        return (self.data.sequences, None) if self.whole else self._draw(self.data.sequences)

    def _draw(self, sequences: Sequences) -> tuple[Sequences, Array | None]:
        return sample(sequences, self.rng("sample"))

    @property
    def sequences(self) -> Sequences:
        """The sequences to search."""
        return self._sample[0]

    @property
    def origins(self) -> Array | None:
        """For a sample, where each of its codes stands in the dataset's."""
        return self._sample[1]

    @functools.cached_property
    def control(self) -> Sequences | None:
        """The user's control, sampled likewise."""
        control = self.data.control
        return control if self.whole or control is None else self._draw(control)[0]

    @property
    def texts(self) -> list[str]:
        """The sequences to search, spelled in A, C, G, T and N."""
        return [self.sequences.text(index) for index in range(len(self.sequences))]

    @functools.cached_property
    def layout(self) -> "Layout":
        """The background and the EM that the built-in finders share."""
        from motifdask.methods.finders.layout import Layout
        from motifdask.methods.search.state import State

        return Layout(State(self.data if self.origins is None else Loaded(self.sequences, self.control), self.options))

    @functools.cached_property
    def by_content(self) -> tuple[Arrangement, "Problem"]:
        """The same problem with the sequences arranged by content, and their primers hidden."""

        def arrange(sequences: Sequences) -> Arrangement:
            return arranged(
                without_primers(sequences)[0] if self.options.hides_copies else sequences, self.options.strand_count
            )

        ours, control = arrange(self.data.sequences), self.data.control
        return ours, Problem(Loaded(ours.sequences, control and arrange(control).sequences), self.options)

    @functools.cached_property
    def seen(self) -> Array:
        """Marks the codes of the dataset that the built-in finders search."""
        (arrangement, arranged), given = self.by_content, self.data.sequences
        if arranged.origins is None:
            return np.ones(len(given.codes), bool)
        marks, places = np.zeros(len(given.codes), bool), arranged.origins[arranged.sequences.codes != UNKNOWN]
        marks[arrangement.restored(given, places, places + 1)[0]] = True
        return marks

    def rng(self, purpose: str) -> np.random.Generator:
        """Give a random stream that depends only on the run's seed and on `purpose`."""
        return generator(self.options.seed, "vote", purpose)

    def propose(
        self, sites: Iterable[tuple[int, int, int, str]], score: float | None = None, name: str | None = None
    ) -> Proposal:
        """Make a motif of `sites`, each a sequence's index, start, stop and strand ("+" or "-")."""
        places, bounds = [], self.sequences.bounds
        for index, start, stop, strand in sites:
            inside = 0 <= index < len(self.sequences) and 0 <= start < stop < bounds[index + 1] - bounds[index]
            if not inside or strand not in ("+", "-"):
                raise ValueError(f"{(index, start, stop, strand)} is not a site of these sequences")
            places.append((bounds[index] + start, bounds[index] + stop, strand == "-"))
        starts, stops, reverse = np.array(places, np.int64).reshape(-1, 3).T
        return self.proposal(starts, stops, reverse > 0, score)._replace(name=name)

    def proposal(self, starts: Array, stops: Array, reverse: Array, score: float | None = None) -> Proposal:
        """Make a motif of sites that are given as places in the codes."""
        codes, widths = self.sequences.codes, stops - starts
        if not len(starts):
            counts = Counts(np.zeros((1, 4)))
        elif (widths == widths[0]).all():
            counts = count_bases(codes, starts, reverse, int(widths[0]))
        else:
            counts = align_ungapped(codes, starts, stops, self.options.strand_count)[0]
        return Proposal(matrices.to_probabilities(counts, 0.25), starts, stops, reverse, score)

    def scan(self, matrix: Array, score: float | None = None, name: str | None = None) -> Proposal:
        """Make a motif of a (width, 4) `matrix` of probabilities by calling its likely sites."""
        from motifdask.methods.fitting.em import Fit

        soft = single_precision(normalised(matrix, 0.005))
        expected = len(self.sequences) / 2
        sites = self.layout.caller.sites(Fit(to_counts(soft, expected), soft, False, expected, 0.0))
        return Proposal(normalised(matrix), sites.starts, sites.starts + len(soft), sites.reverse, score, name)


Finder = Callable[[Problem], Iterable[Proposal]]
"""Gives its motifs, best first. Those beyond `options.keep` and those without a site are left out."""


def different(proposals: Iterable[Proposal], size: int, limit: int) -> list[Proposal]:
    """Keep the first `limit` motifs that do not mostly repeat an earlier one, in a text of `size` codes."""
    kept: list[Proposal] = []
    covered = np.zeros((limit, size), bool)
    for proposal in itertools.islice(proposals, 6 * limit + 100):
        count = len(proposal.starts)
        if count and cover_if_new(covered, len(kept), proposal.starts, proposal.stops, 0.6 * count):
            kept.append(proposal)
            if len(kept) == limit:
                break
    return kept


def covered_by(*motifs: Proposal) -> Array:
    """List the bases that the sites of `motifs` cover, in order and each once."""
    starts = np.concatenate([np.zeros(1, int), *(motif.starts for motif in motifs)])
    order = np.argsort(starts, kind="stable")
    reach = np.maximum.accumulate(np.concatenate([np.zeros(1, int), *(motif.stops for motif in motifs)])[order])
    return places_of(np.maximum(starts[order][1:], reach[:-1]), reach[1:])
