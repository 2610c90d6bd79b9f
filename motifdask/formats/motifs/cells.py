"""What the cells of a line say: numbers, bases or positions."""

import functools
import itertools
import re
from collections.abc import Collection, Mapping, Sequence

from motifdask.core.errors import InputError
from motifdask.files.text import excerpt
from motifdask.formats.motifs.entries import OddMatrixError
from motifdask.formats.tabular import column_name, split_line

_NUMBER = r"[+-]?(?:\d++(?:\.\d*+)?|\.\d++)(?:[eE][+-]?\d{1,9})?"
_NUMBERS = re.compile(rf"{_NUMBER}(?:\n{_NUMBER})*+", re.ASCII)
_MISSING = r"(?!nA)(?i:[+-]?(?:nan?|inf|n/a))"
_NUMERIC = re.compile(rf"[+-]?\.?\d[\d.,eE+ -]*+|{_MISSING}|#[A-Z]\S+")
_BARE = re.compile(r"[A-Z]?[\d\s.e+-]*+")
_R_INDEX = re.compile(r"\[(?:,(\d+)|(\d+),)\]")
_LABEL = re.compile(r'^("?[A-Za-z]"?)[\s:|=]++(?=[+-]?\.?\d)')
_BASE = re.compile(
    r"(?<![a-z])(?:prob|freq|count|pct|[pfn])?([acgtu]|(?:ade|gua|thy)(?:[nm]ine?)?|cyt(?:osine?)?|ura(?:cil)?)"
    r"(?:prob|freq|count)?(?![a-z])"
)
_ORDER = re.compile(r"(?i)\b(?:order|columns|rows|alphabet).{1,20}?\b([ACGTU]{4})\b|\b((?:[ACGTU]\W+(?:and )?){4,})")
_POSITION = re.compile(r"(?!X\.)(\D{0,12}?)([+-]?\d{1,9})(?:\.0+)?\D{0,3}", re.ASCII)  # R spells -5 as X.5.
DERIVED = re.compile(r"(?i)(?:(?:row|col)\W?)?(?:total|sum|cons|iupac|inf|ic$|bits|entropy)")
"""Titles of what follows from the four bases."""
_LONGEST = 50_000
"""Characters of a line that are read. A row that has more is far too wide."""


