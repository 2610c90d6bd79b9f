"""Lists of genes: one name a line, names in running text, or a table with a column of genes and perhaps of clusters."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from motifdask.core.errors import InputError
from motifdask.core.wording import counted, first_few
from motifdask.files.text import excerpt
from motifdask.formats import tabular
from motifdask.formats.genes.annotation import Annotation
from motifdask.formats.genes.names import Found, look_up
from motifdask.formats.regions.table.columns import cell_of
from motifdask.formats.regions.table.rows import Row
from motifdask.formats.tabular import key_of

_GENE = re.compile(
    r"x|ids?|names?|(.*(gene|symbol|ensembl|entrez|refseq|locus|orf|transcript|systematic|feature|target|accession)s?)"
    r"(stable|gene)?(ids?|names?|symbols?|tag|list|identifier)?(version)?"
)
CLUSTER = re.compile(
    r"(seurat|kmeans|leiden|louvain|gene)?(cluster|module)s?(id|name|label|number|no|colou?rs?)?|group|geneset|dataset"
)
_SAMPLE, _SEARCHED = 200, 40
"""The rows, from all over the file, and the columns among which the genes are looked for."""
_MEMBERS = 5
"""A column could be one of clusters if its values have this many rows each, on average."""


class GeneList(NamedTuple):
    """How a file lists its genes."""

    titles: Row  # empty if there is no header
    rows: list[Row]
    column: int
    cluster: int | None
    share: float  # of sampled names that the annotation knows
    notes: list[str]

    def label(self, index: int) -> str:
        """Name a column as --columns takes it."""
        return tabular.label_of(self.titles, index)

    def names(self, cluster: str = "") -> list[str]:
        """Give the names of one `cluster`, or all."""
        rows = (row for row in self.rows if not cluster or cell_of(row, self.cluster) == cluster)
        return [name for row in rows if (name := cell_of(row, self.column).lstrip("'")) not in ("", *tabular.NO_VALUE)]

    def clusters(self) -> Counter[str]:
        """Count the rows of each cluster. Those that have none count under the empty text."""
        found = (cell_of(row, self.cluster) for row in self.rows)
        return Counter("" if cell in tabular.NO_VALUE else cell for cell in found)


def parse_list(text: str, location: str, annotation: Annotation, stated: Mapping[str, str]) -> GeneList:
    """Find the genes in `text` by looking up its cells. `stated` may name the columns of gene and cluster."""
    lines = tabular.lines_of(text)
    filled = list(filter(tabular.is_row, lines))
    chosen = [*filled[:10], *filled[10 :: len(filled) // _SAMPLE + 1]]
    ways = {mark: [tabular.split_line(line, mark)[:_SEARCHED] for line in chosen] for mark in tabular.SEPARATORS}
    known = look_up(annotation, {cell for rows in ways.values() for row in rows for cell in row})
    separator = max(
        ways,
        key=lambda mark: (max(map(len, _genes_by_column(ways[mark], known)), default=0), _splits(ways[mark], mark)),
    )
    header = _header(lines, separator, ways[separator], known, stated)
    notes = [
        f"{excerpt(line)} above the genes was taken for a title"
        for line in lines[: max(header.line - 1, 0)]
        if tabular.is_row(line)
    ]
    body = tabular.body(
        lines, header, location, lambda row: bool(row) and not row[1:] and " " not in row[0], notes.append
    )
    titles, rows = header.columns, [row for _, row in body]
    if titles and max(map(len, rows), default=0) == len(titles) + 1:
        titles = ["", *titles]  # R gives its row names no title.
    sample = ways[separator][len(notes) + bool(titles and tabular.is_row(lines[header.line - 1])) :] or rows[:_SAMPLE]
    genes = _genes_by_column(sample, known) or [set()]
    width = max(map(len, [titles, *rows]))
    given = tabular.stated_columns(
        titles, width, {role: stated[role] for role in stated.keys() & {"gene", "cluster"}}, location
    )

    def share(k: int) -> float:
        cells = [cell for row in sample if (cell := cell_of(row, k)) not in ("", *tabular.NO_VALUE)]
        return sum(cell in known for cell in cells) / max(len(cells), 1)

    def merit(k: int) -> tuple[bool, bool, int, bool]:
        is_text = not all(cell_of(row, k).isdecimal() for row in sample)  # Entrez's numbers, or those of the rows.
        is_titled = _GENE.fullmatch(key_of(cell_of(titles, k))) is not None
        return (
            share(k) > 0.5 and 2 * len(genes[k]) > max(map(len, genes)),
            is_text or is_titled,
            len(genes[k]),
            is_titled,
        )

    column = given.get("gene") or (0 if "gene" in given else max(range(len(genes)), key=merit))
    cluster = given.get("cluster", next((k for k, one in enumerate(titles) if CLUSTER.fullmatch(key_of(one))), None))
    table = GeneList(titles, rows, column, cluster, share(column), notes)
    rivals = [
        k
        for k in range(len(genes))
        if "gene" not in given
        and k not in (column, cluster)
        and share(k) > 0.5
        and merit(k)[1]
        and _differ(sample, known, column, k)
    ]
    if rivals and not titles:
        notes.append("each cell of a row was read as a gene (if wrong, give --columns gene=1)")
        return table._replace(rows=[[cell] for row in rows for cell in row], column=0)
    for k in rivals[:3]:
        notes.append(
            f"the genes in column {table.label(column)} were read (if wrong, give --columns gene={table.label(k)})"
        )
    if cluster is None and "cluster" not in given and (likely := _may_be_clusters(table, width)):
        notes.append(f"all rows are one list; for a dataset for each value of a column, give --columns {likely}")
    if nameless := len(rows) - len(table.names()):
        notes.append(f"{counted(nameless, 'row')} without a gene left out")
    if not table.names():
        raise InputError(f"{location}: the file lists no gene")
    return table


def _splits(rows: list[Row], separator: str) -> bool:
    """Tell whether most rows have several cells. Spaces count only if that finds more genes."""
    return separator != " " and 2 * sum(len(row) > 1 for row in rows) > len(rows)


def _genes_by_column(rows: list[Row], known: Mapping[str, list[Found]]) -> list[set[int]]:
    columns = ([cell_of(row, k) for row in rows] for k in range(max(map(len, rows), default=0)))
    return [{known[cell][0].gene for cell in cells if cell in known} for cells in columns]


def _differ(rows: list[Row], known: Mapping[str, list[Found]], one: int, other: int) -> bool:
    """Tell two columns of different genes from an identifier and a symbol of the same."""
    pairs = [[{hit.gene for hit in known.get(cell_of(row, k), ())} for k in (one, other)] for row in rows]
    apart = [not first & second for first, second in pairs if first and second]
    return 2 * sum(apart) > len(apart)


def _header(
    lines: list[str], separator: str, sample: list[Row], known: Mapping[str, list[Found]], stated: Mapping[str, str]
) -> tabular.Header:
    """Find the last line before the first known gene that has titles. Its columns are given as they are written."""
    header, width = tabular.Header(0, separator, []), max(map(len, sample), default=0)
    has_numbers = any(re.fullmatch(r"[-+\d.,eE]*\d", cell) for row in sample[-1:] for cell in row)
    wanted = {key_of(title) for title in stated.values() if not title.isdecimal()}
    for number, line in enumerate(lines[: tabular.TITLE_LINES], 1):
        cells = tabular.split_line(line, separator)
        keys, fits = list(map(key_of, cells)), len(cells) >= max(width - 1, 1 + (width > 2))
        titled = [bool(_GENE.fullmatch(key) or CLUSTER.fullmatch(key)) or key in wanted for key in keys]
        if tabular.is_row(line) and any(
            cell in known and not is_title for cell, is_title in zip(cells, titled, strict=True)
        ):
            is_header = not header.line and fits and width > 1 and any(titled)  # A sample may be named after a gene.
            return (
                tabular.Header(number, separator, cells) if is_header and not any(map(str.isdecimal, keys)) else header
            )
        is_wordy = (
            not header.line and tabular.is_row(line) and has_numbers and not any(key[:1].isdecimal() for key in keys)
        )
        if fits and (any(titled) or is_wordy) and not (header.line and number == header.line + 1 and width == 1):
            header = tabular.Header(number, separator, cells)
    return header


def _may_be_clusters(table: GeneList, width: int) -> str:
    counts = {k: len({cell_of(row, k) for row in table.rows}) for k in range(min(width, _SEARCHED))}
    likely = [k for k, count in counts.items() if 1 < count <= len(table.rows) / _MEMBERS and k != table.column]
    return first_few([f"cluster={table.label(k)}" for k in likely], 3).replace(", ", " or ")
