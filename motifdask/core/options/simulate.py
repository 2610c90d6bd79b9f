"""The options of `simulate`, and the settings of two papers."""

import functools
from dataclasses import dataclass, replace
from typing import Any

from motifdask.core.errors import OptionError
from motifdask.core.limits import MAX_SEARCH_BASES, MAX_WIDTH, MIN_WIDTH
from motifdask.core.options.base import JASPAR, Declaration, Options, option

MAX_DATASETS = 1_000_000

_DISPARE = {"datasets": 1, "strands": "forward"}
PRESETS: dict[str, dict[str, Any]] = {
    "mcoin": {"datasets": 1000, "conservation": (2.0, 1.49, 1.08, 0.76, 0.51), "strands": "forward", "margin": 4},
    "dispare-wma": _DISPARE,
    "dispare-wm": _DISPARE,
}

_SHAPES = ((1000, 1000, 0.6), (1000, 2000, 0.6), (400, 1000, 0.5), (400, 10_000, 0.6), (400, 10_000, 0.5))
DISPARE_SETS = {
    "dispare-wma": dict(zip("12345", _SHAPES, strict=True)),
    "dispare-wm": dict(zip("ABCDE", _SHAPES, strict=True)),
}
"""Sequences, length and GC share of each set in Tables 1 and 2 of the DISPARE paper."""


@dataclass(frozen=True)
class SimulateOptions(Options):
    """What to plant, in what, and how often."""

    strands: str = option("both", str, "Plant on both strands, or only the given one.", choices=("both", "forward"))
    preset: str | None = option(
        None, str, "Start from a paper's settings. Other options override them.", choices=tuple(PRESETS)
    )
    datasets: int = option(10, int, "Datasets for each width and level, or each matrix.", low=1, high=MAX_DATASETS)
    sequences: int = option(20, int, "Sequences in a dataset.", low=1, high=1_000_000)
    length: int = option(200, int, "Bases in a sequence.", low=MIN_WIDTH, high=10_000_000)
    width: tuple[int, ...] = option(
        (), int, "Widths of random motifs.  [default: 12]", many=True, low=MIN_WIDTH, high=MAX_WIDTH
    )
    conservation: tuple[float, ...] = option(
        (), float, "Their levels of conservation, in bits a column.  [default: 1.49]", many=True, low=0, high=2
    )
    motif: str | None = option(
        None,
        str,
        "Plant sites drawn from each matrix in this file, or a consensus.",
        path=True,
        keywords=JASPAR,
        objects="motifs",
    )
    sites: str | None = option(None, str, "Plant each of these sites once: FASTA, or one to a line.", path=True)
    occupancy: float = option(1.0, float, "Share of the sequences that get a site.", low=0, high=1)
    copies: int = option(1, int, "Sites in each of those sequences.", low=1, high=1000)
    background: str | None = option(None, str, "Cut the sequences out of this FASTA file.", path=True)
    markov_order: int | None = option(
        None, int, "Draw them from a Markov chain of this order, fitted to the background file.", low=0, high=8
    )
    gc: float = option(0.5, float, "Share of G and C when there is no background file.", low=0, high=1)
    margin: int | None = option(
        None, int, "Have the manifest search the true width plus or minus this.", low=0, high=MAX_WIDTH
    )
    distortion: tuple[float, ...] = option(
        (),
        float,
        "Give each dataset a starting matrix for refine, with noise of these sizes.",
        many=True,
        low=0,
        high=1e6,
    )

    @classmethod
    @functools.cache
    def declarations(cls) -> dict[str, Declaration]:
        """Leave out the shared options that are about reading and searching."""
        own = {"seed", *cls.__annotations__}
        return {name: declared for name, declared in super().declarations().items() if name in own}

    def check(self) -> None:
        """Refuse options that contradict each other, and sizes past the limits."""
        if self.motif and self.sites:
            raise OptionError("give either motif or sites, not both")
        if self.markov_order is not None and not self.background:
            raise OptionError("markov_order needs a background file to fit the chain to")
        if self.sequences * self.length > MAX_SEARCH_BASES:
            raise OptionError(f"sequences times length is more than the limit of {MAX_SEARCH_BASES:,} bases a dataset")


def simulate_options(values: dict[str, Any]) -> SimulateOptions:
    """Lay `values` over their preset, refusing any that would have no effect."""
    given = {name.replace("-", "_"): value for name, value in values.items() if value is not None}
    options = SimulateOptions().updated(given)
    overruled: dict[str, tuple[str, ...]] = {
        "motif": ("width", "conservation"),
        "sites": ("width", "conservation", "sequences"),
        "background": ("gc",),
    }
    if options.preset in DISPARE_SETS:
        overruled["preset"] = ("width", "conservation", "sequences", "length", "gc", "sites")
    for cause, names in overruled.items():
        if cause in given and (idle := [name for name in names if name in given]):
            raise OptionError(f"{idle[0]} has no effect with {cause} {given[cause]}")
    options = SimulateOptions().updated(PRESETS.get(options.preset or "", {}) | given)
    return replace(options, width=options.width or (12,), conservation=options.conservation or (1.49,))
