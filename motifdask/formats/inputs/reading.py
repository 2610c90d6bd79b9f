"""From a source to its records."""

from motifdask.core.errors import InputError
from motifdask.core.options.base import Options, SearchOptions
from motifdask.core.wording import counted
from motifdask.files.text import read_text
from motifdask.formats.inputs.source import Source, entry_of
from motifdask.formats.regions.bed import looks_like_bed, read_peaks
from motifdask.formats.sequences import parquet
from motifdask.formats.sequences.fasta import parse_fasta
from motifdask.formats.sequences.records import Records


def load_records(source: Source, options: Options) -> Records:
    """Read the sequences of one dataset."""
    if source.rows is None:
        records = read_records(source.location, options)
    else:
        records = parquet.read_table(source.location, source.stamp, source.rows)
    if isinstance(options, SearchOptions) and min(map(len, records.texts)) < options.min_width:
        short = counted(sum(len(text) < options.min_width for text in records.texts), "sequence")
        records.notes.append(f"{short} too short for a site (under {options.min_width} bases)")
    return records


def read_records(location: str, options: Options) -> Records:
    """Read the sequences in one file: FASTA, bare sequences, peaks, or a Parquet table of one dataset."""
    notes: list[str] = []
    try:
        text = read_text(location, notes)
    except InputError:
        if not parquet.is_parquet(location):
            raise
        return parquet.read_table(location, entry_of(location).stamp)
    peaks = not text.startswith(">") and looks_like_bed(text)
    records = read_peaks(location, options) if peaks else parse_fasta(text, location)
    records.notes += notes
    return records
