"""From the INPUT arguments of a command to one source for each dataset, and from a source to records."""

import csv
import io
import posixpath
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from motifdask.core.errors import InputError
from motifdask.core.options.base import Options
from motifdask.formats import files
from motifdask.formats.fasta import parse_fasta
from motifdask.formats.records import Records, unique_names
from motifdask.formats.text import read_text

_FASTA_NAME = re.compile(r"\.(fa|fasta|fna|fas|s|seq)(\.gz)?$", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Source:
    """Where one dataset is. It is small: tasks carry sources, and workers load them."""

    name: str
    location: str
    size: int = 0  # roughly, in bases; for planning
    stamp: str = ""  # changes whenever the content may have
    columns: dict[str, str] = field(default_factory=dict)  # a manifest's further columns: options and labels
    manifest: str = ""  # the location of that manifest
    line: int = 0  # and the line in it


def find_sources(inputs: Iterable[files.PathLike]) -> list[Source]:
    """Expand files, folders and manifests into sources with unique names."""
    sources = [source for given in inputs for source in _expand(files.entry(files.locate(given)))]
    names = unique_names([source.name for source in sources])
    return [replace(source, name=name) for source, name in zip(sources, names, strict=True)]


def load_records(source: Source, options: Options) -> Records:
    """Read the sequences of one dataset."""
    return read_records(source.location, options)


def read_records(location: str, options: Options) -> Records:
    """Read the sequences in one file."""
    return parse_fasta(read_text(location), location)


def _expand(entry: files.Entry) -> list[Source]:
    if entry.is_folder:
        found = [_file_source(item) for item in files.entries(entry.location) if _FASTA_NAME.search(item.location)]
        if not found:
            raise InputError(f"{entry.location}: the folder holds no FASTA file")
        return found
    if entry.location.lower().endswith((".tsv", ".csv")):
        return _read_manifest(entry.location)
    return [_file_source(entry)]


def _file_source(entry: files.Entry) -> Source:
    name = posixpath.basename(entry.location)
    size = entry.size * (4 if name.endswith(".gz") else 1)
    return Source(posixpath.splitext(name.removesuffix(".gz"))[0], entry.location, size, entry.stamp)


def _read_manifest(location: str) -> list[Source]:
    text = read_text(location)
    rows = csv.DictReader(io.StringIO(text), delimiter="\t" if "\t" in text.partition("\n")[0] else ",")
    if not {"dataset", "path"} <= set(rows.fieldnames or ()):
        raise InputError(f"{location}, line 1: a manifest needs the columns 'dataset' and 'path'")
    sources = []
    for row in rows:
        name, path = row.pop("dataset"), files.locate(row.pop("path") or "", files.parent(location))
        try:
            source = _file_source(files.entry(path))
        except InputError:
            source = Source(name, path)  # It fails when loaded, and the other datasets go on.
        columns = {key: value for key, value in row.items() if key and value}
        sources.append(replace(source, name=name, columns=columns, manifest=location, line=rows.line_num))
    if not sources:
        raise InputError(f"{location}: the manifest lists no dataset")
    return sources
