"""From the lines of an annotation to its genes, their transcripts and all their names."""

from urllib.parse import unquote

import polars as pl

from motifdask.core.errors import InputError
from motifdask.formats.genes.features import Features, attribute

IDENTIFIER, SYMBOL, OTHER_IDENTIFIER, ALIAS = range(4)
"""The levels of names. Where a name has several, the lowest counts."""
VERSION = r"\.\d+(_\d+)?$"
_SYMBOL_KEYS = ("gene_name", "gene_symbol", "gene", "symbol", "Name")
_PREFIX = r"^(gene|transcript|rna|mRNA|Gene|Transcript)[:-]"
_MINOR_CONTIG = r"(?i)_(alt|fix|random|hap\d+)$|^(NT|NW|CHR)_|PATCH|^HSCHR|^(KI|GL|KN|KQ|KV|KZ|JH|ML|MU)\d{6}"
_Y = r"(?i)^(chr)?Y$|^NC_000024\."


def assemble(features: Features, location: str) -> dict[str, pl.DataFrame]:
    """Give the tables of `Annotation`."""
    genes, transcripts = _linked(features)
    if genes.is_empty():
        raise InputError(f"{location}: the annotation has no gene or transcript with a name and a strand")
    is_minus = pl.col("strand") == "-"
    origin = pl.when(is_minus).then("stop").otherwise("start")
    outermost = pl.when(is_minus).then(-pl.col("stop")).otherwise("start")
    of_transcripts = transcripts.group_by("gene").agg(
        canonical=origin.sort_by(outermost).filter(pl.col("canonical").sort_by(outermost)).first(),
        is_coding=pl.col("is_coding").any(),
    )
    is_minor = pl.col("contig").str.contains(_MINOR_CONTIG).cast(pl.Int8) * 2 + pl.col("contig").str.contains(_Y)
    kind = pl.when("is_coding").then(pl.lit("protein_coding")).otherwise("type")
    genes = genes.join(of_transcripts, on="gene", how="left", maintain_order="left").with_columns(
        origin=pl.coalesce("canonical", origin),
        kind=pl.coalesce(attribute("gene_type", "gene_biotype", "biotype"), kind),
        symbol=_unquoted(pl.coalesce("symbol", attribute(*_SYMBOL_KEYS), _plain("id"))),
    )
    genes = genes.with_columns(is_copy=is_minor > is_minor.min().over("symbol"))
    return {
        "names": _names(genes, transcripts),
        "genes": genes.select(
            "gene", _unquoted(_plain("id")), "symbol", "kind", "contig", "strand", "start", "stop", "origin", "is_copy"
        ),
        "transcripts": transcripts.select("key", "gene", "start", "stop", "cds_start", "cds_stop", "canonical"),
        "exons": features.exons,
    }


def _linked(features: Features) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Number the genes in the order of their places, and give each transcript its gene's number."""
    same = ("contig", "strand", "id", "parent", "symbol", "canonical", "is_coding", "is_implied")
    found = features.transcripts.drop_nulls("id")
    found = found.filter(pl.col("is_implied") == pl.col("is_implied").min().over("key"))
    coding = features.coding.group_by("key").agg(pl.min("cds_start"), pl.max("cds_stop"))
    transcripts = (
        found.group_by("key")
        .agg(pl.col(same).first(), pl.min("start"), pl.max("stop"))
        .join(coding, on="key", how="left")
        .with_columns(
            owner=pl.coalesce("parent", pl.when(pl.col("parent").is_null()).then("id").str.replace(VERSION, ""))
        )
    )
    # A gene that crosses the origin of a circular contig, or is spliced in trans, has several lines.
    lined = features.genes.drop_nulls("id").unique(["contig", "id"], keep="first", maintain_order=True)
    owners = lined.select("contig", owner="id", locus=pl.lit(0, pl.UInt32))
    orphans = _loci(transcripts.join(owners, on=["contig", "owner"], how="anti"), transcripts)
    # Of a single transcript, the version is part of the only name that its gene has.
    identifier = pl.coalesce(
        pl.first("parent"), pl.when(pl.n_unique("id") == 1).then(pl.first("id")), pl.first("owner")
    )
    implied = orphans.group_by("contig", "owner", "locus").agg(
        pl.first("strand"), pl.min("start"), pl.max("stop"), pl.col("symbol").drop_nulls().first(), id=identifier
    )
    genes = (
        pl.concat([lined.hstack(owners.drop("contig")), implied], how="diagonal")
        .with_columns(pl.col("attributes").fill_null(""), pl.col("type").fill_null("gene"))
        .sort("contig", "start", "stop", "strand", "id")
        .with_row_index("gene")
    )
    placed = pl.concat([transcripts.join(owners, on=["contig", "owner"]), orphans])
    return genes, placed.join(genes.select("gene", *owners.columns), on=owners.columns).sort(
        "gene", "start", "stop", "key"
    )


