"""The limit on a row group holds for its decoded size, however the table was encoded."""

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from motifdask.core.errors import InputError
from motifdask.core.options.base import Options
from motifdask.formats.inputs.reading import load_records
from motifdask.formats.inputs.sources import find_sources
from motifdask.formats.sequences import parquet, row_groups

ENCODINGS = [
    {},
    {"use_dictionary": False},
    {"use_dictionary": False, "column_encoding": "DELTA_BYTE_ARRAY"},
    {"use_dictionary": False, "column_encoding": "DELTA_LENGTH_BYTE_ARRAY"},
    {"dictionary_pagesize_limit": 100, "write_batch_size": 10},
]


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("large", ["bases", "dataset", "name"])
def test_a_row_group_that_expands_past_the_limit_is_refused(tmp_path, monkeypatch, encoding, large):
    columns = {"dataset": ["a"] * 200, "name": ["s"] * 200, "bases": ["ACGT"] * 200} | {large: ["ACGT" * 250] * 200}
    for name in ("fits", "refused"):
        pq.write_table(pa.table(columns), tmp_path / name, **encoding)
    monkeypatch.setattr(row_groups, "MAX_ROW_GROUP_BYTES", 300_000)
    assert load_records(find_sources([tmp_path / "fits"])[0], Options()).texts == columns["bases"]
    monkeypatch.setattr(row_groups, "MAX_ROW_GROUP_BYTES", 150_000)
    with pytest.raises(InputError, match="refused: a row group is larger than the limit of 150,000 bytes"):
        load_records(find_sources([tmp_path / "refused"])[0], Options())


def test_a_large_table_whose_datasets_are_scattered_is_remarked_on(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(parquet, "_CACHE_BYTES", 10)
    for names, remarked in (("aaaaaabbbbbb", False), ("abababababab", True)):
        pq.write_table(pa.table({"dataset": list(names), "bases": ["ACGT"] * 12}), tmp_path / "table")
        assert len(find_sources([tmp_path / "table"])) == 2
        assert ("Sort the table by dataset" in caplog.text) == remarked
