"""The known motifs that families are like. Each function gives `group` and `known_name`, the best name first."""

from collections.abc import Iterable, Sequence

import numpy as np
import polars as pl

from motifdask.cluster.runner import Runner
from motifdask.core.arrays import Array
from motifdask.core.motif import Motif
from motifdask.methods.compare.known import Library
from motifdask.methods.compare.likeness import SAME_MOTIF, best_alignment
from motifdask.queries.motifs import LIKE, MOTIF

_NAMED_AT_ONCE = 100
_MATCHES = 10
"""Known motifs that are laid on each family. More take time, and seldom fit better."""


def member_names(families: Sequence[Motif], members: pl.DataFrame, matches: pl.LazyFrame) -> pl.DataFrame:
    """Take the names of members that came from a library, and then those of the members' rows in `matches`."""
    given = members.drop_nulls("known_name").sort(
        "log10_p", -pl.col("similarity").round(6), nulls_last=True, maintain_order=True
    )
    candidates = (
        matches.filter(pl.col("e_value") <= LIKE)
        .join(members.lazy().select(*MOTIF, "group"), on=MOTIF)
        .sort("e_value", *MOTIF, "match_rank")
        .unique(["group", "known"], keep="first", maintain_order=True)
        .group_by("group")
        .agg(pl.col("known_name", "known_matrix").head(_MATCHES))
    )
    matched = {
        group: _most_like(families[group], zip(names, map(np.array, known), strict=True))
        for group, names, known in candidates.collect().iter_rows()
    }
    return pl.concat([given.select("group", "known_name"), _frame(matched.items())])


def library_names(families: Sequence[Motif], known: Sequence[Motif], runner: Runner) -> pl.DataFrame:
    """Look for each of `families` among the `known` motifs."""
    size = max(_NAMED_AT_ONCE, len(families) // (20 * runner.workers))
    batches = [(families[start : start + size], known) for start in range(0, len(families), size)]
    return _frame(enumerate(names for batch in runner.map(_batch_names, batches) for names in batch))


def _batch_names(batch: tuple[Sequence[Motif], Sequence[Motif]]) -> list[list[str]]:
    families, known = batch
    library, names = Library(known), []
    for family in families:
        matches = library.best_matches(family, _MATCHES)
        like = [known[match.target] for match in matches if match.p_value * len(known) <= LIKE]
        names.append(_most_like(family, ((one.description or one.name, one.probabilities) for one in like)))
    return names


def _most_like(family: Motif, matches: Iterable[tuple[str, Array]]) -> list[str]:
    """Of significant `matches` keep those that are like the whole matrix: a small p-value needs only a part."""
    matrix, strands = family.probabilities, family.strands
    scored = [(name, round(best_alignment(matrix, known, strands).similarity, 6)) for name, known in matches]
    return [name for name, score in sorted(scored, key=lambda one: -one[1]) if score >= SAME_MOTIF]


def _frame(named: Iterable[tuple[int, list[str]]]) -> pl.DataFrame:
    rows = [(group, name) for group, names in named for name in names]
    return pl.DataFrame(rows, {"group": pl.Int64, "known_name": pl.String}, orient="row")
