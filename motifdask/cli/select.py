"""`motifdask select`."""

from typing import Any

import click

from motifdask.cli.options import declared_options, report_option
from motifdask.core.options.discover import DiscoverOptions


@click.command("select")
@click.argument("run")
@declared_options(DiscoverOptions, decides=True)
@report_option
def command(run: str, **options: Any) -> None:
    """Decide again from stored candidates, with no new fit.

    Options that you leave out stay as the run has them.

    \b
    Example:
      motifdask select run --select mcoin --t-sim 0.25
    """
    from motifdask import api
    from motifdask.cli.summary import summarise

    api.select(run, **options)
    summarise(run)
