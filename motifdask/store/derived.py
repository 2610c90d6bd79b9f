"""What in a run folder is drawn from its results, and is wrong once those change."""

import logging

from motifdask.store.folder import RunFolder
from motifdask.store.manifest import Manifest

REPORT = "report.html"
LOGOS = "logos"
_ANALYSES = {"evaluate": ("metrics",), "families": ("families", "family_members"), "spacing": ("spacings",)}
"""The tables that each verb adds to a finished run."""


def drop_analyses(manifest: Manifest, *, redecided: bool) -> None:
    """Forget what describes the motifs, which were added to or `redecided`. A dataset's metrics outlive the former."""
    for verb, tables in _ANALYSES.items():
        if tables[0] in manifest.whole and (redecided or verb != "evaluate"):
            message = "The %s described the earlier %s and were dropped. Run %s again."
            logging.getLogger("motifdask").info(message, tables[0], "decisions" if redecided else "motifs", verb)
            manifest.whole = {table: name for table, name in manifest.whole.items() if table not in tables}


def drop_tables(manifest: Manifest, lost: set[str]) -> None:
    """Forget the `lost` ones of the tables that are kept in one file, and the other tables of the same verb."""
    for verb, tables in _ANALYSES.items():
        if lost.intersection(tables):
            logging.getLogger("motifdask").warning("The run has lost its %s. Run %s again.", tables[0], verb)
            lost = lost.union(tables)
    manifest.whole = {table: name for table, name in manifest.whole.items() if table not in lost}


def discard(folder: RunFolder) -> None:
    """Delete the report and the logos."""
    present = folder.names()
    if REPORT in present:
        folder.remove(REPORT)
    if LOGOS in present:
        for name in folder.names(LOGOS):
            if name.endswith(".svg"):
                folder.remove(name)
