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


@pytest.mark.parametrize(
    "path", sorted(PUBLISHED.parent.glob("v[12]/*.json")), ids=lambda path: f"{path.parent.name}-{path.stem}"
)
def test_every_released_column_keeps_its_type(path):
    assert json.loads(path.read_text()).items() <= schemas.describe(path.stem).items()


def test_no_schema_has_drifted():
    published = {path.stem: list(json.loads(path.read_text()).items()) for path in PUBLISHED.glob("*.json")}
    assert published == {name: list(schemas.describe(name).items()) for name in schemas.all_schemas()}


@pytest.mark.parametrize("table", ["candidates", "decisions", "selections", "motifs", "sites", "sequences", "failures"])
def test_other_programs_open_the_tables(run, table):
    expected = motifdask.table(run, table).select(schemas.all_schemas()[table].names())
    assert pl.read_parquet(run / table).equals(expected)
    assert pd.read_parquet(run / table).shape == expected.shape
    assert len(duckdb.read_parquet(f"{run}/{table}/*.parquet").fetchall()) == len(expected)


def test_a_later_format_is_refused(run, tmp_path, fasta, command):
    later = schemas.FORMAT_VERSION + 1
    manifest = shutil.copytree(run, tmp_path / "run") / "manifest.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"format_version": later}))
    with pytest.raises(motifdask.StoreError, match=f"format version {later}.*Upgrade"):
        motifdask.table(tmp_path / "run", "motifs")
    before = manifest.read_text()
    for verb in (["discover", fasta, "-o"], ["select"], ["report"]):
        result = command(*verb, tmp_path / "run")
        assert (result.exit_code, "Upgrade" in result.stderr) == (2, True)
    assert manifest.read_text() == before
