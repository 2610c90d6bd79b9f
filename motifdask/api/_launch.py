"""What the functions that start a step have in common."""

import logging
import os
from collections.abc import Iterable, Sequence
from typing import Any

from motifdask.core.errors import InputError
from motifdask.core.options.cluster import ClusterSettings
from motifdask.formats.files import PathLike, locate
from motifdask.formats.sources import Source, find_sources
from motifdask.pipelines.execute import execute
from motifdask.pipelines.plan import parameter_set
from motifdask.store.folder import RunFolder
from motifdask.store.manifest import ParameterSet
from motifdask.store.reader import Reader

Inputs = PathLike | Iterable[PathLike]


def launch(step: str, inputs: Inputs, output: PathLike, settings: dict[str, Any]) -> Reader:
    """Run one step. `settings` holds its options and those of the cluster."""
    names = ClusterSettings.names()
    cluster = ClusterSettings().updated({name: settings.get(name) for name in names})
    parameters = parameter_set(step, {name: value for name, value in settings.items() if name not in names})
    sources = find_sources([inputs] if isinstance(inputs, str | os.PathLike) else inputs)
    return complete(sources, [parameters], output, cluster)


def complete(
    sources: Sequence[Source], parameters: Sequence[ParameterSet], output: PathLike, cluster: ClusterSettings
) -> Reader:
    """Do what the run at `output` lacks, and open it."""
    cluster.check()
    if not sources:
        raise InputError("no input was given")
    execute(sources, parameters, RunFolder(locate(output)), cluster)
    reader = Reader(output)
    if failed := reader.manifest.failed:
        logging.getLogger("motifdask").warning("%d dataset(s) failed; the table `failures` has the causes.", failed)
    return reader
