"""The work of `enrich`."""

import functools
import math
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
import polars as pl

from motifdask.core import matrices
from motifdask.core.errors import InputError
from motifdask.core.motif import Motif
from motifdask.core.options.enrich import EnrichOptions
from motifdask.formats.inputs.source import Source
from motifdask.queries.predictions import Tables
from motifdask.queries.sites import placed
from motifdask.steps.base import Rows, Step, Work
from motifdask.steps.enrich import views
from motifdask.steps.enrich.library import Library, library_of
from motifdask.steps.findings import lower_case_note
from motifdask.steps.motif_input import require_motifs
from motifdask.store.pieces import ROWS
from motifdask.store.rows import from_columns, to_frame
from motifdask.store.schemas import conform
from motifdask.store.schemas.common import FINDINGS

if TYPE_CHECKING:
    from motifdask.methods.scanning.best_hits import BestHits
    from motifdask.steps.enrich.measures import Measures

Finding = dict[str, Any]
"""A row of `enrichment`."""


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
        return 0.2 + 2e-6 * source.size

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
        order, findings = _ranked(library, _measured(work, library, measures), work.options.alpha)
        count = work.options.motifs or max(sum(row["significant"] for row in findings), 1)
        motifs: list[Any] = []
        repeats = {}
        for k, row in zip(order[:count], findings, strict=False):
            if row["family"] not in repeats:  # The best of a family speaks for it.
                repeats[row["family"]] = measures.repeat(library.matrices[k], row["cutoff"])
            row["repeat"] = repeats[row["family"]]
            motifs.append(_motif_row(library.motifs[k], library.matrices[k], row) | {"background": measures.background})
        return {
            "enrichment": to_frame("enrichment", findings),
            "sites": self._sites(work, measures, motifs),
            "motifs": motifs,
        }

    def _sites(self, work: Work[EnrichOptions], measures: "Measures", motifs: list[Finding]) -> Iterator[pl.DataFrame]:
        """Give the sites in pieces, and fill in the `site_count` of `motifs`."""
        sequences = from_columns("sequences", self.describe(work)[0]).with_columns(dataset=pl.lit(""))
        notes, total, held = work.dataset.records.notes, 0, dict[int, "BestHits"]()
        for row in motifs:
            hits, before = measures.sites(row["matrix"], row["cutoff"]), total
            row["site_count"], total = len(hits.starts), total + len(hits.starts)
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


def _measured(work: Work[EnrichOptions], library: Library, measures: "Measures") -> list[Finding]:
    from motifdask.steps.enrich.measures import measure_share

    # A run names its motifs after the dataset that they were found in.
    own = re.compile(rf"{re.escape(work.dataset.source.name)}_\d+(_|$)")
    found_here = [work.options.motif is None or bool(own.match(motif.name)) for motif in library.motifs]
    entries = list(zip(library.matrices, found_here, strict=True))
    if work.runner.workers == 1:
        return measures.of_all(entries, work.progress)
    size = math.ceil(len(entries) / work.runner.workers)
    shares = [entries[first : first + size] for first in range(0, len(entries), size)]
    return [row for part in work.runner.map(functools.partial(measure_share, work.dataset), shares) for row in part]


def _ranked(library: Library, rows: list[Finding], alpha: float) -> tuple[list[int], list[Finding]]:
    """Sort the rows, and allow for the library: by Bonferroni for `significant`, by Benjamini-Hochberg for q."""
    order = sorted(range(len(rows)), key=lambda k: (rows[k]["log10_p"], -rows[k]["fold_enrichment"]))
    adjusted = np.array([rows[k]["log10_p"] for k in order]) + math.log10(len(rows))
    rates = np.minimum.accumulate((10.0**adjusted / np.arange(1, len(rows) + 1))[::-1])[::-1]
    findings = [
        rows[k]
        | {"rank": rank, "motif": library.motifs[k].name, "description": library.motifs[k].description}
        | {"family": library.families[k], "consensus": library.consensus[k]}
        | {"adjusted_log10_p": log10_p, "q_value": rate, "significant": log10_p <= math.log10(alpha)}
        for rank, (k, log10_p, rate) in enumerate(
            zip(order, adjusted.clip(max=0).tolist(), rates.tolist(), strict=True), 1
        )
    ]
    return order, findings


def _motif_row(given: Motif, matrix: matrices.Probabilities, found: Finding) -> Finding:
    return {name: found.get(name) for name in ("rank", "consensus", "significant", *FINDINGS)} | {
        "name": given.name,
        "description": given.description,
        "matrix_sites": given.sites,
        "rna": given.rna,
        "method": "enrich",
        "width": len(matrix),
        "pattern": matrices.pattern(matrix),
        "log10_p": found["adjusted_log10_p"],
        "information": matrices.information(matrix).sum(),
        "further_cutoff": found["cutoff"],
        "matrix": matrix,
    }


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
