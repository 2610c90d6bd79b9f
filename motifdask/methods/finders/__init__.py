"""Motif finders: functions from a `base.Problem` to its best motifs. Each built-in one is `find` in a module here."""

import importlib
from importlib import metadata

from motifdask.core.options.vote import BUILT_IN
from motifdask.methods.finders.base import Finder

ENTRY_POINT = "motifdask.finders"


def plugins() -> dict[str, metadata.EntryPoint]:
    """Give the finders that other packages declare, by name."""
    return {point.name: point for point in metadata.entry_points(group=ENTRY_POINT)}


def load_finder(name: str) -> Finder:
    """Import a built-in finder, or that of another package."""
    find: Finder = importlib.import_module(f"{__name__}.{name}").find if name in BUILT_IN else plugins()[name].load()
    return find
