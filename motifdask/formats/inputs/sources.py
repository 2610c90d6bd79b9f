"""From the INPUT arguments of a command to one source for each dataset, and from a source to records."""

import functools
import hashlib
import logging
import os
import posixpath
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from motifdask.core.errors import InputError
from motifdask.core.in_memory import InMemory
from motifdask.core.options.base import Options, SearchOptions
from motifdask.core.wording import counted
from motifdask.files import locations
from motifdask.files.streams import Piped, capture
from motifdask.files.text import COMPRESSED, excerpt, read_head, read_text, stem, storable
from motifdask.formats.inputs.folders import dataset_files, kind_by_name
from motifdask.formats.regions.bed import looks_like_bed, read_peaks
from motifdask.formats.sequences import memory, parquet
from motifdask.formats.sequences.fasta import looks_like_fasta, parse_fasta
from motifdask.formats.sequences.records import Records, unique_names
from motifdask.formats.tabular import find_header, read_rows

_log = logging.getLogger("motifdask")
_COLUMNS = ("dataset", "path")
_ALIASES = {"data_set": "dataset", "name": "dataset"} | dict.fromkeys(("file", "filename", "file_path"), "path")
_WORTH_LISTING = 50  # files in one remote folder, from which one listing is quicker than a request for each


@dataclass(frozen=True, slots=True)
class Source:
    """Where one dataset is. It is small: tasks carry sources, and workers load them.

    Only what is in memory or came through a pipe travels with its source, since no worker could read it.
    """

    name: str
    location: str
    size: int = 0  # roughly, in bases; for planning
    stamp: str = ""  # changes whenever the content may have
    columns: dict[str, str] = field(default_factory=dict)  # a manifest's further columns: options and labels
    manifest: str = ""  # the location of that manifest
    line: int = 0  # and the line in it
    rows: parquet.Ranges | None = None  # in a Parquet table


def find_sources(inputs: Iterable[locations.PathLike], genome: str | None = None) -> list[Source]:
    """Expand files, folders, tables, manifests and pipes into sources with unique names.

    `genome` is the location of the job's genome, if it has one: it decides which files of a folder count.
    """
    sources = [source for given in dict.fromkeys(inputs) for source in _expand(given, genome)]
    distinct = list({(one.name, one.location, one.manifest): one for one in sources}.values())
    if len(distinct) < len(sources):
        _log.info("%s given twice, and taken once.", counted(len(sources) - len(distinct), "dataset"))
    return _told_apart(distinct)


def sources_of(inputs: Any, genome: str | None = None) -> list[Source]:
    """Give the sources of a path, of several, or of sequences in memory."""
    if memory.is_one_sequence(inputs):
        inputs = [inputs]
    elif isinstance(inputs, str | os.PathLike):
        return find_sources([inputs], genome)
    if memory.is_list(inputs):
        inputs = sorted(inputs, key=str) if isinstance(inputs, set | frozenset) else list(inputs)
        if memory.are_paths(inputs):
            return find_sources(inputs, genome)
    sources = []
    for name, table in memory.tables_of(inputs, "inputs").items():
        location = memory.pack_table(table, "inputs" if name == memory.DATASET else f"inputs, dataset {excerpt(name)}")
        sources.append(Source(name, location, int(table["bases"].str.len_bytes().sum()), _entry(location).stamp))
    return sources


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
        return parquet.read_table(location, _entry(location).stamp)
    peaks = not text.startswith(">") and looks_like_bed(text)
    records = read_peaks(location, options) if peaks else parse_fasta(text, location)
    records.notes += notes
    return records


def _expand(given: locations.PathLike, genome: str | None) -> list[Source]:
    if given == "":  # An unset shell variable, and not the working directory.
        raise InputError("an INPUT is empty")
    entry = _entry(capture(given) or locations.locate(given))
    if entry.is_folder:
        return [source for item in dataset_files(entry.location, genome) for source in _datasets_in(item)]
    return _read_manifest(entry.location) if _is_manifest(entry.location) else _datasets_in(entry)


def _entry(location: str) -> locations.Entry:
    if isinstance(location, InMemory):
        return locations.Entry(location, False, len(location.data), hashlib.sha256(location.data).hexdigest())
    return locations.entry(location)


