"""The test of motifs that were not searched for. docs/enrich.md explains it."""

import dataclasses
import math
from typing import NamedTuple

import numpy as np

from motifdask.core.matrices import Probabilities
from motifdask.core.options.base import SignificanceOptions
from motifdask.core.sequences import Data, Loaded
from motifdask.kernels.enrichment import NO_SITE
from motifdask.methods.enrichment.losses import LeastLosses, LossComparison, Scale
from motifdask.methods.enrichment.zones import central_zones
from motifdask.methods.scanning.cutoffs import site_odds
from motifdask.methods.significance.judge import Figures, Judge

_ZONE_SHARES = (0.5, 0.25, 0.25)
"""The shares of the error rate for sites anywhere, and in the two central zones. More for the first helps promoters
and whole peaks, and more for the others helps sharp summits."""
_USUAL_HITS = 0.1
"""A motif with no sign of enrichment has no best cut-off. It is described at the one that this share reaches."""


class Tested(NamedTuple):
    """One matrix in one dataset."""

    log_p: float  # natural; allows for the cut-offs and zones tried, but not for the library
    cutoff: float  # in bits, as `site_odds` counts them against `LibraryTest.background`
    input_share: float  # of the sequences, less their copies, that reach it
    control_share: float  # what that share would be at the control's rate
    figures: Figures
    central: bool  # the p-value is that of a central zone


class LibraryTest:
    """One dataset and its control, laid out for many matrices. Not for use by two threads at once."""

    def __init__(self, data: Data, options: SignificanceOptions) -> None:
        """Pool the input with its control, or with shuffles."""
        # Pieces keep the names of their sequences, so numbers for names lead back to them.
        numbered = dataclasses.replace(data.sequences, names=tuple(map(str, range(len(data.sequences)))))
        self.judge = Judge(Loaded(numbered, None if options.control == "shuffle" else data.control), options)
        pool, shuffled = self.judge.pool, self.judge.control is None
        self.background, self._inputs = pool.frequencies, np.flatnonzero(pool.is_input)
        self._owners = np.array([int(pool.pieces.names[k]) for k in self._inputs.tolist()], np.int64)
        self._sequences = max(len(np.unique(self._owners)), 1)
        # A user's control may be peaks too, with the same motif at their summits: only its frequency is compared.
        zones = np.zeros(len(pool.pieces.codes), np.int8)
        if shuffled:
            ours = central_zones(self.judge.sequences, data.summits, pool.side(of_input=True), self._owners)
            zones = np.resize(ours, len(zones))
        self._prices = [-math.log(share) for share in _ZONE_SHARES] if shuffled else [0.0]
        self._losses = LeastLosses(pool.pieces, zones, pool.strands)
        self._comparison = LossComparison(pool.pieces, pool.is_input, stratified=not shuffled and options.match_control)

    def test(self, matrix: Probabilities) -> Tested:
        """Test a matrix that owes nothing to this dataset."""
        scale, comparison = Scale.of(site_odds(matrix, self.background)), self._comparison
        losses = self._losses.under(scale)
        cuts = [comparison.cut(losses[zone]) for zone in range(len(self._prices))]
        prices = [price + math.log(max(cut.tries, 1)) for price, cut in zip(self._prices, cuts, strict=True)]
        zone = max(range(len(cuts)), key=lambda k: cuts[k].nats - prices[k])
        nominal = comparison.log_p(~losses[zone], NO_SITE - cuts[zone].loss) if cuts[zone].nats else 0.0
        log_p = min(nominal + prices[zone], 0.0)
        if log_p < 0:
            loss = cuts[0 if cuts[0].nats > prices[0] else zone].loss
        else:
            place = int(_USUAL_HITS * losses.shape[1])
            loss = min(int(np.sort(losses[0], kind="stable")[place]), NO_SITE - 1)
        hits, expected = comparison.rates(~losses[0], NO_SITE - loss)
        figures = Figures(nominal, expected / hits if hits else math.nan, (hits + 0.5) / (expected + 0.5))
        ours = int(np.count_nonzero(np.bincount(self._owners[losses[0, self._inputs] <= loss]))) / self._sequences
        theirs = min(ours * expected / hits if hits else expected / self._sequences, 1.0)
        return Tested(log_p, scale.bits(loss), ours, theirs, figures, zone > 0 and log_p < 0)
