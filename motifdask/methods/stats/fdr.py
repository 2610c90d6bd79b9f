"""The false discovery rate of Benjamini and Hochberg (1995)."""

import numpy as np

from motifdask.core.arrays import Array


def q_values(p_values: Array, tests: float, counts: Array | None = None) -> Array:
    """Give the least rate at which each of `p_values`, the smallest of so many `tests`, would be called.

    Each stands for one test, or for its item of `counts`.
    """
    order, result = np.argsort(p_values, kind="stable"), np.empty(len(p_values))
    called = np.arange(1, len(order) + 1) if counts is None else counts[order].cumsum().clip(1)
    result[order] = np.minimum.accumulate((p_values[order] * tests / called)[::-1])[::-1].clip(max=1.0)
    return result
