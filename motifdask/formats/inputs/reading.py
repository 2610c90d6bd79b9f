"""The readers of datasets, and the way from a source to its records."""

import re
from collections.abc import Callable
from typing import Literal, NamedTuple

from motifdask.core.errors import InputError
from motifdask.core.options.base import Options, SearchOptions
from motifdask.core.wording import counted
from motifdask.files.text import COMPRESSED, read_text
from motifdask.formats.inputs.source import Source, entry_of
from motifdask.formats.regions.cutting import read_peaks
from motifdask.formats.regions.peaks import looks_like_peaks
from motifdask.formats.sequences import fasta, fastq, parquet, twobit
from motifdask.formats.sequences.records import Records

Kind = Literal["sequences", "regions", "table"]
_OR_REGIONS = (
    ". Nor is it a table of regions, which needs the columns chrom, start and end, or one of chr:start-end. "
    "--columns names others."
)


class File(NamedTuple):
    """What a reader is given."""

    location: str
    text: str  # for recognising, its start is enough; empty if the file is not text
    options: Options = Options()
    genome_copy: str = ""


class Reader(NamedTuple):
    """One format of datasets."""

    name: str
    kind: Kind
    extensions: str  # that vouch for the kind, which spares opening the files of a large folder
    fits: Callable[[File], bool]
    read: Callable[[File], Records]


def _has_regions(file: File) -> bool:
    is_stated = file.options.peak_format != "auto" or bool(file.options.columns)
    return looks_like_peaks(file.text) or (is_stated and bool(file.text) and not fasta.looks_like_fasta(file.text))


READERS = (
    Reader(
        "2bit",
        "sequences",
        "2bit",
        lambda f: not f.text and twobit.is_2bit(f.location),
        lambda f: twobit.read_2bit(f.location),
    ),
    Reader(
        "Parquet",
        "table",
        "",
        lambda f: not f.text and parquet.is_parquet(f.location),
        lambda f: parquet.read_table(f.location, entry_of(f.location).stamp),
    ),
    Reader(
        "FASTQ",
        "sequences",
        "fq|fastq",
        lambda f: fastq.looks_like_fastq(f.text),
        lambda f: fastq.parse_fastq(f.text, f.location),
    ),
    Reader(
        "regions", "regions", "bed|narrowpeak|broadpeak|gappedpeak|gff|gff3|gtf", _has_regions, lambda f: read_peaks(*f)
    ),
    Reader(
        "FASTA",
        "sequences",
        "fa|fasta|fna|ffn|fsa|fas|mfa|s|seq",
        lambda f: fasta.looks_like_fasta(f.text),
        lambda f: fasta.parse_fasta(f.text, f.location, _OR_REGIONS if f.options.genome else ""),
    ),
)
"""The first that fits reads a file. The last explains why none does."""
_BY_NAME = {extension: reader.kind for reader in READERS for extension in reader.extensions.split("|") if extension}


def kind_by_name(location: str) -> Kind | None:
    """Give the kind of dataset that the extension says, if it does."""
    _, dot, extension = re.sub(f"({COMPRESSED})+$", "", location.lower()).rpartition(".")
    return _BY_NAME.get(extension) if dot else None


def recognise(location: str, read: Callable[[str], str], options: Options) -> tuple[Reader | None, File]:
    """Choose the reader of a file by its content, of which `read` gives the text or its start."""
    try:
        file, refusal = File(location, read(location), options), None
    except InputError as error:
        file, refusal = File(location, "", options), error
    reader = next((reader for reader in READERS if reader.fits(file)), None)
    if refusal and not reader:
        raise refusal
    return reader, file


def load_records(source: Source, options: Options) -> Records:
    """Read the sequences of one dataset."""
    if source.rows is None:
        records = read_records(source.location, options, source.genome_copy)
    else:
        records = parquet.read_table(source.location, source.stamp, source.rows)
    if isinstance(options, SearchOptions) and min(map(len, records.texts)) < options.min_width:
        short = counted(sum(len(text) < options.min_width for text in records.texts), "sequence")
        records.notes.append(f"{short} too short for a site (under {options.min_width} bases)")
    return records


def read_records(location: str, options: Options, genome_copy: str = "") -> Records:
    """Read the sequences in one file, which holds one dataset."""
    notes: list[str] = []
    reader, file = recognise(location, lambda location: read_text(location, notes), options)
    records = (reader or READERS[-1]).read(file._replace(genome_copy=genome_copy))
    records.notes += notes
    return records
