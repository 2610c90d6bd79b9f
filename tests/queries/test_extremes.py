import numpy as np
import polars as pl
import pytest

from motifdask.queries import extremes


@pytest.mark.parametrize("each", [(), ("group",)])
@pytest.mark.parametrize("rows", [0, 3, 400])
def test_the_greatest_rows_are_the_first_of_a_plain_sort(each, rows, monkeypatch):
    monkeypatch.setattr(extremes, "_PIECE", 37)
    rng = np.random.default_rng(rows)
    values = rng.choice([*range(-9, 9), np.nan, np.inf], rows).astype(np.float32)
    table = pl.DataFrame({"group": rng.geometric(0.5, rows), "value": values}).with_row_index()
    found = extremes.greatest(table.lazy(), pl.col("value").abs(), 5, each)

    ranked = sorted((row for row in table.rows() if not np.isnan(row[2])), key=lambda row: -abs(row[2]))
    ahead = [sum(not each or other[1] == row[1] for other in ranked[:k]) for k, row in enumerate(ranked)]
    assert found.rows() == [row for row, count in zip(ranked, ahead, strict=True) if count < 5]
