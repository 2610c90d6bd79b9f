"""Finding matrices among lines of text, for the dialects that are a title and a block of numbers."""

import re

from motifdask.core.errors import InputError
from motifdask.core.limits import MAX_WIDTH
from motifdask.files.text import excerpt
from motifdask.formats.motifs.entries import OddMatrixError
from motifdask.formats.motifs.layout import Block, counts_up, unnumbered, untangled
from motifdask.formats.motifs.matrix import bad_row, base_order, cells, is_numeric, numbers
from motifdask.formats.motifs.strays import note_consensus

_LETTER = "[ACGTURYSWKMBDHVNacgturyswkmbdhvn]"
_LABELLED = re.compile(rf'"?({_LETTER})"?(?=[\s:|\[=,;])[\s:|\[=,;]*+([^\]]*)\]?[\s,;]*')
_R_ROW = re.compile(r"^\[(\d+),\]")
_BRACKETED = re.compile(r"(?:array\()?\[[\[ ]*+([^\[\]]*)\]++\)?")
_COLUMN_BASE = re.compile(
    r"(?:(?:prob|freq|count|p|f|n)[._(]?)?([ACGTU])(?:\)|[._][a-z]+|denine|ytosine|uanine|hymine|racil)?", re.IGNORECASE
)
_INCLUSIVE_ID = re.compile(r"#ID ?= ?(\S+)")
_COLUMN_NUMBER = re.compile(r"\D{0,12}(\d{1,3})\]?", re.ASCII)
_COMMENTS = ("#", "Ent=", "sep=", "```", "//", "%")
_HOPELESS = 1000
"""Reading stops at a matrix of so many rows, or after so many faults in a row: this is no file of motifs."""


class _Finder:
    """Takes a file line by line."""

    def __init__(self) -> None:
        self.blocks: list[Block] = []
        self.block = Block()
        self.named = False  # the block has a title that starts with ">"
        self.gap = False  # the line before was blank or a comment
        self.commented = ""  # the bases that head the columns in a comment, which holds until the next
        self.faults = 0  # since the last good block

    def take(self, line: str, place: str) -> None:
        if line.startswith(">"):
            self._title(line, place)
            return
        labelled = _LABELLED.fullmatch(line)
        inside = labelled[2] if labelled else _R_ROW.sub(r"\1", line)
        words = cells(listed[1] if (listed := _BRACKETED.fullmatch(inside)) else inside)
        if len(words) in (5, 6) and not labelled and re.fullmatch(_LETTER, words[-1]) and numbers(words[:-1]):
            words.pop()  # the position's consensus
        if (row := numbers(words)) is not None and (len(row) > 1 or labelled):
            self._row(row, labelled[1] if labelled else "", place)
        elif bases := _column_bases(words := cells(line)):
            self._columns(bases, place)
        elif _numbers_columns(line.split() if line.startswith("[,") else words):
            self.close()
        elif _is_damaged_row(words, under_rows=bool(self.block.rows) and not self.gap):
            self._fail(bad_row(place, line))
        else:
            self.close()
            if not line.startswith(";"):
                self.block.titles.append(line)

    def comment(self, line: str) -> None:
        """Heed what a comment says of the next matrix: the order of its columns, or MotifSampler's name for it."""
        if identifier := _INCLUSIVE_ID.fullmatch(line):
            self.close()
            self.block.titles.append(identifier[1])
        elif line.startswith(("#", ";")) and (bases := _column_bases(cells(line.lstrip("#; ")))):
            self.commented = bases
        self.gap = True

    def close(self) -> None:
        if self.block.rows or self.block.column_order or self.block.fault:
            self.faults = self.faults + 1 if self.block.fault else 0
            if self.block.fault and self.faults > _HOPELESS:
                raise self.blocks[-_HOPELESS].fault or self.block.fault
            self.blocks.append(self.block)
            self.block, self.named = Block(), False

    def unfinished(self) -> str:
        """Quote the title that still waits for its matrix."""
        return excerpt(next(title for title in self.block.titles if title.startswith(">")))

    def _columns(self, bases: str, place: str) -> None:
        self.close()
        self.block.column_order, self.block.place, self.block.rna = base_order(bases), place, "U" in bases

    def _title(self, line: str, place: str) -> None:
        self.close()
        if self.named:
            self._fail(InputError(f"{place}: the motif above, {self.unfinished()}, has no matrix"))
            self.close()
        note_consensus("\n".join(self.block.titles), f"{place}, and above")
        self.block.titles.append(line)
        self.named = True

    def _row(self, row: list[float], letter: str, place: str) -> None:
        block = self.block
        may_go_on = letter and len(row) == 4 and block.rows and len(block.rows[0]) == 4 and (self.named or not self.gap)
        # Blank lines part matrices that have no titles; under a title they are only spacing.
        titled = self.named or block.row_bases or block.column_order
        if (len(block.row_bases) >= 4 and not may_go_on and not block.fault) or (self.gap and not titled):
            self.close()
            block = self.block
        if self.commented and not block.rows and not block.column_order:
            block.usual_order, block.rna = base_order(self.commented), "U" in self.commented
        if block.rows and (len(row) != len(block.rows[0]) or bool(letter) != bool(block.row_bases)):
            labelled = letter or (len(row) == len(block.rows[0]) + 1 and row[0] in (0, 1))
            if labelled and len(block.rows) == 1 and not block.fault and counts_up(block.rows[0]):
                block.rows.clear()
            else:
                self._fail(InputError(f"{place}: this row of {len(row)} numbers does not fit the rows above it"))
        if max(len(row), len(block.rows)) > MAX_WIDTH + 1:
            self._fail(OddMatrixError(f"{place}: the motif is wider than the limit of {MAX_WIDTH}"))
        block.place = block.place or place
        block.rows.append(row)
        if letter:
            block.row_bases.append(letter)
            block.rna = block.rna or letter in "Uu"

    def _fail(self, fault: InputError) -> None:
        self.block.fault = self.block.fault or fault
        self.block.rows.append([])
        if len(self.block.rows) > _HOPELESS:
            raise self.block.fault


