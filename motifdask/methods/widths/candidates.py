"""One motif at every width, with the figures by which the widths are compared."""

import itertools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import pattern
from motifdask.core.options.base import SearchOptions
from motifdask.core.sites import Sites
from motifdask.methods.compare.likeness import SAME_MOTIF, similarity_within
from motifdask.methods.fitting import explore
from motifdask.methods.fitting.em import Fit, Fitter
from motifdask.methods.scoring.scanner import Scanner
from motifdask.methods.scoring.sites import site_odds
from motifdask.methods.settings import Settings
from motifdask.methods.widths.cutoffs import Calling, calling
from motifdask.methods.widths.selectors import EValues, bic

_FEWEST_SITES = 0.1
"""Below so many expected sites EM has lost the motif. Its matrix is nearly flat, and would pass most windows."""
_PADDING = "NN"
"""An end that anyone would trim from a motif with plenty of sites. A shorter one would trim real weak columns."""


class Candidate(NamedTuple):
    """The model of one width."""

    fit: Fit
    calling: Calling
    predicted_sites: int
    log_likelihood: float
    bic: float
    log10_evalue: float


class WidthFitter:
    """EM around the sites of one model, in one subsample."""

    def __init__(
        self, fitter: Fitter, unmasked: Scanner, origin: Fit, widest: int, frequencies: Array, options: SearchOptions
    ) -> None:
        """Cut-offs are chosen in the `unmasked` subsample, where the sites of earlier motifs count against them."""
        one_each = options.model in ("zoops", "oops")
        self._evalues = EValues(fitter.sequences.lengths, frequencies, options.strand_count, one_each=one_each)
        self._fitter, self._unmasked, self._origin, self._widest = (
            fitter.around(origin, widest).apart(),
            unmasked,
            origin,
            widest,
        )
        self._frequencies, self._model = frequencies, options.model

    def fits(self, widths: Sequence[int]) -> list[Fit]:
        """Fit some widths."""
        return explore.fit_widths(self._fitter, self._origin, widths, self._widest)

    def windows(self, widths: Sequence[int]) -> Array:
        """Count the windows of each of the rising `widths`."""
        runs = self._fitter.text.runs[1]
        counts = np.bincount(np.minimum(runs, widths[-1]))
        windows: Array = runs.sum() - np.minimum(np.arange(len(counts)), np.array(widths)[:, None] - 1) @ counts
        return windows

    def scored(self, fit: Fit) -> Candidate:
        """Score a model as it is."""
        fitter = self._fitter
        likely, predicted, likelihood = fitter.classified_sites(fit)
        evalue = self._evalues.log10(fitter.count(likely, fit.width))
        likely = likely if fitter.places is None else likely._replace(starts=fitter.places[likely.starts])
        if fit.sites < _FEWEST_SITES:
            likely = Sites(*(one[:0] for one in likely))
        called = calling(self._unmasked, site_odds(fit.matrix, self._frequencies), likely, self._model)
        return Candidate(fit, called, predicted, likelihood, bic(likelihood, predicted, fit.width), evalue)


def net_evidences(fits: Sequence[Fit], windows: Array, settings: Settings) -> Array:
    """Give each width's evidence less a cost for each column that grows with the number of sites.

    Hundreds of sites make the faintest bias of their flanks count, which no one would call motif. And where sites stand
    at one place, a wider model gains only by leaving fewer windows to choose from: that gain is taken back.
    """
    evidence, widths = np.array([(one.evidence, one.width) for one in fits]).T
    sites = fits[int(evidence.argmax())].sites
    cost = sum(nats * max(sites - free, 0) for nats, free in settings.column_costs)
    cost = min(cost, settings.most_column_cost * max((evidence / widths).max(), 0.0))
    net: Array = evidence - cost * widths + max(sites - settings.column_costs[0][1], 0) * np.log(windows / windows[0])
    return net


def best_sound(
    fits: Sequence[Fit], net: Array, origin: Fit, is_enriched: Callable[[Fit], bool], *, has_values: bool
) -> int | None:
    """Give the fit with the most `net` evidence that is still the motif `origin`, unpadded and enriched.

    With numbers, EM sees only the sequences at one end, and a padded matrix would pass the test by having learnt those.
    """

    def is_sound(fit: Fit) -> bool:
        ends = pattern(fit.matrix) if has_values or fit.sites >= explore.PLENTY else ""
        is_padded = ends.startswith(_PADDING) or ends.endswith(_PADDING)
        return not is_padded and has_stayed_with(fit, origin) and is_enriched(fit)

    return next((k for k in np.argsort(-net, kind="stable").tolist() if is_sound(fits[k])), None)


def has_stayed_with(fit: Fit, origin: Fit) -> bool:
    """Tell whether EM has stayed with the motif that it started from."""
    return any(
        similarity_within(a, b) >= SAME_MOTIF
        for a, b in itertools.permutations(sorted((origin.matrix, fit.matrix), key=len))
    )
