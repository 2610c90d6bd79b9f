"""The steps. The command line, job files, the engine, the summary and the report learn of them only here."""

import importlib
from typing import TYPE_CHECKING, Any

from motifdask.core.errors import StoreError
from motifdask.steps import discover, enrich, refine, scan, vote
from motifdask.steps.entry import Entry

if TYPE_CHECKING:
    from motifdask.steps.base import Step

STEPS: dict[str, Entry] = {}


def register(entry: Entry) -> None:
    """Make a step known."""
    STEPS[entry.name] = entry


def load_step(name: str) -> "Step[Any]":
    """Import the code of the step called `name`."""
    if name not in STEPS:
        raise StoreError(f"the run holds the step {name!r}, which this motifdask lacks. Upgrade motifdask to open it.")
    step: Step[Any] = importlib.import_module(STEPS[name].module).STEP
    return step


register(discover.ENTRY)
register(refine.ENTRY)
register(vote.ENTRY)
register(scan.ENTRY)
register(enrich.ENTRY)
