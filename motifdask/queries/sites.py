"""Sites: out of the candidates' lists, and onto their sequences and the genome."""

import polars as pl

_BASES, _COMPLEMENTS = "ACGTRYKMBDHV", "TGCAYRMKVHDB"
_LISTS = {
    "position": "site_positions",
    "start": "site_starts",
    "reverse": "site_reverse",
    "score": "site_scores",
    "probability": "site_probabilities",
}


def candidate_sites(candidates: pl.LazyFrame) -> pl.LazyFrame:
    """Give one row for each site of `candidates`. Its sequence is given by its `position`."""
    return (
        candidates.select("params", "dataset", "rank", "width", **_LISTS)
        .explode(list(_LISTS), empty_as_null=False)
        .with_columns(
            stop=pl.col("start") + pl.col("width"),
            strand=pl.when("reverse").then(pl.lit("-")).otherwise(pl.lit("+")),
        )
    )


def placed(sites: pl.LazyFrame, sequences: pl.LazyFrame) -> pl.LazyFrame:
    """Add the sequence's name, the site's text and its place in the genome.

    `sites` has dataset, position, start, stop and strand. `sequences` has each sequence once.
    """
    start, stop, minus = pl.col("start"), pl.col("stop"), pl.col("strand") == "-"
    # Slicing bytes takes constant time; slicing text would count the characters before the site.
    text = pl.col("bases").cast(pl.Binary).bin.slice(start, stop - start).cast(pl.String)
    text = text.str.to_uppercase().str.replace_all("U", "T", literal=True)
    opposite = text.str.reverse().str.replace_many(list(_BASES), list(_COMPLEMENTS))
    return sites.join(
        sequences.drop("params", "header"), on=["dataset", "position"], maintain_order="left"
    ).with_columns(text=pl.when(minus).then(opposite).otherwise(text), **in_genome())


def in_genome() -> dict[str, pl.Expr]:
    """Give a site's place in the genome, from its own and its sequence's length, chrom_start and chrom_strand."""
    start, stop, minus = pl.col("start"), pl.col("stop"), pl.col("strand") == "-"
    origin, flipped = pl.col("chrom_start"), pl.col("chrom_strand") == "-"
    strand = pl.when(minus ^ flipped).then(pl.lit("-")).otherwise(pl.lit("+"))
    return {
        "chrom_start": origin + pl.when(flipped).then(pl.col("length") - stop).otherwise(start),
        "chrom_stop": origin + pl.when(flipped).then(pl.col("length") - start).otherwise(stop),
        "chrom_strand": pl.when(origin.is_not_null()).then(strand),
    }
