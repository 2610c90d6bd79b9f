"""The EM finder: the search of `discover`, with its runners-up."""

from collections.abc import Iterator

from motifdask.core import matrices
from motifdask.core.sequences import Loaded
from motifdask.methods.discovery import search
from motifdask.methods.discovery.candidates import cover_of
from motifdask.methods.discovery.leads import IN_PROCESS, Leads
from motifdask.methods.finders.base import Problem, Proposal, different
from motifdask.methods.finders.search import Search
from motifdask.methods.fitting.em import Fit


def find(problem: Problem) -> list[Proposal]:
    """Give the optima that EM reaches from its seeds; then hide the best one's sites and search again."""
    return different(_optima(problem), len(problem.sequences.codes), problem.options.keep)


def _optima(problem: Problem) -> Iterator[Proposal]:
    current = Search(Loaded(problem.sequences, problem.control), problem.options)
    leads = Leads(current, IN_PROCESS)
    if not (lead := leads.next(needed=True)) or not current.widths:
        return
    origins = [current.moved(fit, lead.level, current.fitter()) if lead.level else fit for fit in leads.rivals(lead)]
    best = max(
        search.fit_widths(current.fitter(), origins, current.widths, current.widths[-1]), key=lambda fit: fit.evidence
    )
    yield _proposal(current, search.oriented(current.fitter(), best))
    yield from _explored(current)
    current.hide(cover_of(current, best, 0))
    yield from _explored(current)


def _explored(current: Search) -> Iterator[Proposal]:
    widths = search.seed_widths(current.widths[0], current.widths[-1]) if current.widths else []
    fits = [fit for width in widths for fit in current.explore(width)]
    return (_proposal(current, fit) for fit in search.distinct(fits, len(fits), len(current.sequences)))


def _proposal(current: Search, fit: Fit) -> Proposal:
    sites = current.caller.sites(fit)
    matrix = matrices.normalised(fit.matrix)
    return Proposal(matrix, sites.starts, sites.starts + fit.width, sites.reverse, fit.evidence)
