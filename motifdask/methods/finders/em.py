"""The EM finder: the motifs of `discover` and, in few sequences, the other optima that its search came upon."""

from collections.abc import Iterator

from motifdask.core import matrices
from motifdask.core.sites import Sites
from motifdask.methods.discovery import search
from motifdask.methods.discovery.discover import follow
from motifdask.methods.discovery.leads import IN_PROCESS, Leads
from motifdask.methods.discovery.prepared import Prepared
from motifdask.methods.finders.base import Problem, Proposal, different
from motifdask.methods.fitting.em import Fit


class _Recording(Prepared):
    """Keeps the optima that the search passes over, where it saw all the sequences."""

    explored: tuple[Fit, ...] = ()

    def explore(self, width: int, effort: search.Effort = search.THOROUGH) -> list[Fit]:
        fits = super().explore(width, effort)
        self.explored += () if self.explored_level else tuple(fits)
        return fits


def find(problem: Problem) -> list[Proposal]:
    """Give each motif at its best width, then the runners-up."""
    return different(_optima(problem), len(problem.sequences.codes), problem.options.keep)


def _optima(problem: Problem) -> Iterator[Proposal]:
    current = _Recording(problem.search.data, problem.options)
    for finding in follow(current, Leads(current, IN_PROCESS)).findings:
        yield _proposal(finding.best.fit, finding.best.sites)
    for fit in search.distinct(current.explored, len(current.explored), len(current.sequences)):
        yield _proposal(fit, problem.search.caller.sites(fit))


def _proposal(fit: Fit, sites: Sites) -> Proposal:
    matrix = matrices.normalised(fit.matrix)
    return Proposal(matrix, sites.starts, sites.starts + fit.width, sites.reverse, fit.evidence)
