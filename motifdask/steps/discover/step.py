"""The work of `discover`."""

import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import polars as pl

from motifdask.core import matrices
from motifdask.core.options.discover import DiscoverOptions
from motifdask.core.sequences import Sequences
from motifdask.formats.inputs.source import Source
from motifdask.queries import selection, sites
from motifdask.queries.predictions import Predictions, Tables
from motifdask.steps.base import Rows, Step, Work
from motifdask.steps.discover import views
from motifdask.steps.findings import centrality_columns, enrichment_columns, lower_case_note
from motifdask.store.rows import Row

if TYPE_CHECKING:
    from motifdask.methods.discovery.discover import Discovery, Finding


class Discover(Step[DiscoverOptions]):
    """Fits `candidates`; decides the rest."""

    defaults = DiscoverOptions()
    fitted = ("candidates",)
    decided = ("decisions", "selections", "motifs", "sites")
    explain = staticmethod(views.explain)
    report_tables = staticmethod(views.report_tables)

    def seconds(self, source: Source, options: DiscoverOptions) -> float:
        """Guess from the size, the widths and the number of motifs."""
        widths = options.max_width - options.min_width + 6
        motifs = options.motifs or 1 + math.log10(1 + source.size / 10_000) * 4  # Larger inputs hold more.
        each = 1e-3 + 1e-7 * min(source.size, 60_000) * options.strand_count  # Most of EM sees only a sample.
        return (each * widths + 4e-7 * source.size) * motifs

    def check(self, work: Work[DiscoverOptions]) -> None:
        """Require room for the narrowest motif."""
        work.dataset.require_width(work.options.min_width)

    def fit(self, work: Work[DiscoverOptions]) -> Rows:
        """Find the candidates of each motif."""
        from motifdask.methods.discovery.discover import discover
        from motifdask.methods.discovery.leads import Spread

        dataset, rows = work.dataset, list[Row]()
        found = discover(dataset, work.options, Spread(work.runner.map, work.runner.workers), work.progress)
        dataset.records.notes += found.notes
        for rank, one in enumerate(found.findings, 1):
            best = one.best
            shared = {"rank": rank, **centrality_columns(dataset, best.sites, best.fit.width, found.counted)}
            rows += [row | shared for row in _rows(found, one, dataset.sequences, work.options.alpha)]
            dataset.records.notes += lower_case_note(dataset, rank, best.sites.starts, best.fit.width)
        return {"candidates": rows}

    def decide(self, tables: Mapping[str, pl.DataFrame], options: DiscoverOptions) -> dict[str, pl.DataFrame]:
        """Run the selectors, and report the choice of one."""
        candidates = tables["candidates"].lazy()
        decisions = selection.decisions(candidates, options.t_sim).collect()
        selections = selection.selections(candidates, decisions.lazy(), options.select).collect()
        motifs = selection.motifs(candidates, selections.lazy()).collect()
        found = sites.placed(sites.candidate_sites(motifs.lazy()), tables["sequences"].lazy()).collect()
        return {"decisions": decisions, "selections": selections, "motifs": motifs, "sites": found}

    def predictions(self, name: str, tables: Tables, datasets: pl.LazyFrame, top: int) -> Predictions:
        """Let every selector answer."""
        return views.of_selectors(tables, datasets, top)


def _rows(whole: "Discovery", finding: "Finding", sequences: Sequences, alpha: float) -> Iterator[dict[str, Any]]:
    for k, candidate in enumerate(finding.candidates):
        fit, found = candidate.fit, candidate.sites
        matrix = matrices.normalised(fit.matrix)
        owners = sequences.owners(found.starts)
        yield {
            "width": fit.width,
            "consensus": matrices.consensus(matrix),
            "pattern": matrices.pattern(matrix),
            "palindrome": fit.palindrome,
            "period": fit.period or None,
            "evidence": fit.evidence,
            "log10_evalue": candidate.log10_evalue,
            "bic": candidate.bic,
            "log_likelihood": candidate.log_likelihood,
            "predicted_sites": candidate.predicted_sites,
            "expected_sites": fit.sites,
            "site_count": len(owners),
            "ic_per_column": matrices.information(matrix, whole.frequencies).sum() / fit.width,
            "log10_p": finding.log10_p(candidate),
            "significant": finding.log10_p(candidate) <= math.log10(alpha),
            "background": whole.frequencies,
            "matrix": matrix,
            "similarities": finding.containment[k, k + 1 :],
            "site_positions": owners,
            "site_starts": found.starts - sequences.bounds[owners],
            "site_reverse": found.reverse,
            "site_scores": found.scores,
            "site_probabilities": found.probabilities,
            "net_evidence": finding.net_evidences[k],
            "repeat": finding.repeat,
            "cutoff": candidate.cutoffs.best,
            "further_cutoff": candidate.cutoffs.further if candidate.cutoffs.further < math.inf else None,
            **enrichment_columns(len(set(owners.tolist())), len(sequences), candidate.figures, whole.test),
        }


STEP = Discover()
