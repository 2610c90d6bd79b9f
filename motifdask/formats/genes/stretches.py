"""Where the promoters and UTRs of genes lie."""

from collections.abc import Iterator

import polars as pl

from motifdask.core.errors import InputError
from motifdask.core.options.base import Options
from motifdask.core.wording import counted, first_few
from motifdask.formats.genes.annotation import Annotation
from motifdask.formats.regions.peaks import Peak
from motifdask.formats.sequences.records import Gene

PROMOTER = (-500, 0)
_IS_MINUS = pl.col("strand") == "-"


def stretches_of(annotation: Annotation, listed: pl.DataFrame, options: Options, notes: list[str]) -> list[Peak]:
    """Give the region that the `options` ask for of each gene in `listed`, which has name, gene and key."""
    genes = listed.hstack(annotation.genes[listed["gene"]].drop("gene"))
    regions = _utrs(annotation, genes, options.utr) if options.utr else _promoters(annotation, genes, options)
    if lost := [name for name, parts in regions.select("name", "parts").rows() if not parts]:
        cause = f"the annotation has no {options.utr}' UTR" if options.utr else "the neighbouring gene leaves no room"
        notes.append(f"{len(lost):,} of {counted(len(genes), 'gene')} left out: {cause} ({first_few(lost, 5)})")
    if len(lost) == len(genes):
        raise InputError(f"{annotation.location}: {notes[-1]}")
    return list(_peaks(regions))


def _peaks(regions: pl.DataFrame) -> Iterator[Peak]:
    for name, contig, strand, parts, *gene in regions[
        "name", "contig", "strand", "parts", "id", "symbol", "origin"
    ].rows():
        if parts:
            blocks = tuple(map(tuple, parts)) if parts[1:] else ()
            yield Peak(contig, parts[0][0], parts[-1][1], "_".join(name.split()), strand, None, (), blocks, Gene(*gene))


def _promoters(annotation: Annotation, genes: pl.DataFrame, options: Options) -> pl.DataFrame:
    if genes["key"].count():
        own = annotation.transcripts.select("key", first="start", last="stop")
        genes = genes.join(own, on="key", how="left", maintain_order="left")
        genes = genes.with_columns(origin=pl.coalesce(pl.when(_IS_MINUS).then("last").otherwise("first"), "origin"))
    (first, last), origin = options.promoter or PROMOTER, pl.col("origin")
    start = pl.when(_IS_MINUS).then(origin - last).otherwise(origin + first)
    stop = pl.when(_IS_MINUS).then(origin - first).otherwise(origin + last)
    if options.clip_promoters:
        genes = _with_neighbours(genes, annotation.genes)
        start = pl.when(_IS_MINUS).then(start).otherwise(pl.max_horizontal(start, "before"))
        stop = pl.when(_IS_MINUS).then(pl.min_horizontal(stop, "after")).otherwise(stop)
    return genes.with_columns(parts=pl.when(start < stop).then(pl.concat_list(pl.concat_arr(start, stop))))


def _with_neighbours(genes: pl.DataFrame, others: pl.DataFrame) -> pl.DataFrame:
    """Add where the nearest gene wholly `before` each origin ends, and where the nearest wholly `after` it begins."""
    genes = genes.with_row_index().sort("origin")
    for name, edge in (("before", "stop"), ("after", "start")):
        edges = others.select("contig", pl.col(edge).alias(name)).sort(name)
        genes = genes.join_asof(
            edges,
            left_on="origin",
            right_on=name,
            by="contig",
            strategy="backward" if name == "before" else "forward",
            check_sortedness=False,
        )
    return genes.sort("index")


def _utrs(annotation: Annotation, genes: pl.DataFrame, end: str) -> pl.DataFrame:
    """Take the UTR of the transcript that was named, else of the canonical one, and else the longest."""
    is_left = (end == "3") == _IS_MINUS
    transcripts = (
        annotation.transcripts.drop_nulls("cds_start")
        .with_row_index()
        .join(genes.select("gene", "strand", named="key"), on="gene")
        .filter(pl.col("named").is_null() | (pl.col("named") == pl.col("key")))
        .select(
            "index",
            "key",
            "gene",
            "canonical",
            low=pl.when(is_left).then("start").otherwise("cds_stop"),
            high=pl.when(is_left).then("cds_start").otherwise("stop"),
        )
    )
    # A transcript may have exons, only lines for its UTRs, or neither.
    parts = transcripts.join(annotation.exons, on="key", how="left").filter(
        pl.col("is_exon").eq_missing(pl.col("is_exon").max().over("key"))
    )
    parts = parts.with_columns(start=pl.max_horizontal("start", "low"), stop=pl.min_horizontal("stop", "high"))
    chosen = (
        parts.filter(pl.col("start") < pl.col("stop"))
        .unique(["key", "start"])
        .sort("start")
        .group_by("gene", "index", "canonical")
        .agg(
            size=(pl.col("stop") - pl.col("start")).sum(),
            parts=pl.concat_arr("start", "stop"),
            low=pl.min("start"),
            high=pl.max("stop"),
        )
        .sort("canonical", "size", "index", descending=[True, True, False])
        .unique("gene", keep="first")
    )
    genes = genes.join(chosen.select("gene", "parts", "low", "high"), on="gene", how="left", maintain_order="left")
    return genes.with_columns(origin=pl.when(_IS_MINUS).then("high").otherwise("low"))
