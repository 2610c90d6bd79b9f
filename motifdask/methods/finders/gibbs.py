"""The Gibbs finder: collapsed site sampling (Lawrence et al. 1993, Liu 1994) on a Markov background."""

import numpy as np

from motifdask.kernels.alignments import make_aligning, run_chain
from motifdask.methods.finders.base import Problem, Proposal
from motifdask.methods.finders.shared import ranked, stretch_edges, strip_of
from motifdask.methods.fitting.explore import seed_widths

_CHAINS = 48
"""Restarts: escape from local optima against time."""
_CLEAR = 50.0
"""A score at which a third of the chains is enough: time against runners-up."""
_BASES_SWEPT = 300_000
"""By one chain, in 24 to 100 sweeps: convergence against time."""


def find(problem: Problem) -> list[Proposal]:
    """Run short chains from random sites at several widths, and give the best alignment of each."""
    options, rng, allowed = problem.options, problem.rng("gibbs"), problem.layout.widths
    strip, state = strip_of(problem), make_aligning(stretch_edges(problem))
    stretches, widths = len(state.edges) - 1, seed_widths(allowed[0], allowed[-1])
    sweeps = min(max(_BASES_SWEPT // len(problem.sequences.codes), 24), 100)
    found = []
    for chain in range(_CHAINS):
        turn, index = divmod(chain, len(widths))
        width = min(max(widths[index] + turn % 2, allowed[0]), allowed[-1])
        palindrome, sites = options.palindromes and turn % 5 > 2, np.empty(stretches, np.int64)
        score = run_chain(strip, state, width, palindrome, rng.random((sweeps, stretches + 2)), sites)
        found.append((score, sites, width))
        if chain + 1 == _CHAINS // 3 and max(one[0] for one in found) > _CLEAR:
            break
    return ranked(problem, strip, sorted(found, key=lambda one: -one[0]))
