"""What a command prints when a run is done."""

import math
import shlex
from typing import Any

import click
import polars as pl

from motifdask.cli.output import aligned, printable
from motifdask.store.reader import Reader

_ROWS = 20
_SITES = 8
_MESSAGES = 5


def conclude(run: str) -> None:
    """Summarise `run`, and exit with 1 if some of its datasets failed."""
    if summarise(run).manifest.failed:
        raise click.exceptions.Exit(1)


def summarise(run: str) -> Reader:
    """Print the motifs of `run`: in detail for one dataset, as a table for many."""
    reader = Reader(run)
    datasets, motifs = reader.stored("datasets").collect(), reader.stored("motifs").drop("matrix").collect()
    if len(datasets) == 1 and len(motifs) <= _ROWS:
        _one_dataset(reader, datasets.row(0, named=True), motifs)
    elif len(datasets):
        _many_datasets(datasets, motifs)
    _messages(datasets.select("dataset", "notes").drop_nulls().unique(maintain_order=True), "Note on", "datasets")
    _messages(reader.stored("failures").select("dataset", "message").collect(), "Failed:", "failures")
    click.echo(f'\nAll results: motifdask query {shlex.quote(run)} "SELECT * FROM sites"', err=True)
    return reader


def _one_dataset(reader: Reader, dataset: dict[str, Any], motifs: pl.DataFrame) -> None:
    click.echo(
        f"{printable(dataset['dataset'])}: {dataset['sequence_count']:,} sequences, {dataset['base_count']:,} bases"
    )
    if len(motifs) and (~motifs["significant"]).all(ignore_nulls=False):
        click.echo("\nNothing significant was found. What follows could well be chance.")
    for motif in motifs.iter_rows(named=True):
        sites = reader.stored("sites").filter(rank=motif["rank"]).collect()
        shape = ", palindrome" if motif["palindrome"] else ""
        click.echo(f"\nMotif {motif['rank']}: {motif['pattern']}  ({motif['width']} bases{shape})")
        click.echo(f"  {len(sites):,} sites in {sites['sequence'].n_unique():,} sequences{_verdict(motif)}")
        _why_this_width(reader, motif)
        if len(sites) and motif["rank"] == 1:
            best = sites.sort("score", descending=True, maintain_order=True).head(_SITES)
            table = aligned(best.select("sequence", "start", "stop", "strand", "text", bits=pl.col("score").round(1)))
            click.echo("\n" + "".join(f"  {line}" for line in table.splitlines(keepends=True)), nl=False)
            if len(sites) > _SITES:
                click.echo(f"  ... and {len(sites) - _SITES:,} more")


def _verdict(motif: dict[str, Any]) -> str:
    if motif["log10_p"] is None:
        return ""
    return f"; {'significant' if motif['significant'] else 'not significant'} (p {_p_value(motif['log10_p'])})"


def _p_value(log10_p: float) -> str:
    return f"= {10**log10_p:.2g}" if log10_p > -4 else f"< 1e{math.ceil(log10_p)}"


def _why_this_width(reader: Reader, motif: dict[str, Any]) -> None:
    picks = dict(reader.stored("selections").filter(rank=motif["rank"]).select("selector", "width").collect().rows())
    if not picks:
        return
    decisions = reader.stored("decisions").filter(rank=motif["rank"]).collect()
    kept = decisions.filter("kept")["width"].to_list()
    span = f"{decisions['width'][0]} to {decisions['width'][-1]}"
    reasons = {
        "evidence": f"has the most evidence of the widths {span}",
        "mcoin": f"has the lowest BIC of the {len(kept)} widths from {span} that no wider model contains (MCOIN)",
        "evalue": f"has the lowest E-value of the widths {span}",
        "bic": f"has the lowest BIC of the widths {span}",
    }
    others = ", ".join(f"{name} {width}" for name, width in picks.items() if name != motif["method"])
    click.echo(f"  Width {motif['width']} {reasons[motif['method']]}. Other selectors: {others}.")


def _many_datasets(datasets: pl.DataFrame, motifs: pl.DataFrame) -> None:
    columns = ["params"] * (datasets["params"].n_unique() > 1) + ["dataset", "rank", "pattern", "width"]
    shown = motifs.head(_ROWS).select(
        *columns, "mcoin_width", sites="site_count", log10_p=pl.col("log10_p").round(1), significant="significant"
    )
    click.echo(aligned(pl.DataFrame([column for column in shown if column.count()])), nl=False)
    if len(motifs) > _ROWS:
        click.echo(f"... and {len(motifs) - _ROWS:,} more motifs")
    if motifs["significant"].count():
        total, found = datasets["dataset"].n_unique(), motifs.filter("significant")["dataset"].n_unique()
        rest = f"; nothing significant in {total - found:,}" if found < total else ""
        click.echo(f"\nA significant motif in {found:,} of {total:,} datasets{rest}.")


def _messages(rows: pl.DataFrame, opening: str, table: str) -> None:
    for dataset, message in rows.head(_MESSAGES).iter_rows():
        click.echo(printable(f"{opening} {dataset}: {message}"), err=True)
    if len(rows) > _MESSAGES:
        click.echo(f"... and {len(rows) - _MESSAGES:,} more in the table `{table}`.", err=True)
