"""A table that a fit hands over in pieces."""

from dataclasses import dataclass

import numpy as np
import polars as pl
import pytest

import motifdask
from motifdask.core.errors import InputError
from motifdask.core.options.base import Options, option
from motifdask.steps import registry
from motifdask.steps.base import Step
from motifdask.steps.entry import Entry
from motifdask.store import compaction, pieces
from motifdask.store.rows import from_columns
from tests.support import write_fasta

LENGTHS = {"a": 3, "b": 95, "c": 4, "d": 10, "e": 41, "f": 2}


@dataclass(frozen=True)
class EveryOptions(Options):
    taste: int = option(0, int, "Changes no fit.", decides=True)


class Every(Step[EveryOptions]):
    """Each base is a site."""

    defaults = EveryOptions()
    fitted, streamed, kernels = ("sites", "motifs"), ("sites",), ""

    def seconds(self, source, options):
        return 0.7

    def check(self, work):
        pass

    def fit(self, work):
        text, counts = work.dataset.records.texts[0], []

        def sites():
            for start in range(0, len(text), 7):
                if "N" in text[start : start + 7]:
                    raise InputError("an N")
                counts.append(len(starts := range(start, min(start + 7, len(text)))))
                yield from_columns("sites", {"start": starts, "finders": [["x"]] * len(starts)})

        def motifs():
            yield from_columns("motifs", {"rank": [1], "site_count": [sum(counts)], "matrix": [np.eye(4)]})

        return {"sites": sites(), "motifs": motifs()}


STEP = Every()


@pytest.fixture(autouse=True)
def job(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(pieces, "ROWS", 10)
    registry.register(Entry("every", EveryOptions, __name__, "Take every base."))
    (tmp_path / "in").mkdir()
    yield
    del registry.STEPS["every"]


def run(tmp_path, names, tastes):
    for name in names:
        write_fasta(tmp_path / f"in/{name}.fa", ["A" * LENGTHS[name]])
    steps = f'[[steps]]\nstep = "every"\ngrid.taste = {tastes}\n'
    (tmp_path / "job.toml").write_text(f'inputs = ["in"]\noutput = "run"\n{steps}')
    motifdask.run("job.toml", workers=1, report=False)


@pytest.mark.parametrize("tastes", [[0], [0, 1]])
@pytest.mark.parametrize("part_size", [100, 5000, compaction.PART_SIZE])
def test_all_rows_are_stored_in_order_through_merges(tmp_path, monkeypatch, tastes, part_size):
    monkeypatch.setattr(compaction, "PART_SIZE", part_size)
    run(tmp_path, "ace", tastes)
    run(tmp_path, "bdf", [taste + 2 for taste in tastes])
    rows = [(name, params, k, ["x"]) for name, n in LENGTHS.items() for params in tastes for k in range(n)]
    assert motifdask.table("run", "sites").select("dataset", "params", "start", "finders").rows() == rows
    assert pl.read_parquet("run/sites").height == len(rows)
    assert dict(motifdask.table("run", "motifs").select("dataset", "site_count").rows()) == LENGTHS


def test_a_fault_in_a_late_piece_fails_only_its_dataset(tmp_path):
    write_fasta(tmp_path / "in/b.fa", ["A" * 50 + "N"])
    run(tmp_path, "ae", [0])
    assert motifdask.table("run", "failures").select("dataset", "message").rows() == [("b", "an N")]
    assert motifdask.table("run", "sites")["dataset"].unique().sort().to_list() == ["a", "e"]
