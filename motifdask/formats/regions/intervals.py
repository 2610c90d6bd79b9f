"""Sites as BED and GFF3.

Both writers take the columns of the `sites` table and the motif's `name`, with the place to report in
`contig`, `start`, `stop` and `strand`.
"""

import string

import polars as pl

_CONTROL = "".join(map(chr, (*range(32), 127)))
_NOT_IN_SEQID = _CONTROL + " " + "".join(mark for mark in string.punctuation if mark not in ".:^*$@!+_?-|")
_NOT_IN_ATTRIBUTE = _CONTROL + "%;=&,"


def write_bed(sites: pl.LazyFrame) -> str:
    """Give BED6. The score is 1000 times the probability or, from a scan, -10 log10 of the p-value."""
    score = pl.coalesce(pl.col("probability") * 1000, pl.col("p_value").log10() * -10, 0).fill_nan(0).clip(0, 1000)
    contig = pl.col("contig").str.replace_all(r"[\s\p{Cc}]", "_")
    return _lines(sites.select(contig, "start", "stop", "name", score.round().cast(pl.Int32), "strand"))


def write_gff(sites: pl.LazyFrame) -> str:
    """Give GFF3, whose positions count from 1 and include the end. The score is in bits."""
    attributes = {
        "ID": pl.format("{}:{}", _escaped("name"), pl.int_range(1, pl.len() + 1).over("name")),
        "Name": _escaped("name"),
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


def _escaped(column: str, marks: str = _NOT_IN_ATTRIBUTE) -> pl.Expr:
    return pl.col(column).str.replace_many({mark: f"%{ord(mark):02X}" for mark in marks})


def _lines(rows: pl.LazyFrame) -> str:
    return rows.collect().write_csv(separator="\t", include_header=False, quote_style="never", null_value=".")
