"""The genes that have sites of a motif."""

import polars as pl

from motifdask.formats.regions.contigs import renamings
from motifdask.queries.motifs import MOTIF, UNIT

_PLACE = ("chrom", "chrom_start", "chrom_stop", "chrom_strand")
_GENE = ("gene", "gene_id", "gene_symbol")
FROM_START = pl.col("start") - pl.col("gene_start")
"""Where a site begins, counted along its gene from the gene's start: negative upstream."""


def with_own_genes(sites: pl.LazyFrame, datasets: pl.LazyFrame, sequences: pl.LazyFrame) -> pl.LazyFrame:
    """Add gene, gene_id, gene_symbol and distance to `sites`. A sequence that is no gene's gives only its name."""
    stored = sequences.select("dataset", "sequence", *_GENE[1:], "gene_start", sequence_params="params")
    owners = datasets.select(*UNIT, "sequence_params").join(
        stored.drop_nulls("gene_id"), on=["dataset", "sequence_params"]
    )
    found = sites.join(owners, on=[*UNIT, "sequence"], how="left", maintain_order="left")
    return found.select(*MOTIF, *_GENE[1:], *_PLACE, "start", "strand", "score", gene="sequence", distance=FROM_START)


def with_nearest_genes(sites: pl.DataFrame, genes: pl.DataFrame) -> pl.DataFrame:
    """Give each of `sites` the gene whose start is nearest to its middle, or none if its contig has no gene.

    A sequence without a place is taken for a whole contig if the annotation has one of its name.
    """
    contigs = genes["contig"].unique().to_list()
    named = sites.with_columns(contig=pl.coalesce("chrom", "gene"), first=pl.coalesce("chrom_start", "start"))
    named = named.with_columns(pl.col("contig").replace(renamings(named["contig"].unique(), set(contigs))))
    starts = genes.filter(~pl.col("is_copy")).select(
        "contig", "id", "symbol", "origin", is_minus=pl.col("strand") == "-", twice=2 * pl.col("origin")
    )
    first, last = pl.col("first"), pl.col("first") + pl.col("width")
    found = (
        named.with_columns(twice=first + last)
        .sort("twice", maintain_order=True)
        .join_asof(starts.sort("twice", "id"), on="twice", by="contig", strategy="nearest", check_sortedness=False)
    )
    distance = pl.when("is_minus").then(pl.col("origin") - last).otherwise(first - pl.col("origin"))
    return found.with_columns(gene="symbol", gene_id="id", gene_symbol="symbol", distance=distance).select(
        sites.columns
    )


def by_gene(sites: pl.DataFrame) -> pl.DataFrame:
    """Count the sites of each motif and gene, and describe the best. Peaks that overlap give a site once."""
    once = pl.when(pl.col("chrom").is_null()).then(pl.int_range(pl.len()))
    order = [*MOTIF, -pl.col("score"), pl.col("distance").abs(), "gene", "distance", "strand"]
    return (
        sites.with_columns(once=once)
        .sort(order, nulls_last=True)
        .unique([*MOTIF, *_GENE, *_PLACE, "once"], keep="first", maintain_order=True)
        .group_by(*MOTIF, *_GENE, maintain_order=True)
        .agg(
            pl.len().cast(pl.Int64).alias("sites"), pl.first("score").alias("best_score"), pl.first("distance", *_PLACE)
        )
    )
