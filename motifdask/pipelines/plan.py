"""From a job to its units of work, less those that a run already holds."""

import functools
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from motifdask.core.errors import InputError, OptionError
from motifdask.core.matrices import Motif
from motifdask.core.options.base import Options
from motifdask.formats import files
from motifdask.formats.sources import Source
from motifdask.pipelines.dataset import Dataset
from motifdask.pipelines.known import require_library
from motifdask.pipelines.step import Work, load_step
from motifdask.store.manifest import ParameterSet

_READING = ("genome", "size", "mask_lowercase")
"""The options that change which sequences a source gives."""


class Variant(NamedTuple):
    """A parameter set as it applies to one dataset."""

    params: int
    options: Options
    overrides: str  # JSON: what the dataset's manifest row sets
    sequence_params: int  # the parameter set under which the dataset's sequences are stored


@dataclass(slots=True)
class Unit:
    """One fit of one dataset. Its variants differ only in how they decide."""

    source: Source
    step: str
    parent: int | None
    variants: list[Variant]
    stamp: str
    motifs: Sequence[Motif] | None = None

    def work(self) -> Work[Any]:
        """Give what the step needs."""
        options = self.variants[0].options
        return Work(Dataset(self.source, options), options, self.motifs)

    def seconds(self) -> float:
        """Guess the time that it takes."""
        return load_step(self.step).seconds(self.source, self.variants[0].options)


def parameter_set(
    step: str, values: dict[str, Any], folder: str | None = None, parent: int | None = None
) -> ParameterSet:
    """Check the option `values` of `step`, with their paths relative to `folder`."""
    defaults = load_step(step).defaults
    return ParameterSet(step, defaults.updated(_located(defaults, values, folder)).values(), parent)


def options_of(parameters: ParameterSet, overrides: str = "{}") -> Any:
    """Give the options of a stored parameter set, with a dataset's `overrides` if any."""
    return load_step(parameters.step).defaults.updated(parameters.options | json.loads(overrides))


def stage_of(parameters: Sequence[ParameterSet], params: int) -> int:
    """Count the steps of the chain before this parameter set."""
    parent = parameters[params].parent
    return 0 if parent is None else 1 + stage_of(parameters, parent)


def labels_of(source: Source, parameters: Sequence[ParameterSet]) -> dict[str, str]:
    """Give the columns of the source's manifest row that are not options of any step."""
    known = [load_step(step).defaults.declarations() for step in {one.step for one in parameters}]
    return {name: value for name, value in source.columns.items() if not any(name in names for names in known)}


def plan_units(sources: Sequence[Source], parameters: Sequence[ParameterSet]) -> list[Unit]:
    """List the units of a job, in order of dataset name."""

    @functools.cache
    def fits(columns: tuple[tuple[str, str], ...], folder: str) -> list[tuple[ParameterSet, list[Variant], str]]:
        return list(_fits(parameters, dict(columns), folder))

    known = {name for one in parameters for name in one.options}
    units = []
    for source in sorted(sources, key=lambda source: source.name):
        columns = tuple(item for item in source.columns.items() if item[0] in known)
        try:
            groups = fits(columns, files.parent(source.manifest) if columns else "")
        except OptionError as error:
            if not source.manifest:
                raise
            raise InputError(f"{source.manifest}, line {source.line}: {error}") from None
        units += [Unit(source, one.step, one.parent, group, source.stamp + stamp) for one, group, stamp in groups]
    return units


def _fits(
    parameters: Sequence[ParameterSet], columns: dict[str, str], folder: str
) -> Iterator[tuple[ParameterSet, list[Variant], str]]:
    """Group the parameter sets that share a fit, each group with a stamp of the files that it names."""
    groups: dict[str, list[Variant]] = {}
    readings: dict[str, int] = {}
    for params, one in enumerate(parameters):
        step = load_step(one.step)
        given = _located(step.defaults, {name: columns[name] for name in columns if name in one.options}, folder)
        values = options_of(one, json.dumps(given)).values()
        overrides = json.dumps({name: values[name] for name in sorted(given)})
        options = options_of(one, overrides)
        step.prepare(options, chained=one.parent is not None)
        require_library(options)
        # A step that decides needs the bases, which other steps may not store.
        owner = readings.setdefault(repr([bool(step.decided), *map(values.get, _READING)]), params)
        key = repr((one.step, one.parent, options.values(decides=False)))
        groups.setdefault(key, []).append(Variant(params, options, overrides, owner))
    for group in groups.values():
        yield parameters[group[0].params], group, _stamp(group[0].options)


def _located(options: Options, values: dict[str, Any], folder: str | None) -> dict[str, Any]:
    """Make the paths among `values` absolute."""
    result = {}
    for key, value in values.items():
        declared = options.declarations().get(key.replace("-", "_"))
        if declared and declared.path and value is not None:
            parsed = declared.parse(key, value)
            paths = [
                path if path in declared.keywords else files.locate(path, folder)
                for path in (parsed if declared.many else [parsed])
            ]
            value = paths if declared.many else paths[0]
        result[key] = value
    return result


def _stamp(options: Options) -> str:
    """Stamp the files that the options of a fit name."""
    stamps = []
    for name, value in options.values(decides=False).items():
        declared = options.declarations()[name]
        if declared.path and value:
            for path in value if declared.many else [value]:
                try:
                    stamps.append("" if path in declared.keywords else files.entry(path).stamp)
                except InputError:
                    stamps.append("missing")  # The dataset fails when it is loaded.
    return "".join(f" {stamp}" for stamp in stamps)
