"""Which way round a block of numbers is, and what each of its columns and rows is for."""

import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.errors import InputError
from motifdask.core.matrices import IUPAC
from motifdask.core.motif import Motif
from motifdask.files.text import excerpt
from motifdask.formats.motifs.cells import DERIVED, bad_row, base_of, bases_in, is_numeric, is_run, numbers, places_in
from motifdask.formats.motifs.entries import OddMatrixError, tell, warn
from motifdask.formats.motifs.matrix import as_rna, even, make_motif

Table = list[tuple[str, Sequence[str]]]
"""Columns with their titles, turned so that each has a cell for every position."""

_POSITIONS = re.compile(r"(?i)\W*(?:$|(?:p[0o]?|site|n[ort]|col|column|base)\W*$|unnamed|.*(?:pos(?!t)|index|offset))")


@dataclass
class Block:
    """One matrix as the file has it."""

    place: str = ""  # the file and the line where it starts
    titles: list[str] = field(default_factory=list)  # the lines of text since the previous matrix
    head: list[str] = field(default_factory=list)  # the titles of its columns
    order: str = "ACGT"  # as a remark lists the bases, which does not say which way round the block is
    rows: list[list[str]] = field(default_factory=list)
    places: list[str] = field(default_factory=list)  # of each row
    fault: InputError | None = None

    @property
    def row_bases(self) -> str:
        """The four bases in the order of the rows, if the first cells name them."""
        return bases_in([row[0] for row in self.rows])


def motif_of(block: Block, name: str, description: str, usual: Callable[[], set[bool]] = set) -> Motif:
    """Read `block`. If it fits both ways, `usual` tells whether the file's other matrices have rows for positions."""
    values, bases = read_block(block, usual)
    return as_rna(make_motif(name, values, block.place, description), "U" in bases)


def read_block(block: Block, usual: Callable[[], set[bool]] = set) -> tuple[Array, str]:
    """Give the numbers of `block` as (width, 4), and its bases. Every other column is used, named or refused."""
    if not (choice := layouts(block)):
        raise block.fault or _misfit(block)
    if len(ways := set(choice) if len(choice) == 1 else usual()) != 1:
        raise OddMatrixError(f"{block.place}: the bases could be rows or columns: label them A, C, G, T")
    table = choice[tall := True in ways]
    values, bases, others = values_of(table), bases_in(dict(table)), [one for one in table if not base_of(one[0])]
    if np.isnan(values).any():
        bad = next(cell for title, cells in table if base_of(title) for cell in cells if not numbers([cell]))
        raise bad_row(*next(one for one in zip(block.places, block.rows, strict=True) if bad in one[1]))
    if tall and len(values) > 4 and (np.diff(values.T) == 1).all(1).any() and not others and not even(values.sum(1)):
        raise InputError(f"{block.place}: the first column numbers the rows, which leaves only three for the bases")
    if tall and block.head and not (bases_in(block.head) or is_run(places_in(block.head[-4:]))):
        titles = f"the titles {excerpt(' '.join(block.head))} are not understood"
        warn(f"{block.place}: {titles}, and the order {bases} was assumed. Title the columns A, C, G and T")
    elif bases.replace("U", "T") != "ACGT" and not (bases_in(block.head) or block.row_bases):
        warn(f"{block.place}: the bases were taken in the order {bases}, as a line above says. If wrong, delete that")
    tell("layout", f"a {'row' if tall else 'column'} for each position")
    tell("columns used", ", ".join(bases))
    return values[_position_order(others, values, block.place, block.places if tall else [])], bases


def layouts(block: Block) -> dict[bool, Table]:
    """Give the likeliest readings of `block`, by whether its rows are positions. Like sums decide, then the fuller."""
    found = [] if block.fault or not block.rows else [one for one in _readings(block) if _is_explained(one[1])]
    if len(found) > 1 and (alike := [one for one in found if even(values_of(one[1]).sum(1))]):
        found = [one for one in alike if one[2] == min(lost for _, _, lost in alike)]
        # Either reading of a symmetric matrix will do. Letters that fit both are labels only in their usual order.
        if block.row_bases or np.array_equal(values_of(found[0][1]), values_of(found[-1][1])):
            found = found[:1] if block.row_bases in ("", "ACGT") else found[-1:]
    elif len(found) > 1 and len(block.rows[0]) == 5 and _counts_up(found[0][1][0][1]) and not places_in(block.head):
        found = found[:1]  # The rows are numbered.
    return {tall: table for tall, table, _ in reversed(found)}


