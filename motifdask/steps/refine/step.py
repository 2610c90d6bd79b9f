"""The work of `refine`."""

import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import polars as pl

from motifdask.core import matrices
from motifdask.core.arrays import Array
from motifdask.core.content import source_of
from motifdask.core.errors import InputError
from motifdask.core.limits import MAX_WIDTH
from motifdask.core.matrices import UNIFORM
from motifdask.core.options.refine import RefineOptions
from motifdask.formats.inputs.source import Source
from motifdask.queries import sites
from motifdask.queries.motifs import MOTIF
from motifdask.queries.predictions import Tables
from motifdask.steps.base import Rows, Step, Work
from motifdask.steps.digests import fields_digest
from motifdask.steps.findings import centrality_columns, cutoff_columns, lower_case_note
from motifdask.steps.motif_input import motif_digest, motifs_of, require_motifs
from motifdask.steps.origins import found_here
from motifdask.steps.refine import views

if TYPE_CHECKING:
    from motifdask.methods.refine.refinement import Refinement
    from motifdask.methods.search.state import State

_NOTED = 3
"""The best motifs, on whose sites a note is worth the reader's time."""


class Refine(Step[RefineOptions]):
    """Fits every stage's matrix; decides which motifs are significant."""

    defaults = RefineOptions()
    fitted = ("refine_matrices", "refine_rounds", "refine_windows", "_refined")
    decided = ("motifs", "sites")
    takes_motifs = True
    kernels = "best"
    explain = staticmethod(views.explain)

    def seconds(self, source: Source, options: RefineOptions) -> float:
        """Guess from the size, as for one matrix."""
        return 0.03 + 4e-7 * source.size

    def prepare(self, options: RefineOptions, *, chained: bool) -> None:
        """Require something to start from."""
        require_motifs(options, chained=chained)

    def check(self, work: Work[RefineOptions]) -> None:
        """Require motifs that the scorer can take, and room for the narrowest."""
        motifs, control = motifs_of(work), work.options.control
        if (widest := max(motifs, key=lambda motif: motif.width)).width > MAX_WIDTH:
            raise InputError(f"the motif {widest.name} has {widest.width} columns, and the limit is {MAX_WIDTH}")
        width = max([min(motif.width for motif in motifs), *work.options.window[1:]])
        work.dataset.require_width(width)
        if control != "shuffle" and work.dataset.control and work.dataset.control.longest_run(width) < width:
            raise InputError(f"{control}: every control sequence is shorter than the motif width {width}")

    def digest(self, work: Work[RefineOptions]) -> str:
        """Cover the starting matrices too."""
        return work.dataset.digest() + motif_digest(motifs_of(work))

    def details_digest(self, work: Work[RefineOptions]) -> str:
        """Cover all that is said of the matrices."""
        return super().details_digest(work) + fields_digest(motifs_of(work))

    def fit(self, work: Work[RefineOptions]) -> Rows:
        """Refine each matrix, and rank the results by their held-out AUC."""
        from motifdask.methods.refine.refinement import Refiner

        dataset, given = work.dataset, motifs_of(work)
        motifs, source = list(zip(given, found_here(work, given), strict=True)), source_of(dataset.sequences)
        size = math.ceil(len(motifs) / work.runner.workers)
        shares = [motifs[first : first + size] for first in range(0, len(motifs), size)]
        refiner = Refiner(dataset, work.options)
        results = [one for part in work.runner.map(refiner.refine_all, shares) for one in part]
        dataset.records.notes += refiner.state.notes()
        if refiner.state.shared.counter.differences():
            dataset.records.notes.append("unlike the p-values, the AUCs do not allow for that difference")
        results.sort(key=lambda one: one.reported.aucs, reverse=True)
        rows: dict[str, list[Any]] = {table: [] for table in self.fitted}
        for rank, one in enumerate(results, 1):
            for table, row in _rows(one, work.dataset.sequences.bounds):
                rows[table].append({**row, "rank": rank})
            rows["_refined"][-1] |= _findings(one, refiner.state) | {"learnt_from": source}
            if rank <= _NOTED:
                dataset.records.notes += lower_case_note(dataset, rank, one.sites.starts, one.sites.width)
        return {**rows}

    def decide(self, tables: Mapping[str, pl.DataFrame], options: RefineOptions) -> dict[str, pl.DataFrame]:
        """Report one stage of each motif. Its p-value allows for all the matrices tried in the dataset."""
        log10_p = pl.coalesce("tested_log10_p", "log10_p")  # Version 1 tested only the held-out sequences.
        log10_p = (log10_p + pl.len().over("params", "dataset").log10()).clip(upper_bound=0.0)
        plain, source = pl.format("{}_{}", "dataset", "rank"), pl.col("source")
        chained = source.str.starts_with(pl.col("dataset") + "_")
        motifs = (
            tables["refine_matrices"]
            .drop("cutoff")
            .filter("reported")
            .join(tables["_refined"], on=MOTIF, maintain_order="left")
            .with_columns(log10_p=log10_p)
            .with_columns(
                name=pl.when(chained).then(plain).otherwise(plain + "_" + source),
                method="refine-" + pl.col("stage"),
                significant=pl.col("log10_p") <= math.log10(options.alpha),
                site_count=pl.col("site_starts").list.len(),
                background=pl.lit(UNIFORM.tolist()),
                site_probabilities=pl.col("site_scores").list.eval(pl.element() * pl.lit(None, pl.Float64)),
            )
        )
        found = sites.placed(sites.candidate_sites(motifs.lazy()), tables["sequences"].lazy())
        return {"motifs": motifs, "sites": found.collect()}

    def report_tables(self, tables: Tables) -> dict[str, pl.LazyFrame]:
        """Give the stages and the rounds."""
        return {name: tables(name) for name in ("refine_matrices", "refine_rounds")}


