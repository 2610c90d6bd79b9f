"""The work of `enrich`."""

import functools
import itertools
import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
import polars as pl

from motifdask.core.errors import InputError
from motifdask.core.options.enrich import EnrichOptions
from motifdask.formats.inputs.source import Source
from motifdask.queries.predictions import Tables
from motifdask.queries.sites import placed
from motifdask.steps.base import Rows, Step, Work
from motifdask.steps.enrich import views
from motifdask.steps.enrich.library import Library, library_of
from motifdask.steps.enrich.origins import found_here
from motifdask.steps.findings import lower_case_note
from motifdask.steps.motif_input import require_motifs
from motifdask.store.pieces import ROWS
from motifdask.store.rows import from_columns
from motifdask.store.schemas import conform
from motifdask.store.schemas.common import FINDINGS

if TYPE_CHECKING:
    from motifdask.methods.scanning.best_hits import BestHits
    from motifdask.steps.enrich.measures import Measures

Finding = dict[str, Any]
"""A row of `enrichment` or `motifs`."""
_EXAMINED = 10
"""Families of a dataset that are examined for being repeats. Each takes as long as the test of ten motifs."""


class Enrich(Step[EnrichOptions]):
    """Tests every motif of a library, and reports the significant ones with their sites."""

    defaults = EnrichOptions()
    fitted = ("enrichment", "motifs", "sites")
    streamed = ("sites",)
    takes_motifs = True
    kernels = "enrichment"
    listed = staticmethod(views.listed)
    explain = staticmethod(views.explain)

    def seconds(self, source: Source, options: EnrichOptions) -> float:
        """Guess from the size, as for a thousand matrices."""
        return 0.12 + 2e-6 * source.size

    def prepare(self, options: EnrichOptions, *, chained: bool) -> None:
        """Require a library."""
        require_motifs(options, chained=chained)

    def check(self, work: Work[EnrichOptions]) -> None:
        """Require room for the narrowest motif."""
        width, control = min(map(len, library_of(work).matrices)), work.options.control
        work.dataset.require_width(width)
        if control != "shuffle" and work.dataset.control and work.dataset.control.longest_run() < width:
            raise InputError(f"{control}: every control sequence is shorter than the motif width {width}")

    def digest(self, work: Work[EnrichOptions]) -> str:
        """Cover the library too."""
        return work.dataset.digest() + library_of(work).digest

    def fit(self, work: Work[EnrichOptions]) -> Rows:
        """Rank the library by p-value, and find the sites of what is reported."""
        from motifdask.steps.enrich.measures import Measures

        library, measures = library_of(work), Measures(work.dataset)
        work.dataset.records.notes += measures.judge.notes()
        found = _ranked(library, _measured(work, library, measures), work.options.alpha)
        count = work.options.motifs or max(int(found["significant"].sum()), 1)
        motifs: list[Any] = []
        repeats: dict[str, str | None] = {}
        for row in found.head(count).iter_rows(named=True):
            if row["family"] not in repeats and len(repeats) < _EXAMINED:  # The best of a family speaks for it.
                repeats[row["family"]] = measures.repeat(library.matrices[row["number"]], row["cutoff"])
            own = {"repeat": repeats.get(row["family"]), "background": measures.background}
            motifs.append(library.motif_row(row["number"]) | _motif_columns(row) | own)
        scored = [(library.matrices[k], cutoff) for k, cutoff in found.head(count).select("number", "cutoff").rows()]
        labels = pl.Series([row["repeat"] for row in motifs], dtype=pl.String)
        found = found.drop("number").with_columns(repeat=labels.extend_constant(None, len(found) - len(labels)))
        return {
            "enrichment": from_columns("enrichment", found.to_dict()),
            "sites": self._sites(work, motifs, itertools.starmap(measures.sites, scored)),
            "motifs": motifs,
        }

    def _sites(
        self, work: Work[EnrichOptions], motifs: list[Finding], found: Iterator["BestHits"]
    ) -> Iterator[pl.DataFrame]:
        """Give the sites in pieces, and fill in the `site_count` of `motifs`."""
        sequences = from_columns("sequences", self.describe(work)[0]).with_columns(dataset=pl.lit(""))
        notes, total, held = work.dataset.records.notes, 0, dict[int, "BestHits"]()
        for row, hits in zip(motifs, found, strict=True):
            row["site_count"], before, total = len(hits.starts), total, total + len(hits.starts)
            if row["rank"] == 1:
                notes += lower_case_note(work.dataset, 1, hits.starts, hits.width)
            if total <= work.options.max_sites:
                held[row["rank"]] = hits
            elif before <= work.options.max_sites:
                notes.append(f"the sites of motif {row['rank']} and of later ones were not stored (raise --max-sites)")
            if held and (row is motifs[-1] or total // ROWS > before // ROWS):
                yield _site_rows(held, sequences, work)
                held = {}

    def report_tables(self, tables: Tables) -> dict[str, pl.LazyFrame]:
        """Give the best of the library."""
        return {"enrichment": views.best(tables)}


def _measured(work: Work[EnrichOptions], library: Library, measures: "Measures") -> pl.DataFrame:
    from motifdask.steps.enrich.measures import measure_share

    entries = list(zip(library.matrices, found_here(work, library.motifs), strict=True))
    if work.runner.workers == 1:
        return measures.of_all(entries, work.progress)
    size = math.ceil(len(entries) / work.runner.workers)
    shares = [entries[first : first + size] for first in range(0, len(entries), size)]
    return pl.concat(work.runner.map(functools.partial(measure_share, work.dataset), shares))


def _ranked(library: Library, measured: pl.DataFrame, alpha: float) -> pl.DataFrame:
    """Sort the rows, and allow for the library: by Bonferroni for `significant`, by Benjamini-Hochberg for q."""
    rows = library.names.hstack(measured).with_row_index("number")
    rows = rows.sort("log10_p", "fold_enrichment", descending=[False, True], maintain_order=True)
    adjusted, ranks = rows["log10_p"].to_numpy() + math.log10(len(rows)), np.arange(1, len(rows) + 1)
    return rows.with_columns(
        rank=ranks,
        adjusted_log10_p=adjusted.clip(max=0),
        q_value=np.minimum.accumulate((10.0**adjusted / ranks)[::-1])[::-1].copy(),
        significant=adjusted <= math.log10(alpha),
    )


def _motif_columns(found: Finding) -> Finding:
    """Leave out the cut-off, which is on a softer matrix than the given one that `motifs` has."""
    same = {name: found.get(name) for name in ("rank", "consensus", "significant", *FINDINGS) if name != "cutoff"}
    return same | {"method": "enrich", "log10_p": found["adjusted_log10_p"]}


def _site_rows(held: dict[int, "BestHits"], sequences: pl.DataFrame, work: Work[EnrichOptions]) -> pl.DataFrame:
    owners, starts, reverse, scores = (np.concatenate([hits[k] for hits in held.values()]) for k in range(4))
    counts, starts = [len(hits.starts) for hits in held.values()], starts - work.dataset.sequences.bounds[owners]
    columns = {
        "rank": np.repeat(list(held), counts),
        "position": owners.astype(np.int32),
        "start": starts,
        "stop": starts + np.repeat([hits.width for hits in held.values()], counts),
        "reverse": reverse,
        "score": scores,
    }
    strand = pl.when("reverse").then(pl.lit("-")).otherwise(pl.lit("+"))
    sites = pl.LazyFrame(columns).with_columns(dataset=pl.lit(""), strand=strand)
    return conform("sites", placed(sites, sequences.lazy())).collect()


STEP = Enrich()
