"""From the finders' motifs to models that can be compared: each is refitted by EM on the same background."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.sites import Sites
from motifdask.methods import search
from motifdask.methods.discovery import Search
from motifdask.methods.em import Fit
from motifdask.methods.finders.base import Proposal, bases_of

_RESHAPED = 64
_FAMILIES = 5
_BEHIND = 10.0
"""A model this many nats behind the best is not fitted at every width."""


class Model(NamedTuple):
    """A fit and its sites."""

    fit: Fit
    sites: Sites

    @property
    def bases(self) -> Array:
        """The place of each base of its sites."""
        return bases_of(self.sites.starts, self.sites.starts + self.fit.width)


def start_from(matrix: Array, sites: float, current: Search) -> Fit:
    """Give a start for EM with this `matrix`. One that is wider than any sequence loses its ends."""
    room = current.sequences.longest_run()
    counts = (matrix[max(len(matrix) - room, 0) // 2 :][:room] * (sites + 1)).astype(np.float32)
    return Fit(counts, counts, False, min(sites, len(current.sequences)), -np.inf)


def refit(current: Search, proposals: Sequence[Proposal]) -> tuple[list[Model], list[float]]:
    """Give the models that `proposals` lead to, best first, and the evidence of each proposal.

    Each gets three iterations at its own width. The better ones then move to the frame that suits
    their sites, and the best few are fitted at every width.
    """
    fitter, widths = current.fitter, current.widths
    first = fitter.improve([start_from(one.matrix, len(one.starts), current) for one in proposals], 3, tolerance=0.1)
    moved = [search.reshape(fitter, fit, widths[0], widths[-1]) for fit in search.distinct(first, _RESHAPED)]
    fits = [*moved, *(fit for fit in first if fit.width in widths)]
    families = search.distinct(moved, _FAMILIES)
    for origin in families:
        if origin.evidence > families[0].evidence - _BEHIND:
            fits += search.fit_widths(fitter, [origin], widths, widths[-1])
    models: dict[tuple[int, bytes], Model] = {}
    for fit in sorted(fits, key=lambda fit: -fit.evidence):
        sites = current.caller.sites(fit)
        models.setdefault((fit.width, sites.starts.tobytes()), Model(fit, sites))
    least = min(max(len(model.sites.starts) for model in models.values()), 2)
    return [model for model in models.values() if len(model.sites.starts) >= least], [fit.evidence for fit in first]
