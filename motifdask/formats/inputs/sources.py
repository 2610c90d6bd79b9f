"""From the INPUT arguments of a command to one source for each dataset."""

import logging
import os
import posixpath
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from motifdask.core.errors import InputError
from motifdask.core.wording import counted
from motifdask.files import locations
from motifdask.files.streams import capture
from motifdask.files.text import excerpt, stem, storable
from motifdask.formats.inputs.folders import dataset_files, file_source
from motifdask.formats.inputs.manifests import is_manifest, read_manifest
from motifdask.formats.inputs.reading import kind_by_name
from motifdask.formats.inputs.source import Source, entry_of
from motifdask.formats.sequences import memory, parquet
from motifdask.formats.sequences.records import unique_names

_log = logging.getLogger("motifdask")


def find_sources(inputs: Iterable[locations.PathLike], genome: str | None = None) -> list[Source]:
    """Expand files, folders, tables, manifests and pipes into sources with unique names.

    `genome` is the location of the job's genome, if it has one: it decides which files of a folder count.
    """
    sources = [source for given in dict.fromkeys(inputs) for source in _expand(given, genome)]
    if len({source.name for source in sources}) == len(sources):
        return sources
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
        sources.append(Source(name, location, int(table["bases"].str.len_bytes().sum()), entry_of(location).stamp))
    return sources


def _expand(given: locations.PathLike, genome: str | None) -> list[Source]:
    if given == "":  # An unset shell variable, and not the working directory.
        raise InputError("an INPUT is empty")
    entry = entry_of(capture(given) or locations.locate(given))
    if entry.is_folder:
        return [source for item in dataset_files(entry.location, genome) for source in _datasets_in(item)]
    return read_manifest(entry.location) if is_manifest(entry.location, bool(genome)) else _datasets_in(entry)


def _datasets_in(entry: locations.Entry) -> list[Source]:
    source = file_source(stem(entry.location), entry)
    if kind_by_name(entry.location) or not parquet.is_parquet(entry.location):
        return [source]
    parts = parquet.find_datasets(entry.location).items()
    return [replace(source, name=name or source.name, size=part.size, rows=part.rows) for name, part in parts]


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
