"""The options of `refine`."""

from dataclasses import dataclass

from motifdask.core.errors import OptionError
from motifdask.core.limits import MAX_WIDTH, MIN_WIDTH
from motifdask.core.options.base import MotifOptions, SignificanceOptions, option

STAGES = ("initial", "refined", "optimised", "tuned")


@dataclass(frozen=True)
class RefineOptions(SignificanceOptions, MotifOptions):
    """Settings of DISPARE. The defaults of the method itself are its paper's."""

    percentile: float = option(30.0, float, "Set the cut-off so that this % of controls pass.", low=0, high=100)
    rounds: int = option(10, int, "Most rounds of the iteration.", low=1, high=1000)
    tolerance: float = option(0.001, float, "Stop when a round changes the matrix by no more than this.", low=0)
    pseudocount: float = option(0.1, float, "Added to the count of each base.", low=1e-6, high=1e6)
    grow: int = option(6, int, "Most columns that the width step may add.", low=0, high=30)
    shrink: int = option(6, int, "Most columns that it may drop.", low=0, high=30)
    shift: int = option(3, int, "Most columns by which it may move the window.", low=0, high=30)
    window: tuple[int, ...] = option(
        (), int, "Use the window with this shift and width, not the best ranked.", many=True, low=-100, high=MAX_WIDTH
    )
    tune: bool = option(True, bool, "Also fit a matrix that tells sequences from controls as well as it can.")
    flank: int = option(3, int, "Columns that this tuned matrix gains at each end.", low=0, high=30)
    holdout: float = option(0.2, float, "Share of the sequences kept back to judge the matrices.", low=0, high=0.9)
    stage: str = option("best", str, "Which matrix is reported; best is by held-out AUC.", choices=("best", *STAGES))
    alpha: float = option(
        0.05, float, "A motif is significant when its p-value is at most this.", low=1e-300, high=1, decides=True
    )

    def check(self) -> None:
        """Refuse a malformed window, and a stage that is not made."""
        super().check()
        if self.window and (len(self.window) != 2 or self.window[1] < MIN_WIDTH):
            raise OptionError(f"window must be a shift and a width of at least {MIN_WIDTH}, such as -2,16")
        if self.stage == "tuned" and not self.tune:
            raise OptionError("stage cannot be tuned when tune is off")
