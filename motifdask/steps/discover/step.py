"""The work of `discover`."""

import functools
import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import polars as pl

from motifdask.cluster.runner import Delegate
from motifdask.core import matrices
from motifdask.core.content import source_of
from motifdask.core.options.discover import DiscoverOptions
from motifdask.core.sequences import VALUE
from motifdask.formats.inputs.source import Source
from motifdask.queries import selection, sites
from motifdask.queries.predictions import Predictions, Tables
from motifdask.steps.base import Rows, Step, Work
from motifdask.steps.dataset import Dataset
from motifdask.steps.discover import views
from motifdask.steps.findings import centrality_columns, cutoff_columns, lower_case_note, mean_columns, proposal_rows
from motifdask.store.rows import Row

if TYPE_CHECKING:
    from motifdask.methods.search.findings import Finding, Widths


class Discover(Step[DiscoverOptions]):
    """Fits `candidates`; decides the rest."""

    defaults = DiscoverOptions()
    fitted = ("candidates", "proposals")
    decided = ("decisions", "selections", "motifs", "sites")
    is_serial = True
    explain = staticmethod(views.explain)
    report_tables = staticmethod(views.report_tables)

    def seconds(self, source: Source, options: DiscoverOptions) -> float:
        """Guess from the size, the widths and the number of motifs."""
        widths = (options.max_width - options.min_width + 26) / 50
        return (0.02 * (options.motifs or 1) + 3.5e-6 * source.size) * widths

    def check(self, work: Work[DiscoverOptions]) -> None:
        """Require room for the narrowest motif."""
        work.dataset.require_width(work.options.min_width)

    def fit(self, work: Work[DiscoverOptions]) -> Rows:
        """Find the candidates of each motif."""
        dataset, rows = work.dataset, list[Row]()
        _ = dataset.control  # Its notes are made where it is read, and those of a worker would be lost.
        found, candidates = work.runner.delegating(
            functools.partial(_search, dataset, work.options), lambda motifs: work.progress(1 - 0.85**motifs)
        )
        dataset.records.notes += found.notes
        shared = {"test": found.test, "learnt_from": source_of(dataset.table.sequences)}
        for rank, widths in enumerate(map(candidates.__getitem__, found.calls), 1):
            rows += [{**row, **shared, "rank": rank} for row in widths]
            best = max(widths, key=lambda row: row["net_evidence"])
            starts = dataset.sequences.bounds[best["site_positions"]] + best["site_starts"]
            dataset.records.notes += lower_case_note(dataset, rank, starts, best["width"])
        return {"candidates": rows, "proposals": found.proposals}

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


class _Found(NamedTuple):
    calls: list[int]  # by rank: the delegated call of `_rows`
    proposals: list[Row]
    test: str
    notes: list[str]


def _search(dataset: Dataset, options: DiscoverOptions, delegate: Delegate) -> _Found:
    """Search, and delegate what the search does not wait for."""
    from motifdask.methods.search.discover import Discoverer, discover
    from motifdask.methods.search.state import State

    found = discover(State(dataset, options), Discoverer(lambda *motif: delegate(functools.partial(_rows, *motif))))
    return _Found([one.details for one in found.findings], list(proposal_rows(found)), found.test, found.notes)


def _rows(finding: "Finding", widths: "Widths") -> list[Row]:
    """Score each width of a motif, and find its sites."""
    from motifdask.methods.compare.containment import containment_distances
    from motifdask.methods.scoring.sites import site_odds

    counter, best, options, rows = widths.state.shared.counter, finding.best, widths.state.options, list[Row]()
    sequences, frequencies, candidates = counter.input.sequences, counter.frequencies, list(finding.candidates(widths))
    stack = [one.matrix for one in finding.fits]
    containment, spans = containment_distances(stack, options.strand_count), matrices.spans(stack)
    columns, odds = matrices.normalised(joined := np.concatenate(stack)), site_odds(joined, frequencies)
    consensus, pattern = matrices.consensus(columns), matrices.pattern(columns)
    bits = matrices.information(columns, frequencies).tolist()
    counted = counter.count_each(
        [matrices.LogOdds(odds[span]) for span in spans], [one.calling.cutoffs for one in candidates]
    )
    central = centrality_columns(counter, site_odds(best.fit.matrix, frequencies), best.calling.cutoffs.best)
    effect = (
        {name: one[0] for name, one in finding.effect._asdict().items() if name != "log_p"} if finding.effect else {}
    )
    for k, (candidate, span, (hits, shares)) in enumerate(zip(candidates, spans, counted, strict=True)):
        fit, log10_p, found = candidate.fit, finding.log10_p(candidate), candidate.calling.sites(hits)
        row = {
            "width": fit.width,
            "consensus": consensus[span],
            "pattern": pattern[span],
            "palindrome": fit.palindrome,
            "period": fit.period or None,
            "evidence": fit.evidence,
            "log10_evalue": candidate.log10_evalue,
            "bic": candidate.bic,
            "log_likelihood": candidate.log_likelihood,
            "predicted_sites": candidate.predicted_sites,
            "expected_sites": fit.sites,
            "site_count": len(hits.owners),
            "ic_per_column": sum(bits[span]) / fit.width,
            "log10_p": log10_p,
            "significant": log10_p <= math.log10(options.alpha),
            "background": frequencies,
            "matrix": columns[span],
            "similarities": containment[k, k + 1 :],
            "site_positions": hits.owners.astype(np.int32),
            "site_starts": (hits.starts - sequences.bounds[hits.owners]).astype(np.int32),
            "site_reverse": found.reverse,
            "site_scores": found.scores,
            "site_probabilities": found.probabilities,
            "net_evidence": finding.net_evidences[k],
            "repeat": finding.repeat,
            **cutoff_columns(candidate.calling.cutoffs),
            **shares._asdict(),
            **central,
            **effect,
            **(mean_columns(sequences.columns[VALUE], hits.owners) if effect else {}),
        }
        rows.append(row)
    return rows


STEP = Discover()
