"""The EM finder: the search of `discover`, with its runners-up."""

import dataclasses
from collections.abc import Iterator

from motifdask.core import matrices
from motifdask.methods import search
from motifdask.methods.discovery import Search
from motifdask.methods.em import Fit
from motifdask.methods.finders.base import Problem, Proposal, different

_ROUNDS = 2


def find(problem: Problem) -> list[Proposal]:
    """Give the optima that EM reaches from its seeds; then hide the best one's sites and search again."""
    return different(_optima(problem.search), len(problem.sequences.codes), problem.options.keep)


def _optima(current: Search) -> Iterator[Proposal]:
    for _ in range(_ROUNDS):
        if not (widths := current.widths):
            return
        fits = [fit for width in search.seed_widths(widths[0], widths[-1]) for fit in current.explore(width)]
        if not fits:
            return
        best = max((one.fit for one in current.candidates(search.leaders(fits), widths)), key=lambda fit: fit.evidence)
        proposals = [_proposal(current, fit) for fit in [best, *search.distinct(fits, len(fits))]]
        yield from proposals
        current = dataclasses.replace(current, hidden=[*current.hidden, (proposals[0].starts, best.width)])


def _proposal(current: Search, fit: Fit) -> Proposal:
    sites = current.caller.sites(fit)
    matrix = matrices.to_probabilities(fit.matrix)
    return Proposal(matrix, sites.starts, sites.starts + fit.width, sites.reverse, fit.evidence)
