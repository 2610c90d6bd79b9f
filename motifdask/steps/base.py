"""What a step must provide for the shared store, cluster and resume to serve it."""

import abc
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic, TypeVar

import polars as pl

from motifdask.cluster.runner import InProcess, Runner
from motifdask.core.motif import Motif
from motifdask.core.options.base import Options
from motifdask.core.wording import counted
from motifdask.formats.inputs.source import Source
from motifdask.methods.settings import VERSION
from motifdask.queries.predictions import Predictions, Tables, reported_predictions
from motifdask.steps.dataset import Dataset, sequence_columns
from motifdask.store.rows import Row

OptionsT = TypeVar("OptionsT", bound=Options)

Rows = dict[str, list[Row] | pl.DataFrame | Iterator[pl.DataFrame]]
"""By table: a list of rows, or a frame from `store.rows.from_columns`. Without params and dataset.

Or an iterator of such frames, which for a table in `Step.streamed` are never all in memory. Iterators are used up
in the order of the dict, before `describe` is called, so a later one can give what an earlier one has counted.
"""
Lookup = Callable[[str], pl.DataFrame]
"""Gives the rows of a table that belong to one motif."""


def _unwatched(share: float) -> None:
    """Tell nobody of the progress."""


@dataclass
class Work(Generic[OptionsT]):
    """One dataset to fit."""

    dataset: Dataset
    options: OptionsT
    motifs: Sequence[Motif] | None = None  # what the previous step of a chain found in this dataset
    tables: Mapping[str, pl.DataFrame] = field(default_factory=dict)  # those of `takes_tables` that it filled
    runner: Runner = field(default_factory=InProcess)  # its `map` spreads a large dataset over workers
    progress: Callable[[float], None] = _unwatched  # call it with the share of the dataset that is done, 0 to 1


class Step(abc.ABC, Generic[OptionsT]):
    """A step fits each dataset alone, then decides on the tables of many datasets at once.

    Options that are declared with `decides` reach `decide` only: when they change, the fitted
    tables are reused. No module of a step imports the kernels before `fit` is called.
    """

    defaults: OptionsT
    fitted: ClassVar[tuple[str, ...]]  # the tables that `fit` fills
    decided: ClassVar[tuple[str, ...]] = ()  # those that `decide` derives from them and from `sequences`
    streamed: ClassVar[tuple[str, ...]] = ()  # fitted tables that may not fit in memory; `decide` does not get them
    sites_in_order: ClassVar[bool] = False  # a motif's sites in one sequence are stored next to each other
    # Defaults that a release had and that have changed. A run that holds them is resumed with them.
    earlier_defaults: ClassVar[Mapping[str, Any]] = {}
    takes_motifs: ClassVar[bool] = False  # it can follow another step in a chain
    takes_tables: ClassVar[tuple[str, ...]] = ()  # of the step that it follows, besides the motifs
    # Its options that say what to start from. With one of them it follows no step.
    starts_from: ClassVar[tuple[str, ...]] = ("motif",)
    shares_work: ClassVar[bool] = False  # most of a fit serves all columns of a table, so one task takes them
    is_serial: ClassVar[bool] = False  # one worker does most of a fit, so only one such dataset is spread
    methods_version: ClassVar[int] = VERSION  # of the methods that make its p-values
    tests_in_decide: ClassVar[bool] = False  # deciding again makes them anew
    kernels: ClassVar[str] = "em"  # a module of kernels that it compiles on first use
    result: ClassVar[str] = "sites"  # the table that users look at first

    @abc.abstractmethod
    def seconds(self, source: Source, options: OptionsT) -> float:
        """Guess the time that one core needs for the dataset."""

    def seconds_to_decide(self, bases: int, options: OptionsT) -> float:
        """Guess the time that `decide` alone needs for a dataset of so many bases."""
        return 0.001 + 2e-8 * bases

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
        """Sum up the bases and matrices that `fit` reads, so that a change is noticed when a run resumes."""
        return work.dataset.digest()

    def details_digest(self, work: Work[OptionsT]) -> str:
        """Sum up the rest of the input, such as headers and descriptions. The releases stored `digest` alone."""
        return work.dataset.details_digest()

    def describe(self, work: Work[OptionsT]) -> tuple[dict[str, Any] | Iterator[pl.DataFrame], list[str]]:
        """Give the dataset's `sequences` rows, and notes on what was left out.

        The rows are columns, or frames that are never all in memory. `decide` may not get the latter.
        """
        return work.dataset.table.remembered(sequence_columns), work.dataset.records.notes

    def predictions(self, name: str, tables: Tables, datasets: pl.LazyFrame, top: int) -> Predictions:
        """For `evaluate`: the best `top` motifs of `datasets`, which has dataset, true_width and select."""
        return reported_predictions(name, tables, datasets, top)

    def extent(self, sequences: int, bases: int) -> str:
        """For the summary: say how large a dataset is, from the rows of `sequences`."""
        return f"{counted(sequences, 'sequence')}, {counted(bases, 'base')}"

    def summary(self, tables: Tables) -> str | None:
        """For the summary: whole lines on the `tables` of one parameter set, or None to have its motifs listed."""
        return None

    def explain(self, motif: Row, rows: Lookup) -> list[str]:
        """For the summary: lines on how the step came to one row of `motifs`."""
        return []

    def listed(self, motifs: pl.LazyFrame, tables: Tables) -> pl.LazyFrame:
        """For the summary: put rows of `motifs` in the order to show. May add `title` and `by_chance`."""
        return motifs

    def troubles(self, tables: Tables) -> dict[str, pl.LazyFrame]:
        """For the summary: dataset and message of what went wrong without failing, by the table that has it all."""
        return {}

    def report_motifs(self, motifs: pl.LazyFrame, tables: Tables) -> pl.LazyFrame:
        """For the report: add to the step's rows of `motifs`, each of which has a `family` or null.

        The page knows `title`, `identifier`, `variant` (it repeats a stronger motif, and its sites are not drawn) and
        `unmapped` (its sites stay off the map). Other new columns are for the step's script.
        """
        return motifs

    def report_tables(self, tables: Tables) -> dict[str, pl.LazyFrame]:
        """For the report: the tables that its script draws on a dataset's page."""
        return {}