def _is_manifest(location: str) -> bool:
    if kind_by_name(location):
        return False
    try:
        head = read_head(location)
    except InputError:
        return False  # It is reported when it is loaded.
    if head.lstrip().startswith(">"):
        return False
    if find_header(head, _COLUMNS, _ALIASES):
        return True
    # A table that lacks a column is told so, and not that it is no FASTA.
    nearly = location.lower().endswith((".tsv", ".csv")) or any(find_header(head, [name]) for name in _COLUMNS)
    return nearly and not looks_like_fasta(head) and not looks_like_bed(head)


def _datasets_in(entry: locations.Entry) -> list[Source]:
    source = _file_source(stem(entry.location), entry)
    if kind_by_name(entry.location) or not parquet.is_parquet(entry.location):
        return [source]
    parts = parquet.find_datasets(entry.location).items()
    return [replace(source, name=name or source.name, size=part.size, rows=part.rows) for name, part in parts]


def _file_source(name: str, entry: locations.Entry) -> Source:
    factor = (4 if re.search(f"{COMPRESSED}$", entry.location) else 1) * (
        5 if kind_by_name(entry.location) == "bed" else 1
    )
    return Source(name, entry.location, entry.size * factor, entry.stamp)


def _read_manifest(location: str) -> list[Source]:
    rows = read_rows(location, _COLUMNS, _ALIASES)
    if not rows:
        raise InputError(f"{location}: the manifest lists no dataset")
    # The paths in a manifest that came through a pipe start from the working directory.
    origin = locations.locate(stem(location)) if isinstance(location, Piped) else location
    folder = locations.parent(origin)
    paths = [locations.locate(row.values["path"], folder) for row in rows]
    describe, datasets_of = _describer(paths), functools.cache(parquet.find_datasets)
    sources: dict[str, Source] = {}
    for (line, values), path in zip(rows, paths, strict=True):
        if not values.pop("path"):
            raise InputError(f"{location}, line {line}: the path is missing")
        name = values.pop("dataset") or stem(path)
        try:
            source = _file_source(name, describe(path))
            if path.lower().endswith((".parquet", ".pq")) and (part := datasets_of(path).get(name)):
                source = replace(source, size=part.size, rows=part.rows)
        except InputError:
            source = Source(name, path)  # It fails when loaded, and the other datasets go on.
        columns = {key: value for key, value in values.items() if value}
        first = sources.setdefault(name, replace(source, columns=columns, manifest=origin, line=line))
        if (first.location, first.columns) != (path, columns):
            raise InputError(f"{location}, line {line}: the dataset {excerpt(name)} is also on line {first.line}")
    if len(sources) < len(rows):
        _log.info("%s: %s taken once.", location, counted(len(rows) - len(sources), "repeated row"))
    return list(sources.values())


def _describer(paths: list[str]) -> Callable[[str], locations.Entry]:
    """Give a function like `locations.entry` that asks an object store for whole folders."""
    known: dict[str, locations.Entry] = {}
    for folder, count in Counter(locations.parent(path) for path in paths if locations.is_remote(path)).items():
        if count >= _WORTH_LISTING and not folder.startswith("http"):
            try:
                known |= {entry.location: entry for entry in locations.entries(folder)}
            except InputError:
                continue  # One may be allowed to read files and not to list them.
    return lambda path: known.get(path) or locations.entry(path)


def _told_apart(sources: list[Source]) -> list[Source]:
    """Give datasets of one name the nearest part of their paths that differs: a/x.fa and b/x.fa are a_x and b_x."""
    groups = defaultdict(list)
    for index, source in enumerate(sources):
        groups[source.name].append(index)
    names = [source.name for source in sources]
    for name, members in groups.items():
        if len(members) > 1:
            paths = [(sources[index].manifest or sources[index].location).split("/")[::-1] for index in members]
            marks = next((parts for parts in zip(*paths, strict=False) if len(set(parts)) == len(parts)), ())
            for index, mark in zip(members, map(storable, marks), strict=False):
                is_file = mark == posixpath.basename(sources[index].location) and stem(mark) == name
                names[index] = mark if is_file else f"{mark}_{name}"
    renamed = [
        replace(one, name=name) if name != one.name else one
        for one, name in zip(sources, unique_names(names), strict=True)
    ]
    if changed := [new for new, old in zip(renamed, sources, strict=True) if new is not old]:
        message = "%s renamed because names repeat: %s is %r."
        _log.info(message, counted(len(changed), "dataset"), changed[0].location, changed[0].name)
    return renamed
