"""`motifdask discover`."""

from typing import Any

import click

from motifdask.cli.options import step_options
from motifdask.core.options.discover import DiscoverOptions


@click.command("discover")
@step_options(DiscoverOptions)
def command(inputs: tuple[str, ...], output: str, **options: Any) -> None:
    """Find motifs: EM at every width, then a choice of width.

    INPUT is a FASTA file, a folder of them, or a manifest (a TSV or CSV file with the columns
    dataset and path).

    \b
    Examples:
      motifdask discover promoters.fa -o run
      motifdask discover datasets/ -o run --min-width 8 --max-width 16 --select mcoin
    """
    from motifdask import api
    from motifdask.cli.summary import conclude

    api.discover(inputs, output, **options)
    conclude(output)
