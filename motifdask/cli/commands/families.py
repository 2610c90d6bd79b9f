"""`motifdask families`."""

import shlex
from typing import TYPE_CHECKING, Any

import click

from motifdask.cli.commands.convert import MOTIF_FORMATS
from motifdask.cli.options import cluster_options, declared_options, output_file, sweep_report_option
from motifdask.core.options.analyses import FamiliesOptions

if TYPE_CHECKING:
    import polars as pl

_FORMATS = (*MOTIF_FORMATS, "table", "tsv", "csv", "json", "parquet")


@click.command("families")
@click.argument("source", metavar="RUN|FILE")
@declared_options(FamiliesOptions)
@click.option(
    "--format",
    "form",
    type=click.Choice(_FORMATS, case_sensitive=False),
    help="The first four give each family's matrix, the others its members.  [default: by the name after -o]",
)
@output_file
@sweep_report_option
@cluster_options()
def command(source: str, form: str | None, output: str | None, **options: Any) -> None:
    """Group like motifs, whatever their width and strand.

    A run stores the tables `families` and `family_members`, and its report gains a heat map. A file
    of motifs, or a part of JASPAR, is made non-redundant.

    \b
    Examples:
      motifdask families run --known jaspar
      motifdask scan peaks.fa -o hits --motif run/families
      motifdask families library.meme -o merged.meme
    """
    from motifdask import api
    from motifdask.api._analyses import library_families, run_of
    from motifdask.cli.output import emit, format_of, render
    from motifdask.cli.summary_analyses import point_to_report, show_families
    from motifdask.formats.motifs import write_motifs
    from motifdask.queries.families import as_motifs

    form = form or (output and format_of(output, _FORMATS))
    is_run = run_of(source) is not None
    if is_run:
        families, members = api.families(source, **options), api.table(source, "family_members")
    else:
        families, members = library_families(source, options).values()
        members = members.drop("params", "dataset")
    if form in MOTIF_FORMATS:
        emit(write_motifs(as_motifs(families), form), output)
    elif form:
        emit(render(_described(members, families), form), output)
    if output not in (None, "-") or not form:
        show_families(families)
    if is_run:
        point_to_report(source, "family_members")
    elif not form:
        click.echo(f"\nSave them: motifdask families {shlex.quote(source)} -o families.meme", err=True)


def _described(members: "pl.DataFrame", families: "pl.DataFrame") -> "pl.DataFrame":
    named = families.select("family", family_name="known_name", family_pattern="pattern", known_family="known_family")
    return members.join(named, on="family").sort("family", *members.columns[: members.columns.index("family")])