def _loci(orphans: pl.DataFrame, transcripts: pl.DataFrame) -> pl.DataFrame:
    """Number the genes that have no line: each is the transcripts of one name that overlap."""
    is_part = pl.col("parent").is_in(transcripts.filter(~pl.col("is_implied"))["id"].implode())  # as a mature miRNA
    is_stray = (
        pl.col("is_implied") & (pl.col("parent") == pl.col("id")) & pl.col("id").str.ends_with("-Protein")
    )  # TAIR
    reached = pl.col("stop").cum_max().shift().over("contig", "strand", "owner")
    orphans = orphans.filter(~((is_part & (pl.col("parent") != pl.col("id"))) | is_stray).fill_null(False))
    orphans = orphans.sort("contig", "strand", "owner", "start", "stop", "id")
    return orphans.with_columns(locus=(pl.col("start") >= reached).fill_null(True).cum_sum().cast(pl.UInt32))


def _names(genes: pl.DataFrame, transcripts: pl.DataFrame) -> pl.DataFrame:
    """Give name, its `folded` form, level, gene and, for the name of one of a gene's transcripts, its key."""
    identifiers = pl.concat_list("id", _plain("id"), "owner", attribute("gene_id"), attribute("locus_tag"))
    references = _all("Dbxref|db_xref|hgnc_id").list.eval(pl.element().str.replace(r"^(HGNC|MGI):(HGNC|MGI):", "$1:"))
    # Entrez's numbers, and the identifiers of other databases unless they are numbers too, also go without a prefix.
    bare = references.list.eval(pl.element().str.extract(r"^(?:GeneID:|[^:]+:[^\d:])[^:]*$", 0).str.extract(":(.*)"))
    levels = {
        IDENTIFIER: identifiers,
        SYMBOL: pl.concat_list("symbol", attribute("Name")),
        OTHER_IDENTIFIER: pl.concat_list(references, bare),
        ALIAS: _all("Alias|gene_synonym|synonym|old_locus_tag"),
    }
    of_genes = pl.concat(
        genes.lazy().select("gene", name=names, level=pl.lit(level, pl.Int8)).explode("name", empty_as_null=False)
        for level, names in levels.items()
    )
    of_transcripts = transcripts.lazy().select(
        "gene", "key", name=_plain("id"), level=pl.lit(OTHER_IDENTIFIER, pl.Int8)
    )
    names = pl.concat([of_genes.unique().drop_nulls(), of_transcripts], how="diagonal").collect()
    names = names.with_columns(_unquoted(pl.col("name")).str.strip_chars())
    is_identifier = pl.col("level").is_in([IDENTIFIER, OTHER_IDENTIFIER])
    folded = pl.col("name").str.to_lowercase()
    return names.with_columns(folded=pl.when(is_identifier).then(folded.str.replace(VERSION, "")).otherwise(folded))


def _all(keys: str) -> pl.Expr:
    """Give all the values of these attributes, which GFF3 lists with commas and GTF repeats."""
    found = pl.col("attributes").str.extract_all(rf'(?-u:\b)(?:{keys})[= ]"*[^;"]+')
    return (
        found.list.join(",")
        .str.replace_all(rf'(^|,)(?:{keys})[= ]"*', "$1")
        .replace("", None)
        .str.split(",")
        .fill_null([])
    )


def _plain(column: str) -> pl.Expr:
    return pl.col(column).str.replace(_PREFIX, "")


def _unquoted(text: pl.Expr) -> pl.Expr:
    """Undo the escapes of GFF3, as in ARG5%2C6."""
    return text.str.replace_many({(code := f"%{k:02X}"): unquote(code) for k in range(32, 127)})
