"""The EM finder: the motifs of `discover` and, in few sequences, the other optima that a quick search reaches."""

from collections.abc import Iterator

from motifdask.core import matrices
from motifdask.core.sites import Sites
from motifdask.methods.discovery import search
from motifdask.methods.discovery.discover import discover
from motifdask.methods.finders.base import Problem, Proposal, different
from motifdask.methods.fitting.em import Fit


def find(problem: Problem) -> list[Proposal]:
    """Give each motif at its best width, then the runners-up."""
    return different(_optima(problem), len(problem.sequences.codes), problem.options.keep)


def _optima(problem: Problem) -> Iterator[Proposal]:
    current = problem.search
    for finding in discover(current.data, problem.options).findings:
        yield _proposal(finding.best.fit, finding.best.sites)
    if current.widths and not current.has_many and not current.explored_level:
        widths = search.seed_widths(current.widths[0], current.widths[-1])
        fits = [fit for width in widths for fit in current.explore(width, search.QUICK)]
        for fit in search.distinct(fits, len(fits), len(current.sequences)):
            yield _proposal(fit, current.caller.sites(fit))


def _proposal(fit: Fit, sites: Sites) -> Proposal:
    matrix = matrices.normalised(fit.matrix)
    return Proposal(matrix, sites.starts, sites.starts + fit.width, sites.reverse, fit.evidence)
