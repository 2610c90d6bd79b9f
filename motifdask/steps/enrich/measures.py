"""What is measured of each library motif in one dataset."""

import math
from collections.abc import Callable, Sequence

import numpy as np
import polars as pl

from motifdask.core.matrices import Probabilities
from motifdask.core.options.enrich import EnrichOptions
from motifdask.core.sequences import UNKNOWN
from motifdask.core.sites import Sites
from motifdask.methods.enrichment.library import LibraryTest
from motifdask.methods.repeats import repeat_label
from motifdask.methods.scanning.best_hits import BestHits, Scanner
from motifdask.methods.scanning.cutoffs import site_odds
from motifdask.steps.dataset import Dataset

Entry = tuple[Probabilities, bool]
"""A matrix, and whether it was found in this very dataset."""


def measure_share(dataset: Dataset, entries: Sequence[Entry]) -> pl.DataFrame:
    """Measure a share of the library, on a worker."""
    return Measures(dataset).of_all(entries)


class Measures:
    """One dataset, laid out for many matrices. Not for use by two threads at once."""

    def __init__(self, dataset: Dataset) -> None:
        """The dataset's options are those of `enrich`."""
        assert isinstance(dataset.options, EnrichOptions)
        self._test = LibraryTest(dataset, dataset.options)
        self.judge, self.background = self._test.judge, self._test.background
        self._scanner = Scanner(dataset.sequences, dataset.options.strand_count)

    def of_all(self, entries: Sequence[Entry], progress: Callable[[float], None] | None = None) -> pl.DataFrame:
        """Give the columns of `enrichment` that each motif has by itself."""
        tested = self._test.test([matrix for matrix, _ in entries], progress)
        for k, (matrix, found_here) in enumerate(entries):
            if found_here and tested.log_p[k] < 0:  # It must pay for the search that found it.
                tested.log_p[k], tested.central[k] = self.judge.log_p(matrix), False
        columns = {
            "log10_p": tested.log_p / math.log(10),
            "fold_enrichment": tested.fold,
            "input_share": tested.input_share,
            "control_share": tested.control_share,
            "cutoff": tested.cutoff,
            "test": [f"central-{self.judge.name}" if one else self.judge.name for one in tested.central.tolist()],
            "central_log10_p": tested.central_log_p / math.log(10),
            "central_width": tested.central_width,
        }
        return pl.DataFrame(columns, nan_to_null=True).cast({"central_width": pl.Int32})

    def sites(self, matrix: Probabilities, cutoff: float) -> BestHits:
        """Find the windows that reach `cutoff`, in copies too."""
        return self._scanner.above(site_odds(matrix, self.background), cutoff)

    def repeat(self, matrix: Probabilities, cutoff: float) -> str | None:
        """Say whether the sites, less those in copies, are a microsatellite or a piece of a long repeat."""
        hits, sequences = self.sites(matrix, cutoff), self.judge.sequences
        ends = sequences.codes[np.array([hits.starts, hits.starts + hits.width - 1])]
        hits = hits.take((ends != UNKNOWN).all(0))
        sites = Sites(hits.starts, hits.reverse, hits.scores, np.ones(len(hits.starts)))
        return repeat_label(sequences, sites, matrix) if len(hits.starts) else None
