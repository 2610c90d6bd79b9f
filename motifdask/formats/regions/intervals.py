"""Sites as BED and GFF3.

Both writers take pieces of the `sites` table, with the motif's `name` and `description`, the site's `number` among
those of its motif, and the place to report in `contig`, `start`, `stop` and `strand`.
"""

import logging
import re
import string
from collections.abc import Iterable, Iterator
from urllib.parse import unquote

import polars as pl

from motifdask.core.wording import counted
from motifdask.files.sorting import sorted_texts

_CONTROL = "".join(map(chr, (*range(32), 127)))
_NOT_IN_SEQID = _CONTROL + " " + "".join(mark for mark in string.punctuation if mark not in ".:^*$@!+_?-|")
_NOT_IN_ATTRIBUTE = _CONTROL + "%;=&,"
_TAKEN_FOR_HEADER = r'(?i)^(#|"|track|browser|visibility|chrom$)'
"""Names at the start of a line for which bedtools and genome browsers pass over the line."""


def write_bed(pieces: Iterable[pl.DataFrame]) -> Iterator[str]:
    """Give BED6 and the sequence. The score is 1000 times the probability or, from a scan, -10 log10 of the p-value."""
    score = pl.coalesce(pl.col("probability") * 1000, pl.col("p_value").log10() * -10, 0).fill_nan(0).clip(0, 1000)
    contig, sequence, factor = (
        pl.col(name).str.replace_all(r"[\s\p{Cc}]", "_") for name in ("contig", "sequence", "description")
    )
    name = pl.concat_str("name", factor, separator="_", ignore_nulls=True)
    safe: dict[str, str] = {}

    def rows(sites: pl.DataFrame) -> pl.DataFrame:
        sites = sites.select(contig, "start", "stop", name, score.round().cast(pl.Int32), "strand", sequence)
        unsafe = sites["contig"].filter(sites["contig"].str.contains(_TAKEN_FOR_HEADER)).unique(maintain_order=True)
        safe.update({name: f"%{ord(name[0]):02X}{name[1:]}" for name in unsafe})
        return sites.with_columns(pl.col("contig").replace(safe))

    yield from _sorted_lines(map(rows, pieces))
    if safe:
        message = "%s would pass for a header in BED, so the first letter is escaped: %r is written as %r."
        logging.getLogger("motifdask").warning(message, counted(len(safe), "name"), *next(iter(safe.items())))


def bed_name(written: str) -> str:
    """Undo what `write_bed` does to a name that would pass for a header."""
    name = unquote(written[:3]) + written[3:]
    return name if re.match(_TAKEN_FOR_HEADER, name) else written


def write_gff(pieces: Iterable[pl.DataFrame]) -> Iterator[str]:
    """Give GFF3, whose positions count from 1 and include the end. The score is in bits."""
    attributes = {
        "ID": pl.format("{}:{}", _escaped("name"), "number"),
        "Name": _escaped("name"),
        "factor": _escaped("description"),
        "dataset": _escaped("dataset"),
        "sequence": _escaped("sequence"),
        "text": pl.col("text"),
        "probability": pl.col("probability").round(4),
        "p_value": _short("p_value"),
        "q_value": _short("q_value"),
    }
    pairs = [pl.lit(f"{key}=") + value.cast(pl.String) for key, value in attributes.items()]
    rows = (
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
        for sites in pieces
    )
    lines = _sorted_lines(rows)
    yield "##gff-version 3\n" + next(lines, "")
    yield from lines


WRITERS = {"bed": write_bed, "gff": write_gff}


def _short(column: str) -> pl.Expr:
    """Spell a probability with three digits."""
    exponent = pl.col(column).clip(1e-300).log10().floor()
    return pl.format("{}e{}", (pl.col(column) / 10**exponent).round(2), exponent.cast(pl.Int32))


def _escaped(column: str, marks: str = _NOT_IN_ATTRIBUTE) -> pl.Expr:
    return pl.col(column).str.replace_many({mark: f"%{ord(mark):02X}" for mark in marks})


def _sorted_lines(pieces: Iterable[pl.DataFrame]) -> Iterator[str]:
    """Order rows as `sort` does in the C locale: by the contig, the start as a number, and then the whole line."""
    cells = pl.all().cast(pl.String).fill_null(".")
    keyed = pl.concat_str("contig", pl.col("start").cast(pl.String).str.zfill(12), cells, separator="\t")
    for texts in sorted_texts(rows.select(keyed).to_series() for rows in pieces):
        yield texts.str.splitn("\t", 3).struct[2].str.join("\n").item() + "\n"
