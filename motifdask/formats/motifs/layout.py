"""A block of numbers, and which way round it is: a line for each position or one for each base."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.errors import InputError
from motifdask.core.matrices import IUPAC
from motifdask.formats.motifs.entries import OddMatrixError
from motifdask.formats.motifs.matrix import base_order


@dataclass
class Block:
    """One matrix as the file has it."""

    place: str = ""  # the file and the line of the first row
    titles: list[str] = field(default_factory=list)  # the lines of text since the previous matrix
    rows: list[list[float]] = field(default_factory=list)
    row_bases: list[str] = field(default_factory=list)  # the letter before each row
    column_order: list[int] | None = None
    usual_order: list[int] | None = None  # from a comment, which does not say which way round the block is
    rna: bool = False
    fault: InputError | None = None


def unnumbered(block: Block) -> Block:
    """Drop the numbers that R and pandas put above the columns and before four rows, where the sums give them away."""
    if block.fault or block.row_bases or block.column_order or len(block.rows) < 3:
        return block
    values = np.array(block.rows).clip(-1e15, 1e15)
    if counts_up(values[0].tolist()):
        rest = values[1:]
        tall = rest.shape[1] == 4 and _even(rest.sum(1)) and not _even(values.sum(1))
        wide = len(rest) == 4 and (
            rest.shape[1] > 4 + counts_up(values[:, 0].tolist()) or (_only_down(rest) and not _even(values.sum(1)))
        )
        values = rest if wide or (tall and not (len(values) == 4 and _even(values.sum(0)))) else values
    numbered = len(values) == 4 and values.shape[1] > 4 and counts_up(values[:, 0].tolist())
    if numbered and _only_down(values[:, 1:]) and not _even(values.sum(0)):
        values = values[:, 1:]
    return replace(block, rows=values.tolist())


def untangled(blocks: list[Block]) -> list[Block]:
    """Settle what a letter before four numbers is: that position's consensus, as in ENCODE, or the row's base."""
    verdicts = [_letters_are_consensus(block) for block in blocks]
    usual, result = any(verdicts), []
    for block, verdict in zip(blocks, verdicts, strict=True):
        if verdict or (verdict is None and usual):
            order = block.column_order or block.usual_order or [0, 1, 2, 3]
            result.append(replace(block, row_bases=[], column_order=order))
        elif len(block.row_bases) > 4 and _in_fours(block.row_bases):
            result += [
                replace(block, titles=[] if k else block.titles, rows=block.rows[k : k + 4], row_bases=bases)
                for k in range(0, len(block.rows), 4)
                for bases in [block.row_bases[k : k + 4]]
            ]
        else:
            result.append(block)
    return result


def by_position(block: Block) -> bool | None:
    """Tell whether the rows are positions and not bases. Give None for a 4 x 4 block that could be either."""
    if block.row_bases or block.column_order:
        return not block.row_bases
    values = np.array(block.rows).clip(-1e15, 1e15)
    if len(values) != 4 or (values.shape[1] == 5 and counts_up(values[:, 0].tolist()) and not _even(values.sum(0))):
        return True
    if values.shape[1] != 4:
        return False
    across, down = _even(values.sum(1)), _even(values.sum(0))
    return across if across != down else (True if (values == values.T).all() else None)


def positions(block: Block, rows_are_positions: bool | None) -> Array:
    """Give the numbers of `block` as (width, 4)."""
    if rows_are_positions is None:
        raise OddMatrixError(
            f"{block.place}: in this 4 x 4 matrix the bases could be rows or columns: label them A, C, G, T"
        )
    if not block.rows:  # So CIS-BP stands in for the matrices that it may not distribute.
        raise OddMatrixError(f"{block.place}: the matrix has no rows")
    values = np.array(block.rows)
    if not rows_are_positions:
        order = base_order(block.row_bases) if block.row_bases else block.usual_order or [0, 1, 2, 3]
        if order is None:
            raise InputError(f"{block.place}: expected rows A, C, G and T, found {', '.join(block.row_bases)}")
        return values[order].T
    if values.shape[1] == 5 and counts_up(values[:, 0].tolist()):
        values = values[:, 1:]
    elif values.shape[1] == 4 < len(values) and counts_up(values[:, 0].tolist()) and not _even(values.sum(1)):
        raise InputError(f"{block.place}: the first column numbers the rows, which leaves only three for the bases")
    if values.shape[1] != 4:
        raise InputError(
            f"{block.place}: a matrix of {len(values)} rows and {values.shape[1]} columns is not a DNA motif, "
            "which has 4 of one or the other"
        )
    return values[:, block.column_order or block.usual_order or slice(None)]


def counts_up(values: Sequence[float]) -> bool:
    """Tell whether `values` number things from 0 or 1."""
    return values[0] in (0, 1) and list(values) == [values[0] + step for step in range(len(values))]


def _letters_are_consensus(block: Block) -> bool | None:
    """Give None if both readings fit."""
    if block.fault or not block.row_bases or len(block.rows[0]) != 4:
        return False
    letters = "".join(block.row_bases).upper().replace("U", "T")
    if block.column_order or set(letters) - set("ACGT"):
        return len(letters) > 1
    values = np.array(block.rows).clip(-1e15, 1e15)
    named = values[np.arange(len(values)), [IUPAC.index(letter).bit_length() - 1 for letter in letters]]
    if (named < 0.5 * values.max(1)).any():
        return False
    if not _in_fours(letters):
        return _even(values.sum(1)) or len(letters) > 4
    if not all(_even(four.sum(0)) for four in values.reshape(-1, 4, 4)):
        return _even(values.sum(1))
    if letters != "ACGT" * (len(letters) // 4) or (len(letters) > 4 and block.titles):
        return True
    return None if _even(values.sum(1)) else False


def _in_fours(letters: Sequence[str]) -> bool:
    return all(base_order(letters[k : k + 4]) for k in range(0, len(letters), 4))


def _only_down(values: Array) -> bool:
    """Tell whether four rows have the sums of positions in their columns, and cannot be four positions themselves."""
    return _even(values.sum(0)) and not (values.shape[1] == 4 and _even(values.sum(1)))


def _even(totals: Array) -> bool:
    return bool(np.ptp(totals) <= 0.03 * totals.max())
