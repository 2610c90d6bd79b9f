"""What the built-in finders share: the text on its background, its stretches, and the form of their results."""

from collections.abc import Iterable

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import Probabilities
from motifdask.kernels import windows
from motifdask.kernels.covers import pad_sites
from motifdask.kernels.strips import Strip, make_strip
from motifdask.methods.finders.base import Problem, Proposal, different

_FEWEST_STRETCHES = 6
"""A few long sequences are cut into about this many: sites enough for a motif, against chance sites."""
_SHORTEST_STRETCH = 100
"""Shorter allows closer sites, and more chance ones."""
_TCM_STRETCH = 200
"""The same trade under tcm, where every long sequence is cut."""
_UNCOUNTED = Probabilities(np.empty((0, 4)))

Found = tuple[float, Array, int]
"""A score, the places of the sites (see `kernels.strips`; negative ones do not count) and their width."""


def strip_of(problem: Problem) -> Strip:
    """Lay out the sequences, less their long repeats, on the background of the search."""
    fitter = problem.layout.fitter
    codes = fitter.sequences.codes
    return make_strip(codes, problem.options.strand_count, np.diff(fitter.text.cost[: len(codes) + 1]) / windows.SCALE)


def stretch_edges(problem: Problem) -> Array:
    """Cut the text into stretches that may hold one site each: the sequences, or parts of a few long ones."""
    bounds = problem.sequences.bounds
    size = _TCM_STRETCH if problem.options.model == "tcm" else max(bounds[-1] // _FEWEST_STRETCHES, _SHORTEST_STRETCH)
    sizes = np.diff(bounds)
    parts = np.maximum(np.rint(sizes / size), 1).astype(int)
    cuts = [bounds[k] + sizes[k] * np.arange(1, parts[k]) // parts[k] for k in np.flatnonzero(parts > 1)]
    return np.sort(np.concatenate([bounds, *cuts]))


def ranked(problem: Problem, strip: Strip, found: Iterable[Found]) -> list[Proposal]:
    """Keep the best motifs that differ, of `found` in descending order. Sites are padded to the narrowest width."""

    def proposal(score: float, places: Array, width: int) -> Proposal:
        starts, reverse = np.empty(len(places), np.int64), np.empty(len(places), bool)
        wider = max(problem.options.min_width, width)
        size = pad_sites(np.sort(places), wider, wider - width, strip.room, starts, reverse)
        return Proposal(_UNCOUNTED, starts[:size], starts[:size] + wider, reverse[:size], score)

    kept = different((proposal(*one) for one in found), len(problem.sequences.codes), problem.options.keep)
    return [problem.proposal(one.starts, one.stops, one.reverse, one.score) for one in kept]
