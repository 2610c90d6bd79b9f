"""The options of `scan`."""

from dataclasses import dataclass

from motifdask.core.errors import OptionError
from motifdask.core.limits import MAX_WIDTH
from motifdask.core.options.base import MotifOptions, option


@dataclass(frozen=True)
class ScanOptions(MotifOptions):
    """What counts as a site of a given motif."""

    p_value: float = option(1e-4, float, "Report the windows whose p-value is at most this.", low=1e-300, high=1)
    q_value: float = option(1.0, float, "Of those, keep the ones whose q-value is at most this.", low=0, high=1)
    background: str | None = option(
        None,
        str,
        "Base frequencies for scores and p-values: those of a FASTA file or a MEME background file, "
        "or uniform.  [default: those of the control, or else of the whole dataset]",
        path=True,
        keywords=("uniform",),
    )
    pseudocount: float = option(
        0.1, float, "Sites added to each motif, shared out by the background.", low=1e-6, high=1e6
    )
    mismatches: int | None = option(
        None,
        int,
        "In place of --p-value: report the windows that differ from the motif's IUPAC pattern in at most so many "
        "places. 0 gives exact matches.",
        low=0,
        high=MAX_WIDTH,
    )
    own_cutoffs: bool = option(
        False, bool, "In place of --p-value: use the cut-offs with which discover, vote or refine called the sites."
    )
    max_sites: int | None = option(
        None,
        int,
        "Sites to store for a dataset. Beyond it the threshold is lowered, with a note.  [default: all]",
        low=1,
    )

    def check(self) -> None:
        """Refuse two rules for what a site is."""
        for name in ("mismatches", "max_sites"):
            if self.own_cutoffs and getattr(self, name) is not None:
                raise OptionError(f"own_cutoffs and {name} both say which sites to keep: give one of them")
