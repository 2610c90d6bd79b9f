"""The options of the analyses of whole runs."""

import dataclasses
from dataclasses import dataclass

from motifdask.core.options.base import JASPAR, Declaration, Options, option

SAME_FAMILY = 0.75
"""Lower joins a half site to the whole (0.71), and related factors; higher splits one factor's motifs."""


@dataclass(frozen=True)
class AnalysisOptions(Options):
    """An analysis reads no input, so it has only the options that it declares itself."""

    @classmethod
    def declarations(cls) -> dict[str, Declaration]:  # type: ignore[override]
        """Give the declaration of each option, by name."""
        own = (field for field in dataclasses.fields(cls) if field.name in cls.__annotations__)
        return {field.name: field.metadata["declaration"] for field in own}


@dataclass(frozen=True)
class FamiliesOptions(AnalysisOptions):
    """The options of `families`."""

    similarity: float = option(
        SAME_FAMILY, float, "How alike a family's members are on average, at least. 1 is equal.", low=0.5, high=1
    )
    known: str | None = option(
        None,
        str,
        "Name each family after the most like motif of this library.  [default: by the names that its members have]",
        path=True,
        keywords=JASPAR,
        objects="motifs",
    )


@dataclass(frozen=True)
class SpacingOptions(AnalysisOptions):
    """The options of `spacing`."""

    max_gap: int = option(100, int, "The most bases between two sites.", low=5, high=1000)
    motifs: int = option(20, int, "Pair up to this many of each dataset's motifs.", low=1, high=200)
    alpha: float = option(0.05, float, "Report the spacings whose p-value is at most this.", low=1e-300, high=1)


ANALYSES: dict[str, type[AnalysisOptions]] = {"families": FamiliesOptions, "spacing": SpacingOptions}
"""What may follow the steps of a job file."""
