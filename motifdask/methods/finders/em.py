"""The EM finder: the search of `discover`, with its runners-up."""

import dataclasses
from collections.abc import Iterator

from motifdask.core import matrices
from motifdask.methods.discovery import search
from motifdask.methods.discovery.discover import Search, in_process
from motifdask.methods.discovery.em import Fit
from motifdask.methods.finders.base import Problem, Proposal, different


def find(problem: Problem) -> list[Proposal]:
    """Give the optima that EM reaches from its seeds; then hide the best one's sites and search again."""
    return different(_optima(problem), len(problem.sequences.codes), problem.options.keep)


def _optima(problem: Problem) -> Iterator[Proposal]:
    current, whole = problem.search, problem.whole_search
    if not (origins := whole.lead(in_process, [])):
        return
    fits = search.fit_widths(current.fitter, origins, current.widths, current.widths[-1])
    yield (best := _proposal(current, max(fits, key=lambda fit: fit.evidence)))
    for one in (current, dataclasses.replace(current, hidden=[(best.starts, len(best.matrix))])):
        widths = search.seed_widths(one.widths[0], one.widths[-1]) if one.widths else []
        fits = [fit for width in widths for fit in one.explore(width)]
        yield from (_proposal(one, fit) for fit in search.distinct(fits, len(fits), len(one.sequences)))


def _proposal(current: Search, fit: Fit) -> Proposal:
    sites = current.caller.sites(fit)
    matrix = matrices.normalised(fit.matrix)
    return Proposal(matrix, sites.starts, sites.starts + fit.width, sites.reverse, fit.evidence)
