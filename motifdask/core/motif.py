"""A motif: a matrix with its name and what is known of it."""

from dataclasses import dataclass, replace
from typing import Self

from motifdask.core.arrays import Array
from motifdask.core.logo import logo
from motifdask.core.matrices import consensus, reverse_complement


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

    def svg(self) -> str:
        """Draw the sequence logo, as the text of an SVG file."""
        return logo(self.probabilities, f"{self.name} {self.consensus}")

    def _repr_svg_(self) -> str:
        return self.svg()

    def __repr__(self) -> str:
        """Name and spell the motif."""
        return f"<Motif {self.name!r} {self.consensus}>"
