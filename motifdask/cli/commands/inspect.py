"""`motifdask inspect`."""

from typing import Any

import click

from motifdask.cli.options import declared_options
from motifdask.core.options.base import Options


@click.command("inspect")
@click.argument("file")
@declared_options(Options, reads=True)
def command(file: str, **given: Any) -> None:
    """Show how a file would be read, without a run.

    FILE holds sequences, regions, genes or motifs, or is a manifest, a folder or - for standard input.

    \b
    Examples:
      motifdask inspect peaks.csv
      motifdask inspect peaks.csv --columns strand=none --genome hg38.fa
    """
    from motifdask.analyses.inspection import inspect
    from motifdask.cli.output import say
    from motifdask.core.wording import printable
    from motifdask.files.locations import locate
    from motifdask.files.streams import capture
    from motifdask.queries.terminal import laid_out

    options = Options().updated(given | {name: given[name] and locate(given[name]) for name in ("genome", "genes")})
    found = inspect(capture(file) or locate(file), options)
    width = max(len(label) for label, _ in found.facts) + 1
    for label, text in found.facts:
        say(printable(f"{label.capitalize() + ':':{width}} {text}"))
    if len(found.rows):
        say("\n" + laid_out(found.rows), end="")
    if found.notes:
        say()
    for note in found.notes:
        say(printable(f"Note: {note}"))
