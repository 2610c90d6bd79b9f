"""`motifdask export`."""

from typing import Any

import click

from motifdask.cli.commands.convert import MOTIF_FORMATS, alphabet_option
from motifdask.cli.options import output_file

_FORMATS = (*MOTIF_FORMATS, "bed", "gff")


@click.command("export")
@click.argument("run")
@click.option(
    "--format",
    "form",
    type=click.Choice(_FORMATS, case_sensitive=False),
    help="bed and gff give the sites, the others the motifs.  [default: by the name after -o, or else meme]",
)
@click.option("--dataset", metavar="NAME", help="Only this dataset.")
@click.option("--params", type=int, metavar="N", help="Only this parameter set of a grid, or this step of a chain.")
@click.option("--significant", is_flag=True, help="Leave out the motifs that are not significant.")
@click.option(
    "--coordinates",
    type=click.Choice(("genome", "sequence")),
    default="genome",
    help="Place sites in the genome, if the input has coordinates, or on their sequences.  [default: genome]",
)
@click.option("--families", is_flag=True, help="Write the average matrix of each family in place of the motifs.")
@alphabet_option
@output_file
def command(run: str, form: str | None, output: str | None, **choices: Any) -> None:
    """Write the motifs or sites of a run for other programs.

    \b
    Examples:
      motifdask export run --format meme -o motifs.meme
      motifdask export run --format bed --dataset promoters -o sites.bed
    """
    from motifdask import api
    from motifdask.cli.output import emit, format_of

    emit(api.export(run, form or format_of(output, _FORMATS), **choices), output)
