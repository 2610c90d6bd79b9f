"""Finding matrices among lines of text, for the dialects that are a title and a block of numbers.

A block has one line for each position or one for each base. Its bases may be labelled, in any order.
"""

import re
from dataclasses import dataclass, field

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.errors import InputError
from motifdask.core.limits import MAX_WIDTH
from motifdask.files.text import excerpt
from motifdask.formats.motifs.matrix import bad_row, base_order, cells, is_numeric, numbers

_LABELLED = re.compile(r'"?([ACGTUacgtu])"?(?=[\s:|\[=,;])[\s:|\[=,;]*+([^\]]*)\]?[\s,;]*')


@dataclass
class Block:
    """One matrix as the file has it."""

    place: str = ""  # the file and the line of the first row
    titles: list[str] = field(default_factory=list)  # the lines of text since the previous matrix
    rows: list[list[float]] = field(default_factory=list)
    row_bases: list[str] = field(default_factory=list)
    column_order: list[int] | None = None


def find_blocks(text: str, origin: str) -> list[Block]:
    """Cut `text` into matrices. A line that is nearly a row of one is an error, never a title."""
    blocks, block, gap = [], Block(), False

    def close() -> None:
        nonlocal block
        if block.rows or block.column_order:
            blocks.append(block)
            block = Block()

    for number, raw in enumerate(text.split("\n"), 1):
        line, place = raw.strip().rstrip(",;"), f"{origin}, line {number}"
        if not line or line.startswith(("#", "Ent=", "sep=", "```")):
            gap = True
            continue
        labelled = _LABELLED.fullmatch(line)
        words = cells(labelled[2] if labelled else line)
        if (row := numbers(words)) is not None and (len(row) > 1 or labelled):
            # Blank lines part matrices that have no titles; under a title they are only spacing.
            if len(block.row_bases) == 4 or (gap and not _is_titled(block)):
                close()
            if block.rows and (len(row) != len(block.rows[0]) or bool(labelled) != bool(block.row_bases)):
                if not (labelled and len(block.rows) == 1 and _counts_up(block.rows[0])):
                    raise InputError(f"{place}: this row of {len(row)} numbers does not fit the rows above it")
                block.rows.clear()
            if max(len(row), len(block.rows)) > MAX_WIDTH + 1:
                raise InputError(f"{place}: the motif is wider than the limit of {MAX_WIDTH}")
            block.place = block.place or place
            block.rows.append(row)
            block.row_bases += [labelled[1]] if labelled else []
        elif len(words := cells(line)) in (4, 5) and (order := base_order(words[-4:])) and not line.startswith(">"):
            close()
            block.column_order, block.place = order, place
        elif not line.startswith(">") and len(words) > 2 and _counts_up(numbers(words[1:]) or [-1]):
            close()
        else:
            if not line.startswith(">") and _is_damaged_row(words, under_rows=bool(block.rows) and not gap):
                raise bad_row(place, line)
            close()
            if line.startswith(">") and (earlier := [title for title in block.titles if title.startswith(">")]):
                raise InputError(f"{place}: the motif above, {excerpt(earlier[0])}, has no matrix")
            block.titles.append(line)
        gap = False
    close()
    if unfinished := [title for title in block.titles if title.startswith(">")]:
        raise InputError(f"{origin}: the last motif, {excerpt(unfinished[0])}, has no matrix; is the file cut short?")
    return blocks


def _is_titled(block: Block) -> bool:
    """Tell whether something other than a blank line will start the next matrix."""
    return bool(block.row_bases or block.column_order or any(title.startswith(">") for title in block.titles))


def by_position(block: Block) -> bool | None:
    """Tell whether the rows are positions and not bases. Give None for a 4 x 4 block that could be either."""
    if block.row_bases or block.column_order:
        return not block.row_bases
    values = np.array(block.rows).clip(-1e15, 1e15)
    if len(values) != 4 or (values.shape[1] == 5 and _counts_up(values[:, 0].tolist()) and not _even(values.sum(0))):
        return True
    if values.shape[1] != 4:
        return False
    across, down = _even(values.sum(1)), _even(values.sum(0))
    return across if across != down else (True if (values == values.T).all() else None)


def positions(block: Block, rows_are_positions: bool | None) -> Array:
    """Give the numbers of `block` as (width, 4)."""
    if rows_are_positions is None:
        raise InputError(
            f"{block.place}: in this 4 x 4 matrix the bases could be rows or columns: label them A, C, G, T"
        )
    if not block.rows:
        raise InputError(f"{block.place}: the matrix has no rows")
    values = np.array(block.rows)
    if not rows_are_positions:
        if (order := base_order(block.row_bases or "ACGT")) is None:
            raise InputError(f"{block.place}: expected rows A, C, G and T, found {', '.join(block.row_bases)}")
        return values[order].T
    if values.shape[1] == 5 and _counts_up(values[:, 0].tolist()):
        values = values[:, 1:]
    if values.shape[1] != 4:
        raise InputError(
            f"{block.place}: a matrix of {len(values)} rows and {values.shape[1]} columns is not a DNA motif, "
            "which has 4 of one or the other"
        )
    return values[:, block.column_order or slice(None)]


def _even(totals: Array) -> bool:
    return bool(np.ptp(totals) <= 0.03 * totals.max())


def _counts_up(values: list[float]) -> bool:
    return values[0] in (0, 1) and values == [values[0] + step for step in range(len(values))]


def _is_damaged_row(words: list[str], *, under_rows: bool) -> bool:
    if len(words) == 3 and re.fullmatch("[ACGT.]{4,}", words[1]):
        return False  # Seed-and-Wobble's title: a rank, a seed and its score.
    numeric = sum(map(is_numeric, words[:200]))
    return (numeric >= 2 and 2 * numeric >= len(words[:200])) or (under_rows and numeric == len(words) == 1)
