"""Sites as BED and GFF3.

Both writers take the columns of the `sites` table and the motif's `name`, with the place to report in
`contig`, `start`, `stop` and `strand`. A `description`, such as the factor's name, is optional.
"""

import logging
import re
import string
from urllib.parse import unquote

import polars as pl

from motifdask.core.wording import counted

_CONTROL = "".join(map(chr, (*range(32), 127)))
_NOT_IN_SEQID = _CONTROL + " " + "".join(mark for mark in string.punctuation if mark not in ".:^*$@!+_?-|")
_NOT_IN_ATTRIBUTE = _CONTROL + "%;=&,"
_TAKEN_FOR_HEADER = r'(?i)^(#|"|track|browser|visibility|chrom$)'
"""Names at the start of a line for which bedtools and genome browsers pass over the line."""


def write_bed(sites: pl.LazyFrame) -> str:
    """Give BED6. The score is 1000 times the probability or, from a scan, -10 log10 of the p-value."""
    score = pl.coalesce(pl.col("probability") * 1000, pl.col("p_value").log10() * -10, 0).fill_nan(0).clip(0, 1000)
    contig = pl.col("contig").str.replace_all(r"[\s\p{Cc}]", "_")
    name = pl.concat_str(
        "name", _description(sites).str.replace_all(r"[\s\p{Cc}]", "_"), separator="_", ignore_nulls=True
    )
    rows = sites.select(contig, "start", "stop", name, score.round().cast(pl.Int32), "strand").collect()
    unsafe = rows["contig"].filter(rows["contig"].str.contains(_TAKEN_FOR_HEADER)).unique(maintain_order=True)
    if safe := {name: f"%{ord(name[0]):02X}{name[1:]}" for name in unsafe}:
        message = "%s would pass for a header in BED, so the first letter is escaped: %r is written as %r."
        logging.getLogger("motifdask").warning(message, counted(len(safe), "name"), unsafe[0], safe[unsafe[0]])
    return _lines(rows.lazy().with_columns(pl.col("contig").replace(safe)))


def bed_name(written: str) -> str:
    """Undo what `write_bed` does to a name that would pass for a header."""
    name = unquote(written[:3]) + written[3:]
    return name if re.match(_TAKEN_FOR_HEADER, name) else written


def write_gff(sites: pl.LazyFrame) -> str:
    """Give GFF3, whose positions count from 1 and include the end. The score is in bits."""
    attributes = {
        "ID": pl.format("{}:{}", _escaped("name"), pl.int_range(1, pl.len() + 1).over("name")),
        "Name": _escaped("name"),
        "factor": _escaped(_description(sites)),
        "dataset": _escaped("dataset"),
        "sequence": _escaped("sequence"),
        "text": pl.col("text"),
        "probability": pl.col("probability").round(4),
        "p_value": _short("p_value"),
        "q_value": _short("q_value"),
    }
    pairs = [pl.lit(f"{key}=") + value.cast(pl.String) for key, value in attributes.items()]
    return "##gff-version 3\n" + _lines(
        sites.select(
            _escaped("contig", _NOT_IN_SEQID),
            source=pl.lit("motifdask"),
            type=pl.lit("nucleotide_motif"),
            start=pl.col("start") + 1,
            end="stop",
            score=pl.when(pl.col("score").is_finite()).then(pl.col("score").round(3)),
            strand="strand",
            phase=pl.lit("."),
            attributes=pl.concat_str(pairs, separator=";", ignore_nulls=True),
        )
    )


WRITERS = {"bed": write_bed, "gff": write_gff}


def _short(column: str) -> pl.Expr:
    """Spell a probability with three digits."""
    exponent = pl.col(column).clip(1e-300).log10().floor()
    return pl.format("{}e{}", (pl.col(column) / 10**exponent).round(2), exponent.cast(pl.Int32))


def _description(sites: pl.LazyFrame) -> pl.Expr:
    return pl.col("description") if "description" in sites.collect_schema() else pl.lit(None, pl.String)


def _escaped(column: str | pl.Expr, marks: str = _NOT_IN_ATTRIBUTE) -> pl.Expr:
    return (pl.col(column) if isinstance(column, str) else column).str.replace_many(
        {mark: f"%{ord(mark):02X}" for mark in marks}
    )


def _lines(rows: pl.LazyFrame) -> str:
    return rows.collect().write_csv(separator="\t", include_header=False, quote_style="never", null_value=".")
