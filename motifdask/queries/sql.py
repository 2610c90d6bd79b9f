"""The user's SQL over the tables of a run."""

import contextlib
import difflib
import re
import textwrap
from collections.abc import Iterable

import polars as pl

from motifdask.core.errors import QueryError
from motifdask.core.wording import counted
from motifdask.store.reader import Reader

_LITERALS = re.compile(r"'[^']*'|--.*|/\*[\s\S]*?\*/")
_CHANGES = ("alter", "create", "delete", "drop", "insert", "truncate", "update")


def run_sql(reader: Reader, sql: str) -> pl.DataFrame:
    """Answer one statement of Polars SQL. The name of a table stands for all of it."""
    if sql.strip().lower() in reader.names():
        return reader.table(sql.strip().lower()).collect()
    words = re.findall(r"\w+", _LITERALS.sub(" ", sql).lower())
    if words and words[0] in _CHANGES:
        raise QueryError(f"a query only reads a run, so {words[0].upper()} cannot be used")
    mentioned = set(re.findall(r"\w+", sql.lower()))
    named = [name for name in reader.names() if name in mentioned or words[:1] == ["show"]]
    tables = {name: reader.table(name) for name in named}
    try:
        return _planned(sql, tables, reader).collect()
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError, UnicodeError) as error:
        cause = _cause(str(error), sql, words, reader.names())
        raise QueryError(f"{cause}\n\n{describe(reader, named) if named else overview(reader)}") from None


def _planned(sql: str, tables: dict[str, pl.LazyFrame], reader: Reader) -> pl.LazyFrame:
    """In a join with `sites` or `matches`, a bare `q_value` is theirs. That of `motifs` must be asked for by name."""
    if "motifs" in tables and tables.keys() & {"sites", "matches"}:
        with contextlib.suppress(pl.exceptions.PolarsError):
            plan = pl.SQLContext(tables | {"motifs": reader.stored("motifs")}).execute(sql)
            plan.collect_schema()
            return plan
    return pl.SQLContext(tables).execute(sql)


def overview(reader: Reader) -> str:
    """List the tables that have rows with their sizes and columns, and the names of the empty ones."""
    sizes = {name: reader.stored(name).select(pl.len()).collect().item() for name in reader.names()}
    lines = [
        _listed(f"{name} ({counted(size, 'row')})", _columns(reader, name)) for name, size in sizes.items() if size
    ]
    empty = [name for name, size in sizes.items() if not size]
    if empty:
        lines.append(_listed("Empty in this run (DESCRIBE name lists the columns)", empty))
    return "\n".join(lines)


def describe(reader: Reader, tables: list[str]) -> str:
    """List the columns of `tables`, and the names of the others."""
    others = [name for name in reader.names() if name not in tables]
    lines = [_listed(name, _columns(reader, name)) for name in tables]
    if others:
        lines.append(_listed("Other tables", others))
    return "\n".join(lines)


def catalogue(reader: Reader) -> pl.DataFrame:
    """Give one row for each column of each table."""
    schemas = {name: reader.schema(name) for name in reader.names()}
    rows = [(name, column, str(kind)) for name, schema in schemas.items() for column, kind in schema.items()]
    return pl.DataFrame(rows, ["table", "column", "type"], orient="row")


def _columns(reader: Reader, table: str) -> list[str]:
    """Spell each column as a query must. A label can be any text."""
    names = reader.schema(table).names()
    shown = (name if name.isprintable() else repr(name)[1:-1] for name in names)
    return [name if name.isidentifier() else '"' + name.replace('"', '""') + '"' for name in shown]


def _listed(title: str, items: Iterable[str]) -> str:
    return textwrap.fill(f"{title}: {', '.join(items)}", 100, subsequent_indent="    ", break_long_words=False)


def _cause(message: str, sql: str, words: list[str], tables: list[str]) -> str:
    """Reword the errors that people meet most. Polars' message goes on with its query plan."""
    first = message.strip().partition("\n")[0]
    if not words:
        return "the query is empty"
    if words.count("end") > words.count("case"):
        return "`end` is a keyword of SQL. The second coordinate is called `stop`."
    if table := re.match(r"relation '(.*)' was not found", first):
        close = difflib.get_close_matches(table[1].lower(), tables, 1)
        return f"there is no table {table[1]!r}." + (f" Did you mean {close[0]!r}?" if close else "")
    if column := re.match(r'unable to find column "(.*?)"; valid', first):
        if f'"{column[1]}"' in sql:
            return f"there is no column {column[1]!r}. If it is meant as text, put it in single quotes."
        close = re.findall(r'Did you mean "(.*)"\?', message)
        return f"there is no column {column[1]!r}." + (f" Did you mean {close[0]!r}?" if close else "")
    return first
