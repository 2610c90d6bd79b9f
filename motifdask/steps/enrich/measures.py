"""What is measured of each library motif in one dataset."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from motifdask.core.matrices import Probabilities
from motifdask.core.options.enrich import EnrichOptions
from motifdask.core.sequences import UNKNOWN
from motifdask.core.sites import Sites
from motifdask.methods.enrichment.library import LibraryTest
from motifdask.methods.repeats import repeat_label
from motifdask.methods.scanning.best_hits import BestHits, Scanner
from motifdask.methods.scanning.cutoffs import site_odds
from motifdask.steps.dataset import Dataset
from motifdask.steps.findings import centrality_columns, enrichment_columns

Entry = tuple[Probabilities, bool]
"""A matrix, and whether it was found in this very dataset."""
_PLACED = math.log(0.05)
"""Only motifs with such a p-value of their own have their sites placed. More takes time for sites that are chance."""


def measure_share(dataset: Dataset, entries: Sequence[Entry]) -> list[dict[str, Any]]:
    """Measure a share of the library, on a worker."""
    return Measures(dataset).of_all(entries, lambda share: None)


class Measures:
    """One dataset, laid out for many matrices. Not for use by two threads at once."""

    def __init__(self, dataset: Dataset) -> None:
        """The dataset's options are those of `enrich`."""
        assert isinstance(dataset.options, EnrichOptions)
        self._dataset, self._test = dataset, LibraryTest(dataset, dataset.options)
        self.judge, self.background = self._test.judge, self._test.background
        self._scanner = Scanner(dataset.sequences, dataset.options.strand_count)
        self._counted = self.judge.sequences.codes != UNKNOWN
        self._sequences = max(int(np.count_nonzero(dataset.sequences.tally(self._counted))), 1)

    def of_all(self, entries: Sequence[Entry], progress: Callable[[float], None]) -> list[dict[str, Any]]:
        """Give the columns of `enrichment` that each motif has by itself."""
        rows = []
        for entry in entries:
            rows.append(self._of(*entry))
            if len(rows) % 100 == 0:
                progress(len(rows) / len(entries))
        return rows

    def _of(self, matrix: Probabilities, found_here: bool) -> dict[str, Any]:
        tested = self._test.test(matrix)
        log_p, test = tested.log_p, f"central-{self.judge.name}" if tested.central else self.judge.name
        if found_here and log_p < 0:  # It must pay for the search that found it.
            log_p, test = max(log_p, self.judge.log_p(matrix)), self.judge.name
        row = {
            "log10_p": log_p / math.log(10),
            "cutoff": tested.cutoff,
            "test": test,
            "fold_enrichment": tested.figures.fold,
        }
        row |= {"input_share": tested.input_share, "control_share": tested.control_share}
        if log_p <= _PLACED:
            hits = self._independent(self.sites(matrix, tested.cutoff))
            if carriers := int(np.count_nonzero(np.diff(hits.owners, prepend=-1))):
                row |= enrichment_columns(carriers, self._sequences, tested.figures, test)
            row |= centrality_columns(self._dataset, _as_sites(hits), hits.width)
        return row

    def sites(self, matrix: Probabilities, cutoff: float) -> BestHits:
        """Find the windows that reach `cutoff`, in copies too."""
        return self._scanner.above(site_odds(matrix, self.background), cutoff)

    def repeat(self, matrix: Probabilities, cutoff: float) -> str | None:
        """Say whether the sites are a microsatellite or a piece of a long repeat."""
        hits = self._independent(self.sites(matrix, cutoff))
        return repeat_label(self.judge.sequences, _as_sites(hits), matrix) if len(hits.starts) else None

    def _independent(self, hits: BestHits) -> BestHits:
        return hits.take(self._counted[hits.starts] & self._counted[hits.starts + hits.width - 1])


def _as_sites(hits: BestHits) -> Sites:
    return Sites(hits.starts, hits.reverse, hits.scores, np.ones(len(hits.starts)))
