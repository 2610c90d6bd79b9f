"""Many datasets in one Parquet table."""

import numpy as np
import polars as pl
import pytest

import motifdask
from motifdask.core.errors import StoreError
from motifdask.formats.sequences import parquet, row_groups
from motifdask.store import compaction

SCAN = {"motif": "TGACGTCA", "workers": 1, "report": False}


def test_each_row_group_is_decoded_once_whatever_the_order_of_names(tmp_path, monkeypatch):
    names = [f"d{k}" for k in np.random.default_rng(0).permutation(40)]
    table = pl.DataFrame({"dataset": names, "bases": ["A" * int(name[1:]) + "TGACGTCA" for name in names]})
    path, decoded, decode = tmp_path / "table.parquet", [], row_groups.decode
    monkeypatch.setattr(row_groups, "decode", lambda *given: decoded.append(given[3]) or decode(*given))
    monkeypatch.setattr(parquet, "_CACHE_BYTES", 1)
    monkeypatch.setattr(compaction, "PART_SIZE", 10_000)
    for rows in (table.head(30), table):  # The second time, the finished ones are read to compare them.
        rows.write_parquet(path, row_group_size=10)
        decoded.clear()
        motifdask.scan(path, tmp_path / "run", **SCAN)
        assert decoded.count(["bases"]) <= 5
    sites = motifdask.table(tmp_path / "run", "sites").filter(strand="+")
    assert sites.select("dataset", "start").rows() == [(name, int(name[1:])) for name in sorted(names)]
    table[17, "bases"] = "CCTGACGTCA"
    table.write_parquet(path)
    with pytest.raises(StoreError, match=f"the input of dataset '{names[17]}'"):
        motifdask.scan(path, tmp_path / "run", **SCAN)
