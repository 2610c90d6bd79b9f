"""`motifdask spacing`."""

from typing import Any

import click

from motifdask.cli.options import cluster_options, declared_options, sweep_report_option
from motifdask.core.options.analyses import SpacingOptions


@click.command("spacing")
@click.argument("run")
@declared_options(SpacingOptions)
@sweep_report_option
@cluster_options()
def command(run: str, **options: Any) -> None:
    """Find preferred gaps and orientations between a dataset's motifs.

    It pairs the stored sites of each two motifs, and of each motif with itself, and stores the gaps
    that stand out in the table `spacings`. Repeats and copies do not count.

    \b
    Examples:
      motifdask spacing run
      motifdask spacing run --max-gap 30 --alpha 0.001
    """
    from motifdask import api
    from motifdask.cli.summary_analyses import point_to_report, show_spacings

    api.spacing(run, **options)
    show_spacings(run)
    point_to_report(run, "spacings")
