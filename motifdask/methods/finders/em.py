"""The EM finder: the motifs of `discover` and, in few sequences, the other optima that its search came upon."""

from collections.abc import Iterator

from motifdask.core import matrices
from motifdask.core.sites import Sites
from motifdask.methods.finders.base import Problem, Proposal, different
from motifdask.methods.fitting.em import Fit
from motifdask.methods.fitting.explore import distinct
from motifdask.methods.search.discover import Discoverer, discover
from motifdask.methods.search.findings import reported_sites


def find(problem: Problem) -> list[Proposal]:
    """Give each motif at its best width, then the runners-up."""
    return different(_optima(problem), len(problem.sequences.codes), problem.options.keep)


def _optima(problem: Problem) -> Iterator[Proposal]:
    state, searcher = problem.layout.state, Discoverer()
    for best in (finding.best for finding in discover(state, searcher).findings):
        yield _proposal(best.fit, reported_sites(state.shared.counter, best.fit, best.calling))
    explored = searcher.proposers[0].explored
    for fit in distinct(explored, len(explored), state.fitter()):
        yield _proposal(fit, problem.layout.caller.sites(fit))


def _proposal(fit: Fit, sites: Sites) -> Proposal:
    matrix = matrices.normalised(fit.matrix)
    return Proposal(matrix, sites.starts, sites.starts + fit.width, sites.reverse, fit.evidence)
