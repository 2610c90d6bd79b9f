"""Which region of a row is read, where it has several: a peak and its gene, or one peak in two assemblies."""

from collections.abc import Mapping

from motifdask.formats.regions.table import cells
from motifdask.formats.regions.table.columns import cell_of, is_untitled, spans
from motifdask.formats.regions.table.header import OF_GENE, named, without_affix
from motifdask.formats.regions.table.lines import Table
from motifdask.formats.regions.table.rows import GFF, SEARCHED, Where, columns_at, mostly
from motifdask.formats.tabular import key_of

_ROLES = ("contig", "start", "end")


def with_region(table: Table, stated: Mapping[str, int | None]) -> Table:
    """Settle on the region that is `stated`, or else on the first that is not a gene's."""
    others = other_regions(table) if table.header else []
    where = min([table.where, *others], key=lambda where: _is_second(table, where))
    if (region := stated.get("region")) is not None:
        where = region
    elif stated.keys() & set(_ROLES):
        given = zip(map(stated.get, _ROLES), where if isinstance(where, tuple) else (where,) * 3, strict=True)
        contig, start, stop = (usual if index is None else index for index, usual in given)
        where = (contig, start, stop)
    padding = [""] * (max(columns_at(where)) + 1 - len(table.header)) if table.header else []
    return table._replace(where=where, header=without_affix(table.header + padding, where))


def other_regions(table: Table) -> list[Where]:
    """Give the regions that rows have besides the one that is read, and that differ from it."""
    titled = named(list(map(key_of, table.titles)), columns_at(table.where)[0])
    found: list[Where] = [where for where in titled if "thick" not in key_of(table.titles[where[1]])]
    for k in range(min(max(map(len, table.sample), default=0), SEARCHED)):
        found += [k] if k not in columns_at(table.where) and mostly(table.sample, k) else []
        if k > max(columns_at(table.where)) and is_untitled(table, k + 1) and (where := _untitled_at(table, k)):
            found.append(where)
    own = {id(row): (start, stop) for row, start, stop in spans(table)}

    def differs(where: Where) -> bool:
        other = spans(table._replace(where=where))
        return any(own.get(id(row)) not in [(start + k, stop) for k in (-1, 0, 1)] for row, start, stop in other)

    return [where for where in found if where != table.where and differs(where)]


def remedy(table: Table, where: Where) -> str:
    """Give the option that chooses the region at `where`."""
    roles = zip(_ROLES if isinstance(where, tuple) else ["region"], columns_at(where), strict=True)
    return "--columns " + ",".join(f"{role}={table.label(index)}" for role, index in roles)


def joined_at(table: Table, first: int, own: int = 3) -> int | None:
    """Find a second region in each row, as BEDPE has and bedtools intersect, closest and window write.

    The first has its contig at `first`, and at least `own` columns.
    """
    indices = range(first + own, min(min(map(len, table.sample), default=0) - 2, SEARCHED))
    return next((index for index in indices if _untitled_at(table, index)), None)


def _untitled_at(table: Table, index: int) -> Where | None:
    """Recognise columns that go on like BED or GFF from `index`, with contigs that the rows' own regions have too."""
    contigs = {cell_of(row, columns_at(table.where)[0]) for row in table.sample}
    rows = [row for row in table.sample if cell_of(row, index) not in (".", "none")]
    if not all(cell_of(row, index) in contigs or cell_of(row, index).startswith("chr") for row in rows):
        return None
    is_gff = all(cells.real(cell) is None for row in rows for cell in row[index + 1 : index + 3])
    where = (index, index + GFF[1], index + GFF[2]) if is_gff else (index, index + 1, index + 2)
    found = spans(table._replace(sample=rows, where=where))
    return where if len(found) == len(rows) > 0 and all(0 <= start <= stop > 0 for _, start, stop in found) else None


def _is_second(table: Table, where: Where) -> bool:
    """Recognise a gene's region, and R's row names, to which it adds digits where they repeat."""
    title = cell_of(table.header, columns_at(where)[-1])
    return OF_GENE.search(title) is not None or (where == 0 and not title)
