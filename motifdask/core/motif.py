"""A motif: a matrix with its name and what is known of it."""

import itertools
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.errors import OptionError
from motifdask.core.logo import logo
from motifdask.core.matrices import consensus, information, pattern, reverse_complement


@dataclass(frozen=True, eq=False)
class Motif:
    """A named matrix of probabilities, with the number of sites behind it if that is known."""

    name: str
    probabilities: Array
    sites: float | None = None
    description: str = ""
    log10_evalue: float | None = None
    background: Array | None = None
    strands: int = 2  # 1 if it was found on the given strand alone
    rna: bool = False
    cutoffs: tuple[float, float] | None = None  # the bits that a sequence's best site and its others reached
    spacers: tuple[tuple[int, int], ...] = ()  # before this position there may be up to so many more bases
    learnt_from: str | None = None  # the sequences that it was fitted to, as `content.source_of` sums them up

    @property
    def width(self) -> int:
        """The number of positions."""
        return len(self.probabilities)

    @property
    def consensus(self) -> str:
        """The most likely base at each position."""
        return consensus(self.probabilities)

    def reverse_complement(self) -> Self:
        """Give the same motif as read on the other strand."""
        background = None if self.background is None else self.background[::-1]
        spacers = tuple((self.width - place, more) for place, more in reversed(self.spacers))
        matrix = reverse_complement(self.probabilities)
        return replace(self, probabilities=matrix, background=background, spacers=spacers)

    def trim(self, min_bits: float = 0.3) -> Self:
        """Drop the positions at either end that hold less than `min_bits` of information, out of 2."""
        strong = (information(self.probabilities) >= min_bits).nonzero()[0]
        if not len(strong):
            raise OptionError(f"no position of the motif {self.name!r} has {min_bits} bits")
        return self[strong[0] : strong[-1] + 1]

    def __getitem__(self, positions: slice) -> Self:
        """Give the part `motif[start:stop]`. The E-value and the cut-offs were those of the whole, and are dropped."""
        if not isinstance(positions, slice) or positions.step not in (None, 1):
            raise TypeError("a motif is cut by a range of positions, as in motif[2:10]")
        part = self.probabilities[positions]
        if not len(part):
            raise OptionError(f"the motif {self.name!r} has {self.width} positions, and none is in that range")
        if len(part) == self.width:
            return self
        first = positions.indices(self.width)[0]
        spacers = tuple((place - first, more) for place, more in self.spacers if 0 < place - first < len(part))
        return replace(self, probabilities=part, log10_evalue=None, cutoffs=None, spacers=spacers)

    def svg(self) -> str:
        """Draw the sequence logo, as the text of an SVG file."""
        return logo(self.probabilities, f"{self.name} {spelled(self, self.consensus)}", rna=self.rna)

    def _repr_svg_(self) -> str:
        return self.svg()

    def __repr__(self) -> str:
        """Name and spell the motif."""
        return f"<Motif {self.name!r} {spelled(self, self.consensus)}>"


def spelled(motif: Motif, letters: str) -> str:
    """Put U for T in `letters` if the motif is RNA."""
    return letters.replace("T", "U") if motif.rna else letters


def spaced_pattern(motif: Motif) -> str:
    """Give the IUPAC pattern, with each spacer counted as in TTGACAN{15,19}TATAAT."""
    letters = pattern(motif.probabilities)
    edges = [0, *(place for place, _ in motif.spacers), motif.width]
    parts = [letters[start:stop] for start, stop in itertools.pairwise(edges)]
    text = parts[0]
    for (_, more), following in zip(motif.spacers, parts[1:], strict=True):
        left, right = text.rstrip("N"), following.lstrip("N")
        least = len(text) - len(left) + len(following) - len(right)
        text = f"{left}N{{{least},{least + more}}}{right}"
    return text


def each_length(motif: Motif) -> list[Motif]:
    """Give a motif of fixed width for each choice of the spacers' lengths, shortest first, named by its width."""
    if not motif.spacers:
        return [motif]
    matrices = stretched(motif.probabilities, motif.spacers, 0.25)
    return [replace(motif, name=f"{motif.name}_w{len(one)}", probabilities=one, spacers=()) for one in matrices]


def stretched(matrix: Array, spacers: tuple[tuple[int, int], ...], filling: float) -> list[Array]:
    """Give `matrix` with positions of `filling` put in, for each choice of the spacers' lengths. The widest is last."""
    if not spacers:
        return [matrix]
    places, spans = zip(*spacers, strict=True)
    choices = itertools.product(*(range(more + 1) for more in spans))
    return [np.insert(matrix, np.repeat(places, added), filling, axis=0) for added in choices]
