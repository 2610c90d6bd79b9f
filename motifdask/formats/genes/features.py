"""The lines of an annotation that describe genes: GFF3, GTF or BED. It is read in blocks, as it may have gigabytes."""

import io
import itertools
import re
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import NamedTuple

import polars as pl

from motifdask.core.errors import InputError
from motifdask.files.text import excerpt, text_blocks
from motifdask.formats.tabular import is_row

_GFF = ("contig", "source", "type", "start", "stop", "score", "strand", "phase", "attributes")
_BED = ("contig", "start", "stop", "id", "score", "strand", "cds_start", "cds_stop", "rgb", "count", "sizes", "offsets")
_FORMS = {
    "GFF3 or GTF": re.compile(r"[^\t]+\t[^\t]*\t[^\t]+\t[0-9]{1,15}\t[0-9]{1,15}\t[^\t]*\t[-+.?]\t[^\t]*(\t|$)"),
    "BED": re.compile(r"[^\t]+\t[0-9]{1,15}\t[0-9]{1,15}\t[^\t]+\t[^\t]*\t[-+.](\t|$)"),
}
_TYPES = {
    "gene": r"(.*_)?(pseudo)?gene",
    "transcript": r".*(rna|transcript|_gene_segment)",
    "exon": r"(.*_)?exon",
    "utr": r".*utr",
    "cds": r"cds|stop_codon",
}
_CANONICAL = "MANE[_ ]Select|Ensembl_canonical|RefSeq Select"
_THREADS = 3
"""Blocks that are parsed at once: Polars matches a pattern on one core, against memory."""
_PLACE = ("contig", "strand", "start", "stop")


class Features(NamedTuple):
    """Coordinates are 0-based and half-open. A `key` stands for the contig and identifier of a transcript."""

    genes: pl.DataFrame  # contig, strand, start, stop, id, type, attributes
    transcripts: pl.DataFrame  # key, contig, strand, start, stop, id, parent, symbol, canonical, is_coding, is_implied
    coding: pl.DataFrame  # key, cds_start, cds_stop
    exons: pl.DataFrame  # key, start, stop, is_exon; else it is a UTR


def attribute(*keys: str) -> pl.Expr:
    """Give the value of the first of `keys` that the column `attributes` has, as GFF3 or GTF writes it."""
    return pl.coalesce(_after(rf'(?-u:\b){key}[= ]"*[^;"]+', key) for key in keys)


def _after(pattern: str, key: str) -> pl.Expr:
    """A whole match takes half as long as a group in it."""
    return pl.col("attributes").str.extract(pattern, 0).str.slice(len(key) + 1).str.strip_chars_start('"')


def read_features(location: str, *, utrs: bool) -> Features:
    """Read the annotation at `location`. Most lines are exons and coding parts, which only `utrs` need."""
    if not (head := list(itertools.islice(_rows_in(location), 100))):
        raise InputError(f"{location}: the annotation is empty")
    line, first = head[0]
    if (form := next((name for name, pattern in _FORMS.items() if pattern.match(first)), None)) is None:
        raise InputError(
            f"{location}, line {line}: --genes needs GFF3, GTF or BED with names and strands, with tabs between "
            f"the columns, but the line is {excerpt(first)}"
        )
    is_gtf = any(re.search(r'[\t ]gene_id "?[^=\s]', row) for _, row in head)

    def parsed(block: bytes) -> Features:
        rows = _rows(block, form, location)
        features = _of_bed(rows) if form == "BED" else _of_gff(rows, is_gtf=is_gtf, utrs=utrs)
        # Texts that were picked from a block would keep all of it in memory.
        packed = (one.write_ipc(None, compat_level=pl.CompatLevel.oldest()).getvalue() for one in features)
        return Features(*map(pl.read_ipc, packed))

    found: list[Future[Features]] = []
    with ThreadPoolExecutor(_THREADS) as pool:
        for block in _blocks(location):
            found.append(pool.submit(parsed, block))
            if len(found) > _THREADS:
                found[-_THREADS - 1].result()
    return Features(*(pl.concat(frames) for frames in zip(*(one.result() for one in found), strict=True)))


