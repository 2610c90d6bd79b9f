"""The false discovery rate across datasets."""

import numpy as np
import polars as pl
import pytest
from scipy.stats import false_discovery_control

import motifdask
from motifdask.store.q_values import with_q_values


def motifs_of(p_values, params=0):
    rows = [(params, f"d{d}", r + 1, np.log10(p)) for d, row in enumerate(p_values) for r, p in enumerate(row)]
    return pl.DataFrame(rows, ["params", "dataset", "rank", "log10_p"], orient="row")


@pytest.mark.parametrize("seed", range(5))
def test_best_motifs_agree_with_scipy_and_others_with_the_definition(seed):
    rng = np.random.default_rng(seed)
    grids = [np.ceil(rng.random((count, 3)) ** 4 * 200) / 200 for count in (40, 7)]  # with ties
    motifs = pl.concat(motifs_of(grid, params) for params, grid in enumerate(grids))
    found = with_q_values(motifs.lazy()).collect()
    assert found.drop("q_value").equals(motifs)
    for params, grid in enumerate(grids):
        q, best = found.filter(params=params)["q_value"].to_numpy().reshape(grid.shape), grid.min(1)
        assert q.min(1) == pytest.approx(false_discovery_control(best))
        plain = [min(t * len(best) / (best <= t).sum() for t in (p, 1, *best[best >= p])) for p in grid.flat]
        assert q.ravel() == pytest.approx(plain)


def test_a_motif_with_no_p_value_has_none_and_a_filter_changes_none():
    motifs = motifs_of([[0.01], [0.5], [1.0]]).with_columns(log10_p=pl.col("log10_p").replace(0.0, None))
    rows = with_q_values(motifs.lazy())
    assert rows.collect()["q_value"].to_list() == [pytest.approx(0.02), pytest.approx(0.5), None]
    assert rows.filter(dataset="d0").collect()["q_value"].item() == pytest.approx(0.02)


def test_a_query_sees_the_column(tmp_path):
    motifdask.scan(["ACGTTGACGTCATT"], tmp_path / "run", motif="TGACGTCA", report=False)
    assert motifdask.query(tmp_path / "run", "SELECT q_value FROM motifs").rows() == [(None,)]
    joined = "FROM motifs m JOIN sites USING (params, dataset, rank) LIMIT 1"
    assert motifdask.query(tmp_path / "run", f"SELECT q_value {joined}").item() > 0
    assert motifdask.query(tmp_path / "run", f"SELECT m.q_value {joined}").item() is None
    assert motifdask.query(tmp_path / "run", f"SELECT * {joined}")["q_value"].item() > 0