def _readings(block: Block) -> Iterator[tuple[bool, Table, int]]:
    """Give each reading that has the right shape: whether rows are positions, the table, and its lines of numbering."""
    head, columns = block.head, [column for column in zip(*block.rows, strict=True) if any(column)]
    if bases_in(head):
        head = head if len(head) <= len(columns) else list(bases_in(head))  # Spaces may have parted `A count`.
        for left in range(len(columns) - len(head), -1, -1):
            yield True, _without_total(list(itertools.zip_longest([""] * left + head, columns, fillvalue=""))), 0
        return
    texts: Table = [("", cells) for cells in (columns[0], columns[-1]) if not any(map(is_numeric, cells))]
    grid = [cells for cells in columns if ("", cells) not in texts]
    rows = list(zip(*grid, strict=True))
    if block.row_bases and len(texts) == 1:
        yield False, _without_total([*zip(columns[0], rows, strict=True), *_ruler(head, len(grid))]), 0
    for tall, lines in [(True, grid), (False, rows)][: 1 if texts else 2]:
        if (left := len(lines) - 4) in (0, 1):
            titles, numbered = [*[""] * left, *block.order], _counts_up([cells[0] for cells in lines[left:]])
            for top in (0, 1) if numbered and len(lines[0]) > 2 else (0,):
                table: Table = [(title, cells[top:]) for title, cells in zip(titles, lines, strict=True)]
                yield tall, table + (texts if tall else _ruler(head, len(table[0][1]))), left + top


def _ruler(head: list[str], width: int) -> Table:
    """Give the titles above the positions as a column. Numbers must be as many as those, and words need not."""
    cells = head[not places_in(head[:2]) :] if places_in(head[1:3]) else ([""] * width + head)[-width:]
    return [("position", cells)] if head else []


def _is_explained(table: Table) -> bool:
    """Tell whether all columns are of one length, and each that has no title holds the positions or the consensus."""
    return len({len(cells) for _, cells in table}) == 1 and all(
        title or is_run(sorted(places_in(cells))) or _is_consensus(cells, values_of(table)) for title, cells in table
    )


def _position_order(others: Table, values: Array, place: str, rows: list[str]) -> Array:
    """Account for the columns of no base, and give the order in which the positions are read."""
    numbered = [column for column in others if _POSITIONS.match(column[0]) and places_in(column[1])]
    positions = max(numbered, key=lambda column: bool(column[0]), default=None)
    for title, cells in (column for column in others if column is not positions):
        tell("columns unused", name := excerpt(" ".join(cells) if title == "position" else title or "(no title)"))
        if DERIVED.match(title) or is_run(places_in(cells)) or _is_consensus(cells, values):
            continue
        if not positions and 1 < len(set(cells)) == len(list(itertools.groupby(cells))) <= len(cells) / 3:
            raise InputError(f"{place}: {name} may tell several motifs apart: give each a table of its own")
        warn(f"{place}: {name} is not understood, and was not used. To order the positions, number them as 'position'")
    places = places_in(positions[1]) if positions else list(range(len(values)))
    if pair := next((pair for pair in itertools.pairwise(sorted(places)) if not is_run(pair)), None):
        raise InputError(f"{rows[places.index(pair[1])] if rows else place}: position {pair[1]} is out of order")
    if places != sorted(places):
        warn(f"{place}: the positions were put in the order of their numbers, from {min(places)} to {max(places)}")
    tell("columns used", *["the numbers of the positions"] if positions else [])
    return np.argsort(places)


def _misfit(block: Block) -> InputError:
    if not block.rows:  # So CIS-BP stands in for the matrices that it may not distribute.
        return OddMatrixError(f"{block.place}: the matrix has no rows")
    labels, shape = [row[0] for row in block.rows], f"{len(block.rows)} rows and {len(block.rows[0])} columns"
    if "".join(labels).isalpha() and not (block.row_bases or bases_in(block.head)):
        return InputError(f"{block.place}: expected rows A, C, G and T, found {excerpt(', '.join(labels))}")
    return InputError(f"{block.place}: a matrix of {shape} is not a DNA motif: title A, C, G, T and any other column")


def _without_total(table: Table) -> Table:
    last = next((cells[-1] for title, cells in table if not base_of(title)), "")
    return [(title, cells[:-1]) for title, cells in table] if re.match("(?i)total|sum", last) else table


def values_of(table: Table) -> Array:
    """Give the columns of the bases as (width, 4), with NaN for one that holds anything but numbers."""
    columns = sorted((base_of(title), cells) for title, cells in table if base_of(title))  # U sorts as T does.
    return np.array([numbers(cells) or [np.nan] * len(cells) for _, cells in columns]).T.clip(-1e15, 1e15)


def _counts_up(cells: Sequence[str]) -> bool:
    return is_run(places := places_in(cells)) and places[0] in (0, 1)


def _is_consensus(cells: Sequence[str], values: Array) -> bool:
    """Tell whether `cells` are IUPAC letters that name a likely base at nearly every position."""
    sets = np.array([IUPAC.find(cell.upper().replace("U", "T")) if len(cell) == 1 else -1 for cell in cells])
    named, best = np.where((sets[:, None] >> np.arange(4)) & 1, values, -np.inf).max(1), values.max(1)
    return bool(sets.min() >= 0 and np.mean(named < np.minimum(best, best / 2)) <= 0.2)
