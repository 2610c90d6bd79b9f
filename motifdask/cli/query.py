"""`motifdask query`."""

import click

from motifdask.cli.options import output_file

_FORMATS = ("table", "tsv", "csv", "json", "parquet")


@click.command("query")
@click.argument("run")
@click.argument("sql", required=False)
@click.option("--format", "form", type=click.Choice(_FORMATS), help="[default: by the name after -o, or else table]")
@output_file
def command(run: str, sql: str | None, form: str | None, output: str | None) -> None:
    """Answer SQL over the tables of a run. Without SQL, list the tables and their columns.

    \b
    Examples:
      motifdask query run "SELECT dataset, width, consensus FROM motifs WHERE significant"
      motifdask query run "SELECT * FROM sites" --format tsv -o sites.tsv
    """
    from motifdask import api
    from motifdask.cli.output import emit, render
    from motifdask.queries.sql import describe
    from motifdask.store.reader import Reader

    if sql is None:
        emit(describe(Reader(run), Reader.names()) + "\n", output)
        return
    suffix = (output or "").rpartition(".")[2].lower()
    emit(render(api.query(run, sql), form or (suffix if suffix in _FORMATS else "table")), output)
