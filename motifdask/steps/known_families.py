"""The families of the factors in a library. Only JASPAR tells them."""

import contextlib
import functools
from collections import defaultdict
from collections.abc import Mapping

from motifdask.core.options.base import JASPAR

_QUERY = """
    SELECT base_id || '.' || version, tag, TRIM(val) FROM matrix JOIN matrix_annotation USING (id)
    WHERE tag IN ('family', 'class') AND TRIM(val) != '' ORDER BY matrix_annotation.rowid
"""


def known_families(library: str | None) -> Mapping[str, str]:
    """Give the family of each motif of `library` that has one, by its identifier."""
    return _of_jaspar() if library in JASPAR else {}


@functools.cache
def _of_jaspar() -> dict[str, str]:
    """Take the family, or else the class. Those of a dimer are joined by "::", as its factors are."""
    try:
        from pyjaspar import jaspardb
    except ImportError:  # A run that was made with JASPAR is being analysed on a machine without it.
        return {}
    tags: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    with contextlib.closing(jaspardb().conn) as database:
        for identifier, tag, value in database.execute(_QUERY):
            tags[identifier][tag].append(value)
    return {identifier: "::".join(dict.fromkeys(one["family"] or one["class"])) for identifier, one in tags.items()}
