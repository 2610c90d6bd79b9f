"""The greedy finder: grow an alignment from each promising word, as CONSENSUS and MDscan do, then refine it."""

import numpy as np

from motifdask.kernels.alignments import grow, make_aligning
from motifdask.methods.finders.base import Problem, Proposal
from motifdask.methods.finders.shared import ranked, stretch_edges, strip_of
from motifdask.methods.fitting import seeding
from motifdask.methods.fitting.explore import seed_widths

_SEEDS = 20
"""Alignments grown at each width: faint motifs against time."""


def find(problem: Problem) -> list[Proposal]:
    """Start from the words that most other sequences nearly share, one from each neighbourhood."""
    fitter, allowed = problem.layout.fitter, problem.layout.widths
    strip, state, centres = strip_of(problem), make_aligning(stretch_edges(problem)), seeding.seed_centres(fitter)
    found = []
    for seed_width in seed_widths(allowed[0], allowed[-1]):
        starts, scores = seeding.rank_seeds(fitter, centres, seed_width)
        width = max(seed_width, allowed[0])
        order = starts[np.argsort(-scores, kind="stable")]
        order = order[strip.room[order] >= width]
        for seed in order[np.sort(np.unique(order // width, return_index=True)[1])[:_SEEDS]].tolist():
            sites = np.empty(len(state.edges) - 1, np.int64)
            found.append((grow(strip, state, width, seed, sites), sites, width))
    return ranked(problem, strip, sorted(found, key=lambda one: -one[0]))
