"""What a run already holds of a job, and whether the two agree."""

import dataclasses
import json
from collections.abc import Sequence

import polars as pl

from motifdask.core.errors import InputError, StoreError
from motifdask.pipelines.plan import Unit, options_of
from motifdask.pipelines.step import load_step
from motifdask.store.manifest import ParameterSet

_ADVICE = "Choose a new output folder."


def reconcile(stored: Sequence[ParameterSet], wanted: Sequence[ParameterSet], run: str) -> list[ParameterSet]:
    """Give the job's parameter sets, numbered so that the stored ones keep their numbers.

    The job may add parameter sets, and may change options that only decide. Anything else would
    mix old results with new, and is refused.
    """
    result: dict[int, ParameterSet] = {}
    numbers: dict[int | None, int | None] = {None: None}
    pending = dict(enumerate(wanted))
    while pending:
        ready = {
            k: dataclasses.replace(one, parent=numbers[one.parent])
            for k, one in pending.items()
            if one.parent in numbers
        }
        for exact in (True, False):
            for k in [k for k in ready if k not in numbers]:
                same = (n for n, old in enumerate(stored) if n not in result and _agree(old, ready[k], exact=exact))
                number = next(same, None if exact else max(len(stored), max(result, default=-1) + 1))
                if number is not None:
                    numbers[k], result[number] = number, ready[k]
                    del pending[k]
    for number, old in enumerate(stored):
        if number not in result:
            raise StoreError(f"{run} holds results of {_difference(old, wanted)}. {_ADVICE}")
    return [result[number] for number in range(len(result))]


def redecided(stored: Sequence[ParameterSet], wanted: Sequence[ParameterSet], run: str) -> set[int]:
    """Give the stored parameter sets whose decisions must be made again."""
    changed = {number for number, old in enumerate(stored) if not _agree(old, wanted[number], exact=True)}
    if any(one.parent in changed for one in stored):
        raise StoreError(f"{run}: a later step started from these motifs, so they cannot be decided again. {_ADVICE}")
    return changed


def _agree(old: ParameterSet, new: ParameterSet, *, exact: bool) -> bool:
    if (old.step, old.parent) != (new.step, new.parent):
        return False
    decides = None if exact else False
    return bool(options_of(old).values(decides=decides) == options_of(new).values(decides=decides))


def _difference(old: ParameterSet, wanted: Sequence[ParameterSet]) -> str:
    before = options_of(old).values()
    changes = [
        [f"{name} = {before[name]} (now {value})" for name, value in new.options.items() if before[name] != value]
        for new in wanted
        if new.step == old.step
    ]
    if not changes:
        return f"{old.step}, which this job does not run"
    fewest = min(changes, key=len)
    return f"{old.step} with other options: {', '.join(fewest) or 'a parameter set that this job lacks'}"


def remaining(units: Sequence[Unit], finished: pl.DataFrame, run: str) -> list[Unit]:
    """Drop what the `_units` table `finished` holds. Refuse a dataset whose input has changed."""
    done = {(params, name): rest for params, name, *rest in finished.iter_rows()}
    left = []
    for unit in units:
        missing = []
        for variant in unit.variants:
            if (variant.params, unit.source.name) not in done:
                missing.append(variant)
                continue
            stamp, digest, overrides = done[variant.params, unit.source.name]
            if overrides != variant.overrides:
                raise StoreError(
                    f"{run} holds dataset {unit.source.name!r} with the options {json.loads(overrides)}, "
                    f"and the manifest now gives {json.loads(variant.overrides)}. {_ADVICE}"
                )
            if (stamp != unit.stamp or not unit.source.stamp) and digest != _digest(unit):
                raise StoreError(
                    f"the input of dataset {unit.source.name!r} ({unit.source.location}, or a file that its options "
                    f"name) has changed since {run} was made. {_ADVICE}"
                )
        if missing:
            left.append(unit if len(missing) == len(unit.variants) else dataclasses.replace(unit, variants=missing))
    return left


def _digest(unit: Unit) -> str | None:
    try:
        return load_step(unit.step).digest(unit.work())
    except InputError:
        return None
