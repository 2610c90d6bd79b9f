"""`--known`: the table `matches`, for any step that reports motifs."""

from collections.abc import Mapping

import polars as pl

from motifdask.core.errors import InputError
from motifdask.core.matrices import consensus
from motifdask.core.options.base import Options
from motifdask.methods.compare.known import Library
from motifdask.methods.compare.naming import Judged, judged_matches
from motifdask.queries.families import NAMES
from motifdask.queries.motifs import to_motif
from motifdask.steps.jaspar import known_families
from motifdask.steps.motif_input import load_motifs
from motifdask.store.rows import Row, to_frame


def require_library(options: Options) -> None:
    """Refuse a library that cannot be read, before anything is run."""
    if options.known and not load_motifs(options.known):
        raise InputError(f"{options.known}: there is no motif in it")


def matches(motifs: pl.LazyFrame, options: Options) -> pl.DataFrame:
    """Give the best known matches of each row of the table `motifs`. Without `known` there are none."""
    if not options.known:
        return to_frame("matches", [])
    library, families, rows = Library(load_motifs(options.known)), known_families(options.known), []
    seen: dict[tuple[bytes, float | None, int], list[Row]] = {}  # A scan has the same motifs in every dataset.
    for row in motifs.collect().iter_rows(named=True):
        motif = to_motif(row)
        if (key := (motif.probabilities.tobytes(), motif.sites, motif.strands)) not in seen:
            seen[key] = [_row(one, families) for one in judged_matches(library, motif, NAMES)]
        owner = {name: row[name] for name in ("params", "dataset", "rank")}
        rows += [{**owner, **match, "match_rank": place} for place, match in enumerate(seen[key], 1)]
    return to_frame("matches", rows)


def _row(judged: Judged, families: Mapping[str, str]) -> Row:
    match, known, matrix, e_value, fit = judged
    return {
        "known": known.name,
        "known_name": known.description or known.name,
        "offset": match.offset,
        "strand": "-" if match.reverse else "+",
        "overlap": match.overlap,
        "p_value": match.p_value,
        "e_value": e_value,
        "q_value": match.q_value,
        "known_consensus": consensus(matrix),
        "known_matrix": matrix,
        "known_family": families.get(known.name),
        "is_like": fit.is_like,
        "known_similarity": fit.similarity,
        "known_covered": fit.covered,
    }
