"""The tables keep their published schemas, and other programs open them."""

import json
import shutil
from pathlib import Path

import duckdb
import pandas as pd
import polars as pl
import pytest

import motifdask
from motifdask.store import schemas

PUBLISHED = Path(__file__).parents[2] / "schemas" / f"v{schemas.FORMAT_VERSION}"


def test_no_schema_has_drifted():
    published = {path.stem: list(json.loads(path.read_text()).items()) for path in PUBLISHED.glob("*.json")}
    assert published == {name: list(schemas.describe(name).items()) for name in schemas.all_schemas()}


@pytest.mark.parametrize("table", ["candidates", "decisions", "selections", "motifs", "sites", "sequences", "failures"])
def test_other_programs_open_the_tables(run, table):
    expected = motifdask.table(run, table)
    assert pl.read_parquet(run / table).equals(expected)
    assert pd.read_parquet(run / table).shape == expected.shape
    assert len(duckdb.read_parquet(f"{run}/{table}/*.parquet").fetchall()) == len(expected)


def test_a_later_format_is_refused(run, tmp_path):
    manifest = shutil.copytree(run, tmp_path / "run") / "manifest.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"format_version": 99}))
    with pytest.raises(motifdask.StoreError, match="format version 99"):
        motifdask.table(tmp_path / "run", "motifs")
