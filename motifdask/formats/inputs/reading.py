"""From a source to its records."""

from motifdask.core.errors import InputError
from motifdask.core.options.base import Options, SearchOptions
from motifdask.core.wording import counted
from motifdask.files.text import read_text
from motifdask.formats.inputs.source import Source, entry_of
from motifdask.formats.regions.cutting import read_peaks
from motifdask.formats.regions.peaks import looks_like_peaks
from motifdask.formats.sequences import parquet
from motifdask.formats.sequences.fasta import looks_like_fasta, parse_fasta
from motifdask.formats.sequences.fastq import looks_like_fastq, parse_fastq
from motifdask.formats.sequences.records import Records
from motifdask.formats.sequences.twobit import is_2bit, read_2bit

_OR_REGIONS = ". Nor is it a table of regions, which needs the columns chrom, start and end, or one of chr:start-end."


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
    """Read the sequences in one file: FASTA, FASTQ, 2bit, bare sequences, peaks, or a Parquet table of one dataset."""
    notes: list[str] = []
    try:
        text = read_text(location, notes)
    except InputError:
        if is_2bit(location):
            return read_2bit(location)
        if not parquet.is_parquet(location):
            raise
        return parquet.read_table(location, entry_of(location).stamp)
    if looks_like_fastq(text):
        records = parse_fastq(text, location)
    elif looks_like_peaks(text) or (options.peak_format != "auto" and not looks_like_fasta(text)):
        records = read_peaks(text, location, options, genome_copy)
    else:
        records = parse_fasta(text, location, _OR_REGIONS if options.genome else "")
    records.notes += notes
    return records