def _findings(one: "Refinement", state: "State") -> dict[str, Any]:
    from motifdask.methods.cleaning.repeats import repeat_label
    from motifdask.methods.scoring.sites import site_odds

    counter, matrix = state.shared.counter, one.reported.matrix
    return {
        "tested_log10_p": one.log10_p,
        "test": state.test,
        "repeat": repeat_label(counter.input.sequences, one.sites, matrix),
        **cutoff_columns(one.cutoffs),
        **one.shares._asdict(),
        **centrality_columns(counter, site_odds(matrix, UNIFORM), one.cutoffs.best),
    }


def _rows(one: "Refinement", bounds: Array) -> Iterator[tuple[str, dict[str, Any]]]:
    for stage in one.stages:
        false, true = stage.curve or (None, None)
        figures = {name: getattr(stage, name) for name in ("shift", "cutoff", "auc", "training_auc", "log10_p")}
        about = {
            "source": one.source,
            "stage": stage.name,
            "reported": stage is one.reported,
            "width": len(stage.matrix),
        }
        test = {"roc_fpr": false, "roc_tpr": true, "test_sequences": one.held_out[0], "test_controls": one.held_out[1]}
        yield "refine_matrices", about | figures | test | _described(stage.matrix)
    for number, step in enumerate(one.rounds, 1):
        yield "refine_rounds", step._asdict() | {"round": number} | _described(step.matrix)
    for window in one.windows:
        matrix = matrices.to_probabilities(window.counts)
        row = window._asdict() | {"width": len(matrix), "rank_sum": window.rank_sum, "chosen": window is one.chosen}
        del row["counts"]
        yield "refine_windows", row | {"consensus": matrices.consensus(matrix), "matrix": matrix}
    hits = one.sites
    lists = {
        "site_positions": hits.owners,
        "site_starts": hits.starts - bounds[hits.owners],
        "site_scores": hits.scores,
    }
    yield "_refined", lists | {"site_reverse": hits.reverse, "pattern": matrices.pattern(one.reported.matrix)}


def _described(matrix: Array) -> dict[str, Any]:
    return {
        "consensus": matrices.consensus(matrix),
        "information": np.sum(matrices.information(matrix)),
        "matrix": matrix,
    }


STEP = Refine()
