"""The files in a run folder that are drawn from its tables, and are wrong once those change."""

from motifdask.store.folder import RunFolder

REPORT = "report.html"
LOGOS = "logos"


def discard(folder: RunFolder) -> None:
    """Delete the report and the logos."""
    present = folder.names()
    if REPORT in present:
        folder.remove(REPORT)
    if LOGOS in present:
        for name in folder.names(LOGOS):
            if name.endswith(".svg"):
                folder.remove(name)
