"""`motifdask select`."""

from typing import Any

import click

from motifdask.cli.options import cluster_options, declared_options, report_option
from motifdask.steps.registry import STEPS


@click.command("select")
@click.argument("run")
@declared_options(*(entry.options for entry in STEPS.values()), decides=True)
@report_option
@cluster_options()
def command(run: str, **options: Any) -> None:
    """Decide again from stored candidates, with no new fit.

    Options that you leave out stay as the run has them.

    \b
    Examples:
      motifdask select run --select mcoin --t-sim 0.25
      motifdask select votes --method published --top-n 5
    """
    from motifdask import api
    from motifdask.cli.summary import summarise

    api.select(run, **options)
    summarise(run)
