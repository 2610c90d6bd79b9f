"""`motifdask scan`."""

from typing import Any

import click

from motifdask.cli.options import step_options
from motifdask.core.options.scan import ScanOptions


@click.command("scan")
@step_options(ScanOptions)
def command(inputs: tuple[str, ...], output: str, **options: Any) -> None:
    """Find the sites of given motifs, with p-values and q-values.

    INPUT is a FASTA file of any size, a folder of them, BED or narrowPeak with --genome, or a manifest.

    \b
    Examples:
      motifdask scan genome.fa.gz -o hits --motif CTCF.jaspar
      motifdask scan genome.fa.gz -o hits --motif run --p-value 1e-6
      motifdask scan peaks.narrowPeak --genome hg38.fa --size 200 -o hits --motif jaspar
    """
    from motifdask import api
    from motifdask.cli.summary import conclude

    api.scan(inputs, output, **options)
    conclude(output)