def _blocks(location: str) -> Iterator[bytes]:
    """Give blocks of whole lines, up to the sequences that may follow GFF3."""
    for block in text_blocks(location):
        if b">" in block and (end := (b"\n" + block).find(b"\n>")) >= 0:
            yield block[:end]
            return
        yield block


def _rows_in(location: str) -> Iterator[tuple[int, str]]:
    """Give each line that is no comment with its number, slowly."""
    lines = (line.decode(errors="replace").rstrip() for block in _blocks(location) for line in io.BytesIO(block))
    return ((number, line) for number, line in enumerate(lines, 1) if is_row(line))


def _rows(block: bytes, form: str, location: str) -> pl.DataFrame:
    """Parse a block, or name the file's first line that is not of this `form`."""
    titles = _BED if form == "BED" else _GFF
    # The first line tells Polars how many columns there are.
    rows = pl.read_csv(
        "\t".join(titles).encode() + b"\n" + block,
        separator="\t",
        quote_char=None,
        comment_prefix="#",
        infer_schema=False,
        truncate_ragged_lines=True,
        encoding="utf8" if block.isascii() else "utf8-lossy",
        columns=[title for title in titles if title not in ("source", "score", "phase", "rgb")],
    ).with_columns(pl.col("start", "stop").cast(pl.Int64, strict=False))
    is_whole = ((pl.col("start") <= pl.col("stop")) & pl.col("strand").is_in(["+", "-", ".", "?"])).fill_null(False)
    if any(
        map(
            is_row,
            rows.filter(~is_whole).select(pl.concat_str(pl.all(), separator="\t", ignore_nulls=True)).to_series(),
        )
    ):
        for number, row in _rows_in(location):
            ends = row.split("\t")[titles.index("start") :][:2]
            if not (_FORMS[form].match(row) and int(ends[0]) <= int(ends[1])):
                raise InputError(
                    f"{location}, line {number}: not a line of {form}, with its start first: {excerpt(row)}"
                )
    return rows.filter(is_whole & pl.col("strand").is_in(["+", "-"]))


def _key(identifier: str) -> pl.Expr:
    return (pl.col("contig").hash(1) ^ pl.col(identifier).hash(2)).alias("key")


def _of_gff(rows: pl.DataFrame, *, is_gtf: bool, utrs: bool) -> Features:
    levels = {
        name: next((level for level, pattern in _TYPES.items() if re.fullmatch(pattern, name.lower())), None)
        for name in rows["type"].drop_nulls().unique()
    }

    def of(*wanted: str) -> pl.Expr:
        return pl.col("type").is_in([name for name, level in levels.items() if level in wanted])

    rows = rows.with_columns(pl.col("start") - 1, pl.col("attributes").fill_null(""))
    own, parent = ("transcript_id", "gene_id") if is_gtf else ("ID", "Parent")
    upper = rows.filter(of("gene", "transcript")).with_columns(id=attribute(own), parent=attribute(parent))
    if not is_gtf and upper["id"].has_nulls():
        upper = upper.with_columns(pl.coalesce("id", attribute("Name")))
    # Some transcripts have types such as pseudogene.
    is_gene = of("gene") & ((pl.col("type") == "gene") | pl.col("id" if is_gtf else "parent").is_null())
    genes = upper.filter(is_gene).select(*_PLACE, "type", "attributes", id="parent" if is_gtf else "id")
    transcripts = upper.filter(~is_gene)
    if transcripts["parent"].has_nulls():
        transcripts = transcripts.with_columns(pl.coalesce("parent", attribute("geneID", "gene_id")))
    is_part = of("exon", "utr", "cds")
    parts = _parts(rows.filter(is_part if utrs else is_part & ~_lies_in_last(of("transcript"))), is_gtf=is_gtf)
    # Many files have no line for the transcript, so its parts must say what is known of it.
    implied = (
        parts.join(transcripts.select(_key("id")), on="key", how="anti")
        .group_by("key")
        .agg(
            pl.col("start").min(), pl.col("stop").max(), pl.col("contig", "strand", "id", "type", "attributes").first()
        )
        .with_columns(parent=attribute(parent) if is_gtf else pl.when(attribute("Parent").is_not_null()).then("id"))
    )
    # A transcript's attributes are searched for a symbol only if its gene has no line here.
    described = (
        some.with_columns(
            pl.when(~pl.col("parent").is_in(genes["id"].implode()).fill_null(False)).then("attributes"),
            canonical=pl.col("attributes").str.contains(_CANONICAL),
        ).select(
            _key("id"),
            *_PLACE,
            "id",
            "parent",
            symbol=_after(r'(?-u:\b)gene(_name)?[= ]"*[^;"]+', "gene").str.replace('^name[= ]"*', ""),
            canonical="canonical",
            is_coding=(pl.col("type") == "mRNA") | of("cds"),
            is_implied=some is implied,
        )
        for some in (transcripts, implied)
    )
    return Features(
        genes,
        pl.concat(described),
        parts.filter(of("cds")).group_by("key").agg(cds_start=pl.min("start"), cds_stop=pl.max("stop")),
        parts.filter(~of("cds")).select("key", "start", "stop", is_exon=of("exon")),
    )


