"""What a step must provide for the shared store, cluster and resume to serve it."""

import abc
import functools
import importlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic, TypeVar

import polars as pl

from motifdask.cluster.runner import InProcess, Runner
from motifdask.core.matrices import Motif
from motifdask.core.options.base import Options
from motifdask.formats.sources import Source
from motifdask.pipelines.dataset import Dataset
from motifdask.store.rows import Row

OptionsT = TypeVar("OptionsT", bound=Options)

Rows = dict[str, list[Row] | pl.DataFrame]
"""By table: a list of rows, or a frame from `store.rows.from_columns`. Without params and dataset."""


@dataclass
class Work(Generic[OptionsT]):
    """One dataset to fit."""

    dataset: Dataset
    options: OptionsT
    motifs: Sequence[Motif] | None = None  # what the previous step of a chain found in this dataset
    runner: Runner = field(default_factory=InProcess)  # its `map` spreads a large dataset over workers


class Step(abc.ABC, Generic[OptionsT]):
    """A step fits each dataset alone, then decides on the tables of many datasets at once.

    Options that are declared with `decides` reach `decide` only: when they change, the fitted
    tables are reused. No module of a step imports the kernels before `fit` is called.
    """

    defaults: OptionsT
    fitted: ClassVar[tuple[str, ...]]  # the tables that `fit` fills
    decided: ClassVar[tuple[str, ...]] = ()  # those that `decide` derives from them and from `sequences`
    takes_motifs: ClassVar[bool] = False  # it can follow another step in a chain
    kernels: ClassVar[str] = "em"  # a module of kernels that it compiles on first use

    @abc.abstractmethod
    def seconds(self, source: Source, options: OptionsT) -> float:
        """Guess the time that one core needs for the dataset."""

    def prepare(self, options: OptionsT, *, chained: bool) -> None:
        """Refuse, before anything is run, what would fail for every dataset with these options."""

    @abc.abstractmethod
    def check(self, work: Work[OptionsT]) -> None:
        """Raise InputError if the dataset cannot be used."""

    @abc.abstractmethod
    def fit(self, work: Work[OptionsT]) -> Rows:
        """Compute the `fitted` tables of one dataset."""

    def decide(self, tables: Mapping[str, pl.DataFrame], options: OptionsT) -> dict[str, pl.DataFrame]:
        """Derive the `decided` tables for datasets that share one parameter set and `options`."""
        return {}

    def digest(self, work: Work[OptionsT]) -> str:
        """Sum up all the input of `fit`, so that a change is noticed when a run resumes."""
        return work.dataset.digest()

    def describe(self, work: Work[OptionsT]) -> tuple[dict[str, Any], list[str]]:
        """Give the columns of the dataset's `sequences` rows, and notes on what was left out."""
        records = work.dataset.records
        columns: dict[str, Any] = {
            "sequence": records.names,
            "position": range(len(records.names)),
            "header": records.headers,
            "length": [len(text) for text in records.texts],
            "bases": records.texts,
        }
        if records.places:
            columns |= zip(("chrom", "chrom_start", "chrom_strand"), zip(*records.places, strict=True), strict=True)
        return columns, records.notes


@functools.cache
def load_step(name: str) -> Step[Any]:
    """Give the step called `name`: STEP in the module of that name."""
    step: Step[Any] = importlib.import_module(f"motifdask.pipelines.{name}").STEP
    return step
