"""From the finders' motifs to models that can be compared: each is refitted by EM on the same background."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import Probabilities, single_precision, to_counts
from motifdask.core.sites import Sites
from motifdask.methods.discovery import search
from motifdask.methods.finders.base import Proposal, bases_of
from motifdask.methods.finders.search import Search
from motifdask.methods.fitting.em import Fit
from motifdask.methods.fitting.frames import reshape

_RESHAPED = 64
"""Proposals that may move to a better frame: a misframed winner against time."""
_FAMILIES = 5
"""Distinct models that are fitted at every width: runners-up against time."""
_BEHIND = 10.0
"""A model this many nats behind the best is not fitted at every width: late winners against time."""


class Model(NamedTuple):
    """A fit and its sites."""

    fit: Fit
    sites: Sites

    @property
    def bases(self) -> Array:
        """The place of each base of its sites."""
        return bases_of(self.sites.starts, self.sites.starts + self.fit.width)


def start_from(matrix: Probabilities, sites: int, current: Search) -> Fit:
    """Give a start for EM with this `matrix`. One that is wider than any sequence loses its ends."""
    room = len(matrix) if len(matrix) <= current.widths[-1] else current.sequences.longest_run()
    matrix = single_precision(Probabilities(matrix[max(len(matrix) - room, 0) // 2 :][:room]))
    return Fit(to_counts(matrix, sites + 1), matrix, False, min(sites, len(current.sequences)), -np.inf)


def refit(current: Search, proposals: Sequence[Proposal]) -> tuple[list[Fit], list[Fit]]:
    """Give each proposal three iterations at its own width; and the better ones again, in the frame that suits them."""
    fitter, widths = current.fitter(), current.widths
    first = fitter.improve([start_from(one.matrix, len(one.starts), current) for one in proposals], 3, tolerance=0.1)
    better = sorted(first, key=lambda fit: -search.merit(fit, len(current.sequences)))[:_RESHAPED]
    return first, [reshape(fitter, fit, widths[0], widths[-1]) for fit in better]


def as_models(current: Search, fits: Sequence[Fit]) -> list[Model]:
    """Fit the best few of `fits` at every width too, and call the sites of all. Equal models count once."""
    widths, size = current.widths, len(current.sequences)
    fits = [fit for fit in fits if fit.width in widths]
    families = search.distinct(fits, _FAMILIES, size)
    for origin in families:
        if search.merit(origin, size) > search.merit(families[0], size) - _BEHIND:
            fits += search.fit_widths(current.fitter(), [origin], widths, widths[-1])
    models: dict[tuple[int, bytes], Model] = {}
    for fit in sorted(fits, key=lambda fit: -fit.evidence):
        sites = current.caller.sites(fit)
        models.setdefault((fit.width, sites.starts.tobytes()), Model(fit, sites))
    least = min(max((len(model.sites.starts) for model in models.values()), default=0), 2)
    return [model for model in models.values() if len(model.sites.starts) >= least]
