"""One motif in words, for the terminal."""

import math
from collections.abc import Callable
from typing import Any

import polars as pl

from motifdask.cli.output import aligned, printable
from motifdask.reports.scope import LIKE, SCANNED
from motifdask.store.reader import Reader

Row = dict[str, Any]
Lookup = Callable[[str], pl.DataFrame]
"""Gives the rows of a table that belong to the motif."""

_SITES = 8


def counted(number: int, noun: str) -> str:
    """Give "1 site" or "1,200 sites"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def decimals(column: str, places: int) -> pl.Expr:
    """Round so that trailing zeros are printed, and the figures of a column line up."""
    return pl.col(column).round(places).cast(pl.Decimal(38, places), strict=False)


def laid_out(frame: pl.DataFrame) -> str:
    """Lay out the columns that have a value. Long names lose their middle."""
    names = pl.col([name for name in ("dataset", "sequence", "motif", "like") if name in frame.columns])
    cut = pl.when(names.str.len_chars() > 44).then(names.str.head(28) + "..." + names.str.tail(13)).otherwise(names)
    return aligned(pl.DataFrame([column for column in frame.with_columns(cut) if column.count()]))


def p_value(log10_p: float) -> str:
    """Write a probability that may be too small for a float."""
    if log10_p > -4 or not math.isfinite(log10_p):
        return f"{10**log10_p:.2g}"
    exponent = math.floor(log10_p + 0.022)
    return f"{10 ** (log10_p - exponent):.0f}e{exponent}"


def describe(reader: Reader, motif: Row, sequences: int, *, list_sites: bool) -> str:
    """Describe a row of `motifs`, in a run of one dataset that has this many `sequences`."""

    def rows(table: str) -> pl.DataFrame:
        return reader.stored(table).filter(params=motif["params"], rank=motif["rank"]).collect(engine="in-memory")

    step, sites = reader.manifest.parameters[motif["params"]].step, rows("sites")
    name = f"{rows('scans').select(SCANNED).item()}, " if step == "scan" else ""
    shape = ", direct repeat" if motif["period"] else ", palindrome" if motif["palindrome"] else ""
    found = f"{counted(len(sites), 'site')} in {sites['sequence'].n_unique():,} of {counted(sequences, 'sequence')}"
    if motif["log10_p"] is not None:
        found += f"; {'' if motif['significant'] else 'not '}significant (p = {p_value(motif['log10_p'])})"
    lines = [found, *_known(rows("matches")), *(_EXPLAIN[step](motif, rows) if step in _EXPLAIN else [])]
    if list_sites and len(sites) and motif["rank"] == 1:
        lines += ["", *_best_sites(sites)]
    heading = f"Motif {motif['rank']}: {name}{motif['pattern']}  ({motif['width']} bases{shape})"
    return "\n".join(printable(line).rstrip() for line in [heading, *(f"  {line}" for line in lines)])


def _best_sites(sites: pl.DataFrame) -> list[str]:
    best = sites.sort("score", descending=True, nulls_last=True, maintain_order=True).head(_SITES)
    place = ("sequence", "start", "stop", "chrom", "chrom_start", "strand", "text")
    shown = best.select(*place, bits=decimals("score", 1), p=pl.col("p_value").round_sig_figs(2))
    lines = laid_out(shown).splitlines()
    return lines + [f"... and {len(sites) - _SITES:,} more"] * (len(sites) > _SITES)


def _known(matches: pl.DataFrame) -> list[str]:
    def named(match: Row) -> str:
        identifier = "" if match["known"] == match["known_name"] else f"{match['known']}, "
        return f"{match['known_name']} ({identifier}E = {match['e_value']:.1g})"

    if matches.is_empty():
        return []
    good = matches.filter(pl.col("e_value") <= LIKE).head(3).to_dicts()
    if good:
        return [f"Like {', '.join(map(named, good))}."]
    return [f"Like no known motif. The nearest is {named(matches.row(0, named=True))}."]


def _width(motif: Row, rows: Lookup) -> list[str]:
    picks, decisions = dict(rows("selections").select("selector", "width").rows()), rows("decisions")
    if not picks:
        return []
    span, kept = f"{decisions['width'][0]} to {decisions['width'][-1]}", decisions["kept"].sum()
    reasons = {
        "evidence": f"has the most evidence for its size among the widths {span}",
        "mcoin": f"has the lowest BIC of the {kept} widths from {span} that no wider model contains (MCOIN)",
        "evalue": f"has the lowest E-value of the widths {span}",
        "bic": f"has the lowest BIC of the widths {span}",
    }
    others = ", ".join(f"{name} {width}" for name, width in picks.items() if name != motif["method"])
    return [f"Width {motif['width']} {reasons[motif['method']]}. Other selectors: {others}."]


def _finders(motif: Row, rows: Lookup) -> list[str]:
    backed = rows("sites")["finders"].explode(empty_as_null=False).drop_nulls().value_counts()
    shares = backed.sort("count", "finders", descending=[True, False]).rows()
    return [f"Sites that each finder backs: {', '.join(f'{name} {n:,}' for name, n in shares)}."] if shares else []


def _stages(motif: Row, rows: Lookup) -> list[str]:
    stages = rows("refine_matrices")
    auc, judged = ("auc", "held-out") if stages["auc"].count() else ("training_auc", "training")
    stage = pl.when("reported").then(pl.col("stage") + " (reported)").otherwise("stage")
    shown = stages.select(stage.alias("matrix"), "consensus", AUC=decimals(auc, 3))
    opening = f"Refined from {stages['source'][0]}. AUC, on {judged} sequences: 0.5 is guessing, 1 is perfect."
    return [opening, "", *aligned(shown).splitlines()]


def _chance(motif: Row, rows: Lookup) -> list[str]:
    expected, limit, best = rows("scans").select("expected_sites", "p_threshold", "best_p_value").row(0)
    if limit is None:
        return [f"No word of it reaches the threshold: the best has p = {best:.2g}. Raise --p-value."]
    return [f"Chance alone would give {expected:,.{0 if expected >= 10 else 2}f} with p up to {limit:.2g}."]


_EXPLAIN = {"scan": _chance, "discover": _width, "vote": _finders, "refine": _stages}
