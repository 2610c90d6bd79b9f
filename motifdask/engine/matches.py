"""`--known`: the table `matches`, for any step that reports motifs."""

import polars as pl

from motifdask.core.errors import InputError
from motifdask.core.matrices import consensus, reverse_complement
from motifdask.core.options.base import Options
from motifdask.methods.compare.known import Library, Match
from motifdask.queries.motifs import to_motif
from motifdask.steps.motif_input import load_motifs
from motifdask.store.rows import Row, to_frame

_MATCHES = 5


def require_library(options: Options) -> None:
    """Refuse a library that cannot be read, before anything is run."""
    if options.known and not load_motifs(options.known):
        raise InputError(f"{options.known}: there is no motif in it")


def matches(motifs: pl.LazyFrame, options: Options) -> pl.DataFrame:
    """Give the best known matches of each row of the table `motifs`. Without `known` there are none."""
    if not options.known:
        return to_frame("matches", [])
    library, rows = Library(load_motifs(options.known)), []
    seen: dict[tuple[bytes, float | None], list[Row]] = {}  # A scan has the same motifs in every dataset.
    for row in motifs.collect().iter_rows(named=True):
        motif = to_motif(row)
        if (key := (motif.probabilities.tobytes(), motif.sites)) not in seen:
            seen[key] = [_row(library, match) for match in library.best_matches(motif, _MATCHES)]
        owner = {name: row[name] for name in ("params", "dataset", "rank")}
        rows += [{**owner, **match, "match_rank": place} for place, match in enumerate(seen[key], 1)]
    return to_frame("matches", rows)


def _row(library: Library, match: Match) -> Row:
    known = library.motifs[match.target]
    matrix = reverse_complement(known.probabilities) if match.reverse else known.probabilities
    return {
        "known": known.name,
        "known_name": known.description or known.name,
        "offset": match.offset,
        "strand": "-" if match.reverse else "+",
        "overlap": match.overlap,
        "p_value": match.p_value,
        "e_value": match.p_value * len(library.motifs),
        "q_value": match.q_value,
        "known_consensus": consensus(matrix),
        "known_matrix": matrix,
    }
