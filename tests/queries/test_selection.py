"""MCOIN's procedure as a query, against the paper's example and a plain loop."""

import math

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from motifdask.core.matrices import information
from motifdask.methods.compare.containment import containment_distances
from motifdask.methods.widths.selectors import bic
from motifdask.queries import selection


def candidates(matrices, bics):
    similarity = containment_distances(matrices, 1)
    rows = [
        {"params": 0, "dataset": "d", "rank": 1, "width": len(matrix), "bic": float(bics[k])}
        | {"ic_per_column": information(matrix).mean(), "similarities": similarity[k, k + 1 :].tolist()}
        for k, matrix in enumerate(matrices)
    ]
    return pl.LazyFrame(rows, schema_overrides={"width": pl.Int32})


def test_the_worked_example_keeps_12_and_removes_11():
    motif = np.eye(4)[[0, 1, 2, 3, 3, 2, 0, 0, 1, 3, 1, 2]]
    wider = np.vstack([motif, [0.4, 0.4, 0.1, 0.1]])
    eleven, twelve, thirteen = (
        selection.decisions(candidates([motif[:11], motif, wider], [1, 2, 3]), 0.32).collect().to_dicts()
    )
    assert twelve["t_info"] == pytest.approx(0.9615, abs=5e-5)
    assert (eleven["kept"], eleven["removed_by"], eleven["ic_ratio"]) == (False, 12, pytest.approx(1))
    assert (twelve["kept"], twelve["chosen"], thirteen["kept"], thirteen["chosen"]) == (True, True, True, False)


@given(st.integers(0, 10_000), st.floats(0.05, 0.6))
def test_the_query_agrees_with_the_printed_procedure(seed, t_sim):
    rng = np.random.default_rng(seed)
    full = rng.dirichlet([0.3] * 4, 12)
    matrices = [0.8 * full[rng.integers(13 - w) :][:w] + 0.2 * rng.dirichlet([1] * 4, w) for w in range(5, 12)]
    bics, similarity = rng.random(7), containment_distances(matrices, 1)
    bits = [information(matrix).mean() for matrix in matrices]
    kept = [
        not any(
            similarity[a, b] < t_sim and bits[b] / bits[a] > (2 * (a + 5) + b - a) / (2 * (b + 5))
            for b in range(a + 1, 7)
        )
        for a in range(7)
    ]
    got = selection.decisions(candidates(matrices, bics), t_sim).collect()
    assert got["kept"].to_list() == kept
    assert got["chosen"].arg_true().to_list() == [min(np.flatnonzero(kept), key=bics.__getitem__)]


def test_bic_is_equation_5():
    assert bic(-100.0, 20, 12) == pytest.approx(200 + 39 * math.log(20))
    assert bic(0.0, 0, 12) == math.inf
