"""`motifdask export`."""

import click

from motifdask.cli.options import output_file


@click.command("export")
@click.argument("run")
@click.option("--format", "form", type=click.Choice(("meme", "bed")), default="meme", show_default=True)
@click.option("--dataset", metavar="NAME", help="Only this dataset.")
@output_file
def command(run: str, form: str, dataset: str | None, output: str | None) -> None:
    """Write the motifs or sites of a run for other programs.

    \b
    Example:
      motifdask export run --format bed --dataset promoters -o sites.bed
    """
    from motifdask import api
    from motifdask.cli.output import emit

    emit(api.export(run, form, dataset=dataset), output)
