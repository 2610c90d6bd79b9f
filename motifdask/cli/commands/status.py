"""`motifdask status`."""

from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    import polars as pl

_FAILURES = 5


@click.command("status")
@click.argument("run")
def command(run: str) -> None:
    """Count the datasets that are done, failed and remaining, also while the run goes on.

    \b
    Example:
      motifdask status run
    """
    from motifdask import api
    from motifdask.cli.output import say
    from motifdask.core.wording import printable
    from motifdask.store.watch import quietly

    counts = api.status(run)
    done, failed, remaining = (int(counts[name].sum()) for name in ("done", "failed", "remaining"))
    if counts["running"].any():
        state = "running"
    else:
        state = "finished" if counts["finished"].any() else "stopped; the same command resumes it"
    say(printable(f"{run}: {done} done, {failed} failed, {remaining} remaining ({state})"))
    if len(counts) > 1:
        say()
        show_counts(counts.drop("running", "finished"))
    if failed:
        say()
        with quietly():
            failures = api.table(run, "failures")
        for dataset, message in failures.select("dataset", "message").head(_FAILURES).iter_rows():
            say(printable(f"Failed: {dataset}: {message}"))
    if failed > _FAILURES:
        say(f"... and {failed - _FAILURES:,} more in the table `failures`.")


def show_counts(counts: "pl.DataFrame") -> None:
    """Print counts by parameter set, with the options last because they are long."""
    from motifdask.cli.output import say
    from motifdask.queries.terminal import aligned

    names = [column.name for column in counts if column.count() and column.name != "options"]
    say(aligned(counts.select(*names, "options")), end="")
