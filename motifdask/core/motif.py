"""A motif: a matrix with its name and what is known of it."""

from dataclasses import dataclass, replace
from typing import Self

from motifdask.core.arrays import Array
from motifdask.core.errors import OptionError
from motifdask.core.logo import logo
from motifdask.core.matrices import consensus, information, reverse_complement


@dataclass(frozen=True, eq=False)
class Motif:
    """A named matrix of probabilities, with the number of sites behind it if that is known."""

    name: str
    probabilities: Array
    sites: float | None = None
    description: str = ""
    log10_evalue: float | None = None
    background: Array | None = None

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
        return replace(self, probabilities=reverse_complement(self.probabilities), background=background)

    def trim(self, min_bits: float = 0.3) -> Self:
        """Drop the positions at either end that hold less than `min_bits` of information, out of 2."""
        strong = (information(self.probabilities) >= min_bits).nonzero()[0]
        if not len(strong):
            raise OptionError(f"no position of the motif {self.name!r} has {min_bits} bits")
        return self[strong[0] : strong[-1] + 1]

    def __getitem__(self, positions: slice) -> Self:
        """Give the part `motif[start:stop]`. The E-value was that of the whole, and is dropped."""
        if not isinstance(positions, slice) or positions.step not in (None, 1):
            raise TypeError("a motif is cut by a range of positions, as in motif[2:10]")
        part = self.probabilities[positions]
        if not len(part):
            raise OptionError(f"the motif {self.name!r} has {self.width} positions, and none is in that range")
        return self if len(part) == self.width else replace(self, probabilities=part, log10_evalue=None)

    def svg(self) -> str:
        """Draw the sequence logo, as the text of an SVG file."""
        return logo(self.probabilities, f"{self.name} {self.consensus}")

    def _repr_svg_(self) -> str:
        return self.svg()

    def __repr__(self) -> str:
        """Name and spell the motif."""
        return f"<Motif {self.name!r} {self.consensus}>"
