"""What a run keeps of each dataset, so that it can vote again with no input file."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import polars as pl

from motifdask.core.sequences import STRENGTH, SUMMIT, Loaded, Sequences
from motifdask.methods.finders.base import Proposal
from motifdask.methods.voter.ballots import Ballot
from motifdask.steps.base import Rows
from motifdask.steps.dataset import Dataset
from motifdask.store.rows import from_columns


class Stored(NamedTuple):
    """One dataset, read back."""

    name: str
    texts: list[str]
    data: Loaded
    ballots: list[Ballot]
    notes: list[str] | None  # of reading the input; format 1 did not keep them apart


def input_rows(dataset: Dataset) -> Rows:
    """Give the rows of `_controls` and `_inputs`."""
    control, notes, columns = dataset.control, dataset.records.notes, dataset.sequences.columns
    texts = [control.text(index) for index in range(len(control))] if control else []
    return {
        "_controls": from_columns("_controls", {"bases": texts}),
        "_inputs": [{"summits": columns.get(SUMMIT), "strengths": columns.get(STRENGTH), "notes": "; ".join(notes)}],
    }


def datasets(tables: Mapping[str, pl.DataFrame]) -> Iterator[Stored]:
    """Read the datasets of one parameter set."""
    names = "_proposals", "_controls", "_inputs"
    proposals, controls, inputs = (tables[name].partition_by("dataset", as_dict=True) for name in names)
    for key, rows in tables["sequences"].sort("dataset", "position").partition_by("dataset", as_dict=True).items():
        texts, row = rows["bases"].to_list(), inputs[key].row(0, named=True) if key in inputs else {}
        control = Sequences.from_texts(controls[key]["bases"].to_list()) if key in controls else None
        peaks = {name: np.array(one) for name in (SUMMIT, STRENGTH) if (one := row.get(f"{name}s")) is not None}
        notes = list(filter(None, [row["notes"]])) if row else None
        yield Stored(
            key[0],
            texts,
            Loaded(Sequences.from_texts(texts).with_columns(**peaks), control),
            _ballots(proposals[key]),
            notes,
        )


def _ballots(stored: pl.DataFrame) -> list[Ballot]:
    """Read one dataset's `_proposals`, in an order that does not depend on how they were stored."""
    result = []
    for row in stored.sort("finder_rank", "finder").iter_rows(named=True):
        arrays = (np.array(row[name]) for name in ("matrix", "starts", "stops", "reverse"))
        proposal = Proposal._make([*arrays, row["score"], row["name"]])
        result.append(Ballot(row["finder"], row["finder_rank"], proposal))
    return result
