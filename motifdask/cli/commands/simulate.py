"""`motifdask simulate`."""

import shlex
from typing import Any

import click

from motifdask.cli.options import declared_options
from motifdask.core.options.simulate import SimulateOptions
from motifdask.steps.registry import STEPS


@click.command("simulate")
@click.option("-o", "--output", metavar="FOLDER", required=True, help="A new or empty folder.")
@declared_options(SimulateOptions)
def command(output: str, **options: Any) -> None:
    """Make datasets with planted sites, a manifest and the truth.

    \b
    Examples:
      motifdask simulate -o data --datasets 100 --width 8,12,16 --conservation 1.49,1.08
      motifdask simulate -o data --preset mcoin --background intergenic.fa
      motifdask simulate -o data --motif MA0139.1.jaspar --sequences 500 --occupancy 0.6
    """
    from motifdask import api

    manifest, folder = api.simulate(output, **options), output.rstrip("/")
    has_motifs = "motif" in manifest.columns
    step = next(name for name, entry in STEPS.items() if ("motif" in entry.options.declarations()) == has_motifs)
    click.echo(
        f"{len(manifest):,} dataset(s) in {folder}. Next:\n"
        f"  motifdask {step} {shlex.quote(f'{folder}/datasets.tsv')} -o run\n"
        f"  motifdask evaluate run --truth {shlex.quote(f'{folder}/truth.tsv')}",
        err=True,
    )