def cells(line: str) -> list[str]:
    """Give the cells of a row, without brackets, and with points for decimal commas.

    A number such as 1,200, which could have a thousands mark, is left so that it reads as no number.
    """
    line = line.strip(",;| \t")[:_LONGEST]
    if _BARE.fullmatch(line):
        return split_line(line, " ")
    line = re.sub(r"(?<=\d)\s?%", "e-2", line) if line.count("%") > 1 else line  # One alone is of an unknown scale.
    line = _R_INDEX.sub(lambda index: index[2] or f"V{index[1]}", line).replace("\u2212", "-")
    line = re.sub(r"array\(|\]\)|[\[\]]", " ", line).strip()
    separator = _separator(re.sub('"[^"]*"', "0", line))
    row = split_line(_LABEL.sub(lambda label: label[1] + separator, line), separator)
    row = row if separator in ",;" else list(filter(None, row))
    marked = [cell for cell in row if "," in cell or (separator == ";" and "." in cell)]
    old, new = ".," if all(re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", cell) for cell in marked) else ",."
    return [cell.replace(old, new) if cell in marked else cell for cell in row] if marked else row


def is_numeric(cell: str) -> bool:
    """Tell whether `cell` is meant as a number, even if it cannot be used as one."""
    return _NUMERIC.fullmatch(cell) is not None


def numbers(row: Sequence[str]) -> list[float] | None:
    """Read the cells of `row` if all are numbers."""
    return list(map(float, row)) if _NUMBERS.fullmatch("\n".join(row)) and "\n" not in "".join(row) else None


def bad_row(place: str, row: Sequence[str]) -> InputError:
    """Word the refusal of a `row` within a matrix."""
    hint = "; leave out thousands marks" if any(re.fullmatch(r"\d+[, ]\d{3}", cell) for cell in row) else ""
    kind = OddMatrixError if any(re.fullmatch(_MISSING, cell) for cell in row) else InputError
    return kind(f"{place}: expected a row of numbers, found {excerpt(' '.join(cell or '_' for cell in row))}{hint}")


@functools.lru_cache(256)
def base_of(title: str) -> str:
    """Give the base that a title such as `A`, `%A`, `A count`, `pA`, `adenine` or `T/U` names, or else nothing."""
    found = set() if re.search(r"\d", title) else {name[0].upper() for name in _BASE.findall(column_name(title))}
    return min(found) if len(found) == 1 or found == {"T", "U"} else ""


def bases_in(titles: Collection[str]) -> str:
    """Give the four bases in the order of `titles`, if they stand at even steps, unlike in prose or in a protein."""
    spaced = "".join([base_of(title) or " " for title in titles]).strip()
    bases = spaced[:: len(spaced) // 3 or 1]
    whole = sorted(bases.replace("U", "T")) == ["A", "C", "G", "T"] and bases == spaced.replace(" ", "")
    return bases if whole and not any(title[:1].isdigit() for title in titles) else ""


def by_base(given: Mapping[str, str]) -> list[float] | None:
    """Read the numbers that are `given` for exactly the four bases, in the order A, C, G, T."""
    return numbers([given[key].strip() for key in sorted(given, key=base_of)]) if bases_in(given) else None


def stated_order(line: str) -> str:
    """Give the order of the bases in a remark such as `# T G C A` or `columns: TGCA`, or else nothing."""
    found = "background" not in line.lower() and _ORDER.search(f"{line[:500]} ")
    return bases_in(re.findall("[ACGTU]", (found[1] or found[2]).upper().replace("AND", ""))) if found else ""


def places_in(titles: Sequence[str]) -> list[int]:
    """Read positions such as `-5`, `pos3` or `V1`, if all `titles` are spelled alike. Otherwise give none."""
    found = [match for title in titles if (match := _POSITION.fullmatch(title))]
    if len(found) < len(titles) or len({match[1] for match in found}) != 1:
        return []
    hyphens = found[0][1] and all(match[2][0] == "-" for match in found) and found[0][2] == "-1"  # pos-1, pos-2
    return [-int(match[2]) if hyphens else int(match[2]) for match in found]


def is_run(places: Sequence[int]) -> bool:
    """Tell whether `places` go up by one. Positions around a start site may skip 0."""
    return len(places) > 1 and all(b - a == 1 or (a, b) == (-1, 1) for a, b in itertools.pairwise(places))


def is_ruler(row: list[str]) -> bool:
    """Tell titles that number the columns, such as `base 1 2 3` or `V1 V2 V3`, in any order."""
    row = row[:-1] if row and DERIVED.match(row[-1]) else row
    return len(row) > 1 and not base_of(row[0]) and is_run(sorted(places_in(row) or places_in(row[1:])))


def is_row(row: list[str], *, under_rows: bool, titled: bool) -> bool:
    """Tell a line that is meant as a row of a matrix, even a damaged one."""
    if len(row) == 3 and re.fullmatch("[ACGT.]{4,}", row[1]):
        return False  # Seed-and-Wobble's title: a rank, a seed and its score.
    numeric = len(row) if _NUMBERS.fullmatch("\n".join(row)) else sum(map(is_numeric, row))
    alone = numeric == 1 and (under_rows if len(row) == 1 else len(row) == 2 and len(row[0]) == 1)
    return alone or numeric >= max(2, min(len(row) / 2, 4 if titled else len(row)))


def _separator(line: str) -> str:
    """Choose for one line, as one file may have matrices of several layouts. Commas among digits may be decimal."""
    if ";" in line or line.count("|") > 1:
        return ";" if ";" in line else "|"
    if "," in line and re.search(r",(?!\d)|(?<!\d),|,[^\s,]*,|\.", line):
        return ","
    return "\t" if line.count("\t") > 2 and not re.search(r"\d +\S| \d+\t\d", line) else " "
