"""What the functions that start a step have in common."""

import logging
import os
from collections.abc import Iterable, Sequence
from typing import Any

from motifdask.api._report import refresh
from motifdask.core.errors import InputError
from motifdask.core.options.cluster import ClusterSettings
from motifdask.engine.execute import execute
from motifdask.engine.plan import parameter_set
from motifdask.files.locations import PathLike, locate
from motifdask.formats.inputs.sources import Source, find_sources
from motifdask.store.folder import RunFolder
from motifdask.store.manifest import ParameterSet
from motifdask.store.reader import Reader

Inputs = PathLike | Iterable[PathLike]


def launch(step: str, inputs: Inputs, output: PathLike, settings: dict[str, Any]) -> Reader:
    """Run one step. `settings` holds its options, those of the cluster and `report`."""
    options = dict(settings)
    cluster = ClusterSettings().updated({name: options.pop(name, None) for name in ClusterSettings.names()})
    cluster.check()
    report = options.pop("report", None)
    parameters = [parameter_set(step, options)]
    sources = sources_for([inputs] if isinstance(inputs, str | os.PathLike) else inputs, parameters)
    return complete(sources, parameters, output, cluster, report)


def sources_for(inputs: Iterable[PathLike], parameters: Sequence[ParameterSet]) -> list[Source]:
    """List the datasets of a job. Whether it has a genome decides which files of a folder count."""
    return find_sources(inputs, next(filter(None, (one.options.get("genome") for one in parameters)), None))


def complete(
    sources: Sequence[Source],
    parameters: Sequence[ParameterSet],
    output: PathLike,
    cluster: ClusterSettings,
    report: bool | None = None,
) -> Reader:
    """Do what the run at `output` lacks, and open it."""
    if not sources:
        raise InputError("no input was given")
    execute(sources, parameters, RunFolder(locate(output)), cluster)
    reader = Reader(output)
    refresh(reader, report)
    if failed := reader.manifest.failed:
        logging.getLogger("motifdask").warning("%d dataset(s) failed; the table `failures` has the causes.", failed)
    return reader
