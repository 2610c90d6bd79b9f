"""Queries on S3, served by moto on loopback, fetch little and answer as they do on a disk."""

import numpy as np
import polars as pl
import pytest
import s3fs

import motifdask
from motifdask.core.errors import MotifdaskError
from motifdask.store import pieces
from motifdask.store.folder import RunFolder
from motifdask.store.rows import from_columns
from motifdask.store.writer import open_writer

ROWS, DATASETS = 200_000, 20


@pytest.fixture(scope="module")
def runs(s3, tmp_path_factory):
    rng = np.random.default_rng(0)
    columns = {name: rng.random(ROWS) for name in ("score", "probability", "p_value")}
    columns |= {"dataset": np.repeat([f"d{k:02}" for k in range(DATASETS)], ROWS // DATASETS)}
    columns |= {"start": rng.integers(10**9, size=ROWS), "finders": [["em"], None] * (ROWS // 2)}
    sites = from_columns("sites", columns).with_columns(q_value=pl.when(pl.col("score") < 0.01).then(0.5))
    places = str(tmp_path_factory.mktemp("run")), "s3://lab/wide"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pieces, "ROWS", ROWS // DATASETS)
        for place in places:
            with open_writer(RunFolder(place)) as writer:
                writer.manifest.whole["sites"], _ = writer.folder.write_pieces("sites", [sites])
                writer.finish([])
    return *places, s3.du("lab/wide/sites")


@pytest.fixture
def fetched(monkeypatch):
    """The size of each object or range that the server sent."""
    sizes, call = [], s3fs.S3FileSystem._call_s3

    async def counted(self, method, *arguments, **keywords):
        answer = await call(self, method, *arguments, **keywords)
        sizes.append(answer["ContentLength"] if method == "get_object" else 0)
        return answer

    monkeypatch.setattr(s3fs.S3FileSystem, "_call_s3", counted)
    return sizes


@pytest.mark.parametrize(
    ("sql", "share"),
    [
        ("SELECT * FROM sites", 1.02),
        ("SELECT MAX(score) FROM sites", 0.3),
        ("SELECT COUNT(*) FROM sites", 0.02),
        ("SELECT * FROM sites LIMIT 3", 0.07),
        ("SELECT start FROM (SELECT * FROM sites LIMIT 15000) t WHERE score < 0.1", 0.07),
        ("SELECT * FROM sites WHERE dataset = 'd07'", 0.07),
        ("SELECT start FROM sites WHERE score > 0.5 AND dataset IN ('d03', 'd11')", 0.07),
        ("SELECT start FROM sites WHERE dataset = 'none'", 0.02),
        ("SELECT start FROM sites WHERE dataset > 'd17' AND (q_value IS NULL OR score < 0.001) LIMIT 5", 0.07),
        ("SELECT start FROM sites WHERE dataset = 'd01' AND NOT q_value > 0.7", 0.03),
    ],
)
def test_a_query_fetches_only_its_share_of_the_table(runs, fetched, sql, share):
    local, remote, size = runs
    assert motifdask.query(remote, sql).equals(motifdask.query(local, sql))
    assert 0 < sum(fetched) < share * size


def test_a_file_that_is_gone_is_a_clear_error(runs, s3):
    s3.pipe_file("lab/gone/manifest.json", s3.cat_file("lab/wide/manifest.json"))
    with pytest.raises(MotifdaskError, match="cannot read s3://lab/gone"):
        motifdask.query("s3://lab/gone", "SELECT start FROM sites")
    with pytest.raises(MotifdaskError, match="cannot read s3://lab/gone"):
        motifdask.table("s3://lab/gone", "sites")
