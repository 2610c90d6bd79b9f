"""The jobs of the command line as functions that return Polars frames. docs/api.md is the reference."""

from motifdask.api._discover import discover, select
from motifdask.api._export import export
from motifdask.api._run import run, status
from motifdask.api._simulate import simulate
from motifdask.api._tables import query, table
from motifdask.api._vote import vote
from motifdask.core.errors import ClusterError, InputError, MotifdaskError, OptionError, QueryError, StoreError

__all__ = [
    "ClusterError",
    "InputError",
    "MotifdaskError",
    "OptionError",
    "QueryError",
    "StoreError",
    "discover",
    "export",
    "query",
    "run",
    "select",
    "simulate",
    "status",
    "table",
    "vote",
]
