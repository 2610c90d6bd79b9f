"""The paper's random finders, which test how well a vote bears bad voters."""

import numpy as np

from motifdask.core.sequences import COMPLEMENT, UNKNOWN
from motifdask.methods.finders.base import Problem, Proposal

_SHAPES = ((8, 1), (10, 2), (10, 3), (15, 2), (15, 3))
"""The paper's lengths and mismatches."""


def guess(problem: Problem, number: int) -> list[Proposal]:
    """Pick words of l bases from the input at random; all windows within d mismatches are their sites.

    Finder `number`, from 1, takes the paper's pairs (l, d) in turn.
    """
    length, limit = _SHAPES[(number - 1) % len(_SHAPES)]
    codes = problem.sequences.codes
    if len(codes) < length:
        return []
    windows = np.lib.stride_tricks.sliding_window_view(codes, length)
    whole = np.flatnonzero((windows != UNKNOWN).all(1))
    columns = np.ascontiguousarray(windows[whole].T)
    proposals = []
    for start in problem.rng(f"random-{number}").permutation(whole)[: problem.options.keep]:
        words = (windows[start], COMPLEMENT[windows[start][::-1]])[: problem.options.strand_count]
        mismatches = np.array([(columns != word[:, None]).sum(0, np.uint8) for word in words])
        near = mismatches.min(0) <= limit
        proposals.append(problem.proposal(whole[near], whole[near] + length, mismatches[:, near].argmin(0) > 0))
    return proposals
