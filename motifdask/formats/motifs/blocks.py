"""Finding matrices among lines of text."""

import re

from motifdask.core.errors import InputError
from motifdask.core.limits import MAX_WIDTH
from motifdask.files.text import excerpt
from motifdask.formats.motifs.cells import bad_row, base_of, bases_in, cells, is_numeric, is_row, is_ruler, stated_order
from motifdask.formats.motifs.entries import HOPELESS, OddMatrixError, no_matrix, warn
from motifdask.formats.motifs.layout import Block, layouts
from motifdask.formats.motifs.strays import note_consensus
from motifdask.formats.tabular import lines_of

# A semicolon starts RSAT's comments, and also the rows of a European spreadsheet with an empty first cell.
_COMMENT = re.compile(r'[-=*_+|:,;"\s]*+$|"?#(?!ID ?=|N/A|[A-Z/0]+!)|%(?! ?[ACGTU]\b)|Ent=|sep=|```|//|;(?!(?:.*;){2})')
_TITLE = re.compile(">")


class _Finder:
    """Takes a file line by line."""

    def __init__(self) -> None:
        self.blocks: list[Block] = []
        self.block = Block()
        self.named = ""  # the block's title that starts with ">"
        self.gap = False  # the line before was blank or a comment
        self.above: list[str] = []  # the cells of the last line that may be the titles of columns
        self.order = "ACGT"  # or as a remark says, which holds until the next

    def take(self, line: str, place: str, is_title: bool) -> None:
        comment, rows = _COMMENT.match(line), self.block.rows
        row = [] if is_title else cells(line.lstrip("#%") if comment else line)
        numeric = is_row(row, under_rows=bool(rows) and not self.gap, titled=bool(self.block.head))
        if comment and numeric and rows and len(row) == len(rows[0]) and not self.gap:
            return warn(f"{place}: a row with {line[0]!r} in front was left out")
        if comment:
            self.order = stated_order(line) or bases_in(row) or self.order
            self.above = row if is_ruler(row) or (len(row) > 4 and bases_in(row)) else self.above
        elif numeric:
            self._row(row, place)
        else:
            self._text(line, list(filter(None, row)), place)
        self.gap = bool(comment)

    def close(self) -> None:
        block, last = self.block, self.blocks[-1] if self.blocks else Block()
        if not (block.rows or block.fault or bases_in(block.head)):
            return
        goes_on = not block.titles and block.head and last.head and is_ruler(last.head + block.head)
        if goes_on and len(last.rows) == len(block.rows):  # R prints a wide matrix in parts.
            last.head += block.head
            last.rows = [a + b[1:] for a, b in zip(last.rows, block.rows, strict=True)]
        else:
            self.blocks.append(block)
        self.block, self.named, self.above = Block(), "", []

    def _text(self, line: str, row: list[str], place: str) -> None:
        if self.block.head and not (self.block.rows or self.block.titles or bases_in(row)):
            self.order, self.block = bases_in(self.block.head), Block()  # One header may serve all that follow.
        self.close()
        if bases_in(row) and not re.search(r"(?i)\b(?:rows|columns|order)\b", line):
            self.block.head, self.block.place = row, place
            return
        self.order = (order := stated_order(line)) or self.order
        self.above = [] if order or ":" in line or any(map(is_numeric, row)) else row
        if line.startswith(">"):
            if self.named:
                self.block.fault = InputError(f"{place}: the motif above, {excerpt(self.named)}, has no matrix")
                self.close()
            note_consensus("\n".join(self.block.titles), f"{place}, and above")
            self.named = line
        if not (line.startswith(";") or is_ruler(row)):
            self.block.titles.append(line)

    def _row(self, row: list[str], place: str) -> None:
        block, first = self.block, self.block.rows[0] if self.block.rows else []
        alone = len(block.rows) == 1 and (base_of(row[0]) or len(row) != len(first)) and not bases_in(block.head)
        if alone and is_ruler(first):
            block.head, block.rows, block.places = first, [], []
        elif first and self._is_next(row):
            self.close()
        if not (block := self.block).rows:
            block.order, block.place = self.order, block.place or place
            labelled = len(row) == 5 or not is_numeric(row[0]) or bool(bases_in(self.above))  # Labels need no title.
            fits = len(self.above) > 3 and len(row) - len(self.above) in (0, labelled)
            block.head = block.head or (self.above if fits or is_ruler(self.above) else [])
        elif len(row) != len(first) and not block.fault:
            block.fault = bad_row(f"{place}: the row does not fit the {len(first)} cells above it", row)
        block.rows.append(row)
        block.places.append(place)
        if max(len(row), len(block.rows)) > HOPELESS and not block.fault:
            beyond = block.places[: MAX_WIDTH + 1][-1]
            block.fault = OddMatrixError(f"{beyond}: the motif is wider than the limit of {MAX_WIDTH}")
        if block.fault and len(block.rows) > HOPELESS:
            raise block.fault

    def _is_next(self, row: list[str]) -> bool:
        """Tell whether `row` starts another matrix: after a row for each base, or a gap where there is no title."""
        block, is_head = self.block, len(row[0]) > 1 and row[0].isalpha() and is_ruler(row)
        if is_head or is_numeric(block.rows[0][0]) or bases_in(block.head):
            return is_head or (self.gap and not (self.named or bases_in(block.head)))
        # Four letters before four numbers may be the start of a consensus, as in ENCODE's files.
        complete = 3 < len(block.rows) < 9 and block.row_bases and (base_of(row[0]) or is_numeric(row[0]))
        return bool(complete) and not (len(row) == 5 and (self.named or True in layouts(block)))


def find_blocks(text: str, origin: str, first: int, title: re.Pattern[str] = _TITLE) -> list[Block]:
    """Cut `text`, from line `first`, into matrices. What is nearly a row is one, unless it starts as a `title`."""
    finder = _Finder()
    for number, line in enumerate(map(str.strip, lines_of(text)), first):
        finder.take(line.rstrip(",;|"), f"{origin}, line {number}", title.match(line) is not None)
    finder.close()
    if finder.named:
        end = f"{origin}, line {first + text.rstrip().count(chr(10))}"
        finder.blocks.append(Block(fault=no_matrix(end, finder.named, is_last=True)))
    elif finder.blocks or title is not _TITLE:
        note_consensus("\n".join(finder.block.titles), f"{origin}, at the end")
    return finder.blocks
