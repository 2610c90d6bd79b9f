"""The work of `enrich`."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import polars as pl

from motifdask.core.errors import InputError
from motifdask.core.matrices import Probabilities
from motifdask.core.options.enrich import EnrichOptions
from motifdask.formats.inputs.source import Source
from motifdask.formats.sequences.letters import is_rna
from motifdask.methods.stats.fdr import q_values
from motifdask.queries.predictions import Tables
from motifdask.queries.sites import placed
from motifdask.steps.base import Rows, Step, Work
from motifdask.steps.dataset import Dataset, sequence_columns
from motifdask.steps.enrich import views
from motifdask.steps.enrich.library import Library, library_of
from motifdask.steps.enrich.measures import Measures, measures
from motifdask.steps.findings import lower_case_note
from motifdask.steps.motif_input import require_motifs
from motifdask.store.pieces import ROWS
from motifdask.store.rows import from_columns
from motifdask.store.schemas import conform
from motifdask.store.schemas.common import EFFECTS, FINDINGS

if TYPE_CHECKING:
    from motifdask.methods.scoring.scanner import Hits
    from motifdask.methods.search.state import State

Finding = dict[str, Any]
"""A row of `enrichment` or `motifs`."""


class Enrich(Step[EnrichOptions]):
    """Tests every motif of a library, and reports the significant ones with their sites."""

    defaults = EnrichOptions()
    fitted = ("enrichment", "motifs", "sites")
    streamed = ("sites",)
    takes_motifs = True
    shares_work = True
    kernels = "best"
    listed = staticmethod(views.listed)
    report_motifs = staticmethod(views.report_motifs)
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
        if control != "shuffle" and work.dataset.control and work.dataset.control.longest_run(width) < width:
            raise InputError(f"{control}: every control sequence is shorter than the motif width {width}")

    def digest(self, work: Work[EnrichOptions]) -> str:
        """Cover the library too."""
        return work.dataset.digest() + library_of(work).digest

    def details_digest(self, work: Work[EnrichOptions]) -> str:
        """Cover all that the library says of its motifs."""
        return super().details_digest(work) + library_of(work).details_digest

    def fit(self, work: Work[EnrichOptions]) -> Rows:
        """Rank the library, the independent motifs first, and find the sites of what is reported."""
        from motifdask.methods.scoring.sites import Cutoffs, site_odds, sites_at

        library = library_of(work)
        state, found = (measured := measures(work, library)).state, _ranked(library, measured)
        work.dataset.records.notes += state.notes()
        counter, records = state.shared.counter, work.dataset.table.remembered(_sequences)
        reported = found.head(work.options.motifs or max(int(found["significant"].sum()), 1)).to_dicts()
        own = {"background": counter.frequencies}
        motifs: list[Any] = [library.motif_row(row["number"]) | _motif_columns(row) | own for row in reported]
        for row in motifs:
            row["rna"] |= records.is_rna
        # Hundreds of columns would each store the same sites under the name of every relative of a motif.
        listed = [row for row in reported if not (state.has_values and row["explained_by"])]
        scored = ((site_odds(library.matrices[row["number"]], counter.frequencies), row["cutoff"]) for row in listed)
        sites = (sites_at(counter.input, odds, Cutoffs(cutoff, cutoff)) for odds, cutoff in scored)
        return {
            "enrichment": from_columns("enrichment", found.drop("number").to_dict()),
            "sites": self._sites(work, [motifs[row["rank"] - 1] for row in listed], sites),
            "motifs": motifs,
        }

    def _sites(
        self, work: Work[EnrichOptions], motifs: list[Finding], found: Iterator["Hits"]
    ) -> Iterator[pl.DataFrame]:
        """Give the sites in pieces, and fill in the `site_count` of `motifs`."""
        sequences = work.dataset.table.remembered(_sequences).rows
        notes, total, held = work.dataset.records.notes, 0, dict[int, "Hits"]()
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


class _Sequences(NamedTuple):
    rows: pl.DataFrame
    is_rna: bool


def _sequences(dataset: Dataset) -> _Sequences:
    rows = from_columns("sequences", dataset.remembered(sequence_columns))
    return _Sequences(rows.with_columns(dataset=pl.lit("")), is_rna(dataset.records.texts))


def _ranked(library: Library, measured: Measures) -> pl.DataFrame:
    """Give the rows of `enrichment`. They allow for the library: by Bonferroni for `significant`, and in `q_value`."""
    (state, found, explained), size = measured, len(library.motifs)
    log_p = found["log_p"].to_numpy()
    repeats = {k: _repeat(state, library.matrices[k], found["cutoff"][k]) for k in set(explained.values())}
    explainer, names = pl.Series([explained.get(k) for k in range(size)], dtype=pl.UInt32), library.names
    rows = names.hstack(found).with_row_index("number")
    independent = pl.col("number") == explainer
    rows = rows.with_columns(
        log10_p=log_p / math.log(10),
        adjusted_log10_p=(log_p / math.log(10) + math.log10(size)).clip(max=0),
        q_value=q_values(np.exp(log_p), size),
        significant=explainer.is_not_null(),
        independent=independent,
        explained_by=pl.when(~independent).then(names["motif"].gather(explainer)),
        repeat=pl.Series([repeats.get(k) for k in range(size)], dtype=pl.String),
    )
    order = (
        ~pl.col("independent").fill_null(False),
        "log10_p",
        -(pl.col("effect").abs() if state.has_values else pl.col("effect")),
    )
    return rows.sort(*order, maintain_order=True).with_columns(rank=np.arange(1, size + 1)).drop("log_p")


def _repeat(state: "State", matrix: Probabilities, cutoff: float) -> str | None:
    """Say whether the sites, less those in copies, are a microsatellite or a piece of a long repeat."""
    from motifdask.methods.cleaning.repeats import repeat_label
    from motifdask.methods.scoring.sites import site_odds

    counter = state.shared.counter
    hits = counter.cleaned.above(site_odds(matrix, counter.frequencies), cutoff).apart()
    return repeat_label(counter.cleaned.sequences, hits, matrix) if len(hits.starts) else None


def _motif_columns(found: Finding) -> Finding:
    same = {name: found.get(name) for name in ("rank", "consensus", "significant", *FINDINGS, *EFFECTS)}
    return same | {"method": "enrich", "log10_p": found["adjusted_log10_p"], "further_cutoff": found["cutoff"]}


def _site_rows(held: dict[int, "Hits"], sequences: pl.DataFrame, work: Work[EnrichOptions]) -> pl.DataFrame:
    owners, starts, reverse, scores = (np.concatenate([hits[k] for hits in held.values()]) for k in range(4))
    counts, starts = [len(hits.starts) for hits in held.values()], starts - work.dataset.table.sequences.bounds[owners]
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