def _lies_in_last(is_transcript: pl.Expr) -> pl.Expr:
    """Tell whether a line lies within the last transcript above it, on its strand."""
    last = pl.when(is_transcript).then(pl.int_range(pl.len(), dtype=pl.UInt32)).forward_fill()
    contig, strand, start, stop = (pl.col(name).gather(last) for name in _PLACE)
    is_beside = (pl.col("contig") == contig) & (pl.col("strand") == strand)
    return (is_beside & (pl.col("start") >= start) & (pl.col("stop") <= stop)).fill_null(False)


def _parts(rows: pl.DataFrame, *, is_gtf: bool) -> pl.DataFrame:
    """Give exons, UTRs and coding parts the `id` and `key` of their transcript. One may belong to several, or none."""
    identifier = _after('transcript_id "*[^;"]+', "transcript_id") if is_gtf else _after("Parent=[^;]+", "Parent")
    rows = rows.with_columns(id=identifier)
    if rows["id"].has_nulls():
        rows = rows.with_columns(pl.coalesce("id", attribute("gene_id", "ID", "locus_tag"))).drop_nulls("id")
    if not is_gtf and rows["id"].str.contains(",", literal=True).any():
        rows = rows.with_columns(pl.col("id").str.split(",")).explode("id", empty_as_null=False)
    return rows.with_columns(_key("id"))


def _of_bed(rows: pl.DataFrame) -> Features:
    """Each row is a transcript. Their names may repeat, so the key covers all of the row."""
    thick = pl.col("cds_start", "cds_stop").cast(pl.Int64, strict=False)
    rows = rows.with_columns(thick, key=rows.hash_rows(), symbol=pl.lit(None, pl.String))
    blocks = pl.col("sizes", "offsets").str.extract_all("[0-9]{1,15}").cast(pl.List(pl.Int64))
    exons = (
        rows.select("key", "start", blocks)
        .filter(pl.col("sizes").list.len() == pl.col("offsets").list.len())
        .explode("sizes", "offsets", empty_as_null=False)
        .select("key", start=(start := pl.col("start") + pl.col("offsets")), stop=start + pl.col("sizes"), is_exon=True)
    )
    return Features(
        rows.clear().select(*_PLACE, type="id", attributes="id", id="id"),
        rows.select(
            "key",
            *_PLACE,
            "id",
            pl.col("symbol").alias("parent"),
            "symbol",
            canonical=False,
            is_coding=pl.col("cds_start") < pl.col("cds_stop"),
            is_implied=False,
        ),
        rows.filter(pl.col("cds_start") < pl.col("cds_stop")).select("key", "cds_start", "cds_stop"),
        exons,
    )
