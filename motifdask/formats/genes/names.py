"""Finding the genes that a user's names stand for."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import polars as pl

from motifdask.core.errors import InputError
from motifdask.core.wording import counted, first_few
from motifdask.formats.genes.annotation import Annotation
from motifdask.formats.genes.assembly import ALIAS, VERSION

_MONTH = r"(jan|feb|m[aä]r|mrz|apr|avr|ma[yi]|jun|jul|aug|ago|sep|set|o[ck]t|nov|de[cz]|dic)[a-z]*\.?"
_DATE = re.compile(
    rf"(?i)\d\d?[-./ ] ?{_MONTH}([-./ ]\d+)?|{_MONTH}[-./ ] ?\d+"
    r"|\d+[-/.]\d\d?[-/.]\d+([ T][\d:]+)?|\d\d?/\d\d?|\d[.,]\d+E\+\d+"
)
_DAY_NUMBER = re.compile(r"(3[6-9]|4\d)\d{3}")
"""A date of this century, as a spreadsheet stores it."""
_SHOWN = 8


class Found(NamedTuple):
    """A gene, or one transcript of it."""

    gene: int
    key: int | None


def look_up(annotation: Annotation, names: Iterable[str]) -> dict[str, list[Found]]:
    """Give the genes that each of `names` may be: several if it is ambiguous, and no entry if it is unknown.

    An alias counts last, the same letter case and version count first, and a copy of a gene gives way to the gene.
    """
    forms = {name: {name.lower(), _unversioned(name.lower())} for name in names}
    wanted = pl.Series([form for some in forms.values() for form in some], dtype=pl.String)
    rows = annotation.names.filter(pl.col("folded").is_in(wanted.implode()))
    rows = rows.with_columns(is_copy=annotation.genes["is_copy"].gather(rows["gene"]))
    known = defaultdict(list)
    for folded, *row in rows.select("folded", "name", "level", "is_copy", "gene", "key").iter_rows():
        known[folded].append(row)
    found = {}
    for name, some in forms.items():
        ranked = [
            ((level == ALIAS, written.lower() != name.lower(), written != name, is_copy, level), Found(gene, key))
            for form in some
            for written, level, is_copy, gene, key in known.get(form, ())
            if form == name.lower() or level != ALIAS
        ]
        if ranked:
            best = min(rank for rank, _ in ranked)
            hits = {one for rank, one in ranked if rank == best}
            found[name] = (
                list(hits) if len(hits) == 1 else [Found(gene, None) for gene in sorted({h.gene for h in hits})]
            )
    return found


def _unversioned(name: str) -> str:
    """A number has no version, but a data frame may have written it as 7157.0."""
    return name.removesuffix(".0") if re.fullmatch(r"[\d.]+", name) else re.sub(VERSION, "", name)


def resolve(annotation: Annotation, names: Sequence[str], location: str, notes: list[str]) -> pl.DataFrame:
    """Give name, gene and key for each gene of a list. What is left out goes to `notes`."""
    found, are_numbers = look_up(annotation, names), 2 * sum(map(str.isdecimal, names)) > len(names)
    taken: dict[int, tuple[str, int, int | None]] = {}
    troubles = defaultdict(list)
    for name in names:
        hits = found.get(name, [])
        if (_DAY_NUMBER.fullmatch(name) and not are_numbers) or (not hits and _DATE.fullmatch(name)):
            troubles["left out: a spreadsheet has made dates or numbers of them"].append(name)
        elif not hits:
            troubles["left out: not in the annotation"].append(name)
        elif len(hits) > 1:
            both = " or ".join(annotation.genes["id"].gather([hit.gene for hit in hits[:3]]))
            troubles["left out: each fits several genes"].append(f"{name} ({both})")
        elif hits[0].gene in taken:
            troubles["left out: the gene was listed before"].append(name)
        else:
            taken[hits[0].gene] = (name, *hits[0])
    notes += [
        f"{len(some):,} of {counted(len(names), 'name')} {why} ({_shown(some)})" for why, some in troubles.items()
    ]
    if not taken:
        raise InputError(f"{location}: no gene is left: {'; '.join(notes) or 'the file lists none'}")
    return pl.DataFrame(list(taken.values()), {"name": pl.String, "gene": pl.UInt32, "key": pl.UInt64}, orient="row")


def require_known(annotation: Annotation, names: Sequence[str], location: str) -> None:
    """Refuse a list of which most is unknown, since it is likely of another species or another kind of name."""
    found = look_up(annotation, names)
    if 2 * len(unknown := [name for name in names if name not in found]) > len(names):
        genes = annotation.genes.gather_every(len(annotation.genes) // 3 + 1, len(annotation.genes) // 6)
        theirs = ", ".join(
            one if one == symbol else f"{one} ({symbol})" for one, symbol in genes["id", "symbol"].rows()
        )
        raise InputError(
            f"{location}: {len(unknown):,} of {counted(len(names), 'name')} are not in {annotation.location} "
            f"({_shown(unknown)}). Its genes have names such as {theirs}."
        )


def _shown(names: list[str]) -> str:
    return first_few([name[:80] for name in names], _SHOWN)
