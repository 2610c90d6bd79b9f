"""The tables of a scan."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from motifdask.core import matrices
from motifdask.core.arrays import Array
from motifdask.core.motif import Motif
from motifdask.methods.scanning.pvalues import q_values
from motifdask.methods.scanning.scan import ScanHits, Scorer
from motifdask.queries.sites import in_genome
from motifdask.steps.scan.blocks import Survey
from motifdask.store import schemas
from motifdask.store.rows import Row


def sites(hits: ScanHits, scorers: Sequence[Scorer], windows: Array, survey: Survey, q_value: float) -> pl.DataFrame:
    """Give the hits of at most this `q_value`, by motif and place. Each motif's `windows` are its tests."""
    order = np.lexsort((2 * hits.starts + hits.reverse, hits.motifs))
    edges = np.cumsum(np.bincount(hits.motifs, minlength=len(scorers)))[:-1]
    groups = zip(np.split(hits.p_values[order], edges), windows.tolist(), strict=True)
    rates = np.concatenate([q_values(p_values, tests) for p_values, tests in groups])
    order, rates = order[rates <= q_value], rates[rates <= q_value]
    lengths, motifs, starts = np.array(survey.lengths), hits.motifs[order], hits.starts[order]
    bounds = np.cumsum(lengths + 1) - lengths - 1
    owners = np.searchsorted(bounds, starts, "right") - 1
    starts -= bounds[owners]
    frame = pl.DataFrame(
        {
            "rank": motifs + 1,
            "sequence": pl.Series(survey.records.names).gather(owners),
            "start": starts,
            "stop": starts + np.array([len(scorer.levels) for scorer in scorers])[motifs],
            "strand": pl.Series(["+", "-"]).gather(hits.reverse[order].astype(np.uint32)),
            "text": pl.Series(hits.texts[order], dtype=pl.Binary),
            "score": hits.scores[order],
            "p_value": hits.p_values[order],
            "q_value": rates,
        }
    )
    if survey.records.places:
        places = pl.DataFrame(survey.records.places, ["chrom", "chrom_start", "chrom_strand"], orient="row")
        frame = frame.with_columns(*places[owners], length=lengths[owners]).with_columns(**in_genome())
    return schemas.conform("sites", frame.lazy()).collect()


def motif_rows(motifs: Sequence[Motif], found: Array, background: Array) -> list[Row]:
    """Give the rows of `motifs`, in the order in which they were given."""
    return [
        {
            "rank": rank,
            "width": motif.width,
            "consensus": motif.consensus,
            "name": motif.name,
            "description": motif.description or None,
            "matrix_sites": motif.sites,
            "rna": motif.rna,
            "method": "scan",
            "pattern": matrices.pattern(motif.probabilities),
            "site_count": count,
            "information": matrices.information(motif.probabilities, background).sum(),
            "background": background,
            "matrix": motif.probabilities,
        }
        for rank, (motif, count) in enumerate(zip(motifs, found.tolist(), strict=True), 1)
    ]


def scan_rows(
    motifs: Sequence[Motif], scorers: Sequence[Scorer], windows: Array, found: Array, below: float
) -> list[Row]:
    """Give the rows of `scans`. Only p-values under `below` were kept."""
    rows: list[Row] = []
    for k, (motif, scorer) in enumerate(zip(motifs, scorers, strict=True)):
        kept = scorer.tail[scorer.tail < below]
        lowest = scorer.cutoff + len(scorer.tail) - len(kept)
        rows.append(
            {
                "rank": k + 1,
                "name": motif.name,
                "description": motif.description or None,
                "windows": int(windows[k]),
                "p_threshold": float(kept[0]) if len(kept) else None,
                "score_threshold": float(scorer.bits(lowest)) if len(kept) else None,
                "best_p_value": scorer.best_p,
                "expected_sites": float(kept[:1].sum() * windows[k]),
                "site_count": int(found[k]),
            }
        )
    return rows