def find_blocks(text: str, origin: str, first: int) -> list[Block]:
    """Cut `text`, from line `first`, into matrices. A line that is nearly a row of one is a fault, never a title."""
    finder = _Finder()
    for number, raw in enumerate(text.split("\n"), first):
        line = raw.strip().rstrip(",;")
        # A semicolon starts RSAT's comments, and also the rows of a European spreadsheet with an empty first cell.
        if not line.strip("-=*_+|: \t") or line.startswith(_COMMENTS) or (line[0] == ";" and line.count(";") < 3):
            finder.comment(line)
        else:
            finder.take(line, f"{origin}, line {number}")
            finder.gap = False
    finder.close()
    if finder.named:
        cause = f"has no matrix, down to line {first + text.rstrip().count(chr(10))}"
        raise InputError(f"{origin}: the last motif, {finder.unfinished()}, {cause}; is the file cut short?")
    if finder.blocks:
        note_consensus("\n".join(finder.block.titles), f"{origin}, at the end")
    return untangled(list(map(unnumbered, finder.blocks)))


def _column_bases(words: list[str]) -> str:
    """Give the bases in a header such as `Pos A C G T` or `pA pC pG pT consensus`, or else nothing."""
    if 4 <= len(words) <= 6:
        bases = "".join(found[1].upper() if (found := _COLUMN_BASE.fullmatch(word)) else " " for word in words)
        return next((four for four in (bases[-4:], bases[-5:-1]) if base_order(four)), "")
    return ""


def _numbers_columns(words: list[str]) -> bool:
    """Tell a header such as `base 1 2 3`, `V1 V2 V3` or `[,1] [,2] [,3]`."""
    found = [_COLUMN_NUMBER.fullmatch(word) for word in words[: 2 * MAX_WIDTH]]
    return any(
        len(words) > 2 and all(some) and counts_up([int(one[1]) for one in some if one]) for some in (found, found[1:])
    )


def _is_damaged_row(words: list[str], *, under_rows: bool) -> bool:
    if len(words) == 3 and re.fullmatch("[ACGT.]{4,}", words[1]):
        return False  # Seed-and-Wobble's title: a rank, a seed and its score.
    numeric = sum(map(is_numeric, words[:200]))
    return (numeric >= 2 and 2 * numeric >= len(words[:200])) or (under_rows and numeric == len(words) == 1)
