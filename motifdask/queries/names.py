"""The names that motifs have from the table `matches`, for all that show them."""

import numpy as np
import polars as pl

from motifdask.methods.compare.naming import fit_of, precedence
from motifdask.queries.motifs import MOTIF

KNOWN_TITLE = pl.concat_str(pl.col("known_family") + ": ", "known_name", ignore_nulls=True).replace("", None)
"""A name as people read it, as in "Tal-related: Ptf1A". A matrix tells the family more surely than the factor."""


def with_verdicts(matches: pl.LazyFrame, motifs: pl.LazyFrame) -> pl.LazyFrame:
    """Give `matches`. Those of runs of format 1 or 2, which hold no verdict, are judged and ranked again."""
    lacks = pl.col("is_like").is_null()
    if matches.filter(lacks).head(1).collect().is_empty():
        return matches
    old = matches.filter(lacks).join(motifs.select(*MOTIF, "matrix"), on=MOTIF, maintain_order="left").collect()
    given = old.select("matrix", "known_matrix", "offset", "e_value").iter_rows()
    fits = [fit_of(np.array(matrix), np.array(known), offset, e_value) for matrix, known, offset, e_value in given]
    verdicts = pl.DataFrame(
        [(*fit, precedence(fit)) for fit in fits],
        {"is_like": pl.Boolean} | dict.fromkeys(("known_similarity", "known_covered", "precedence"), pl.Float64),
        orient="row",
    )
    ranked = old.with_columns(verdicts).sort(*MOTIF, "precedence", "match_rank").drop("matrix", "precedence")
    ranked = ranked.with_columns(match_rank=pl.int_range(1, pl.len() + 1, dtype=pl.Int32).over(MOTIF))
    return pl.concat([matches.filter(~lacks), ranked.lazy()])


def with_names(motifs: pl.LazyFrame, matches: pl.LazyFrame) -> pl.LazyFrame:
    """Add `known_name` and `known_family` to rows of `motifs`. `matches` is from `with_verdicts`."""
    best = matches.filter("is_like", match_rank=1).select(*MOTIF, "known_name", "known_family")
    return motifs.join(best, on=MOTIF, how="left", maintain_order="left")
