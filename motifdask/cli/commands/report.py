"""`motifdask report`."""

import click


@click.command("report")
@click.argument("run")
@click.option("--dataset", metavar="NAME", multiple=True, help="Only this dataset. May be repeated.")
@click.option("--logos", metavar="FOLDER", help="Save the logos here.  [default: RUN/logos, for up to 500 motifs]")
@click.option("-o", "--output", metavar="FILE", help="Write the page here and leave the run folder alone.")
def command(run: str, dataset: tuple[str, ...], logos: str | None, output: str | None) -> None:
    """Write RUN/report.html, and the logos as SVG files.

    The page is one file that works offline. It lists every dataset, and shows the first 150 in
    full: name any other with --dataset.

    \b
    Examples:
      motifdask report run
      motifdask report run --dataset CTCF -o ctcf.html --logos figures
    """
    from motifdask import api

    click.echo(api.report(run, output, dataset=dataset, logos=logos))
