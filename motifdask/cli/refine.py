"""`motifdask refine`."""

from typing import Any

import click

from motifdask.cli.options import step_options
from motifdask.core.options.refine import RefineOptions


@click.command("refine")
@step_options(RefineOptions)
def command(inputs: tuple[str, ...], output: str, **options: Any) -> None:
    """Improve known matrices on bound sequences, by DISPARE.

    Each matrix is rebuilt from its hits, reframed and tuned against controls. Of these stages, the
    one that does best on held-out sequences is reported. Without --control, the controls are shuffles.

    \b
    Examples:
      motifdask refine peaks.fa -o run --motif MA0106.1.jaspar
      motifdask refine peaks.narrowPeak --genome hg38.fa --size 100 -o run --motif earlier-run
    """
    from motifdask import api
    from motifdask.cli.summary import conclude

    api.refine(inputs, output, **options)
    conclude(output)
