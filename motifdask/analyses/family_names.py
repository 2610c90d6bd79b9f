"""The names of families: those of the member that is most like the average, so that no matrix has two.

Each function gives `group`, `known_name` and `known_family`, the best name first.
"""

from collections.abc import Sequence

import numpy as np
import polars as pl

from motifdask.cluster.runner import Runner
from motifdask.core.motif import Motif
from motifdask.methods.compare.known import Library
from motifdask.methods.compare.naming import judged_matches
from motifdask.queries.families import NAMES
from motifdask.queries.motifs import MOTIF
from motifdask.steps.jaspar import known_families
from motifdask.steps.motif_input import load_motifs

_NAMED_AT_ONCE = 100
_COLUMNS = {"group": pl.Int64, "known_name": pl.String, "known_family": pl.String}


def member_names(members: pl.DataFrame, matches: pl.LazyFrame) -> pl.DataFrame:
    """Take the names that are stored in `matches`, and then those of the members that came from a library."""
    compared = members.join(matches.select(MOTIF).collect(), on=MOTIF, how="semi", maintain_order="left")
    typical = _typical(compared).lazy().select(*MOTIF, "group")
    matched = matches.filter("is_like").join(typical, on=MOTIF).sort("group", "match_rank")
    given = members.drop_nulls("known_name").sort(
        "log10_p", -pl.col("similarity").round(6), nulls_last=True, maintain_order=True
    )
    return pl.concat([matched.select(*_COLUMNS).collect(), given.select(*_COLUMNS)])


def library_names(members: pl.DataFrame, kinds: pl.DataFrame, library: str, runner: Runner) -> pl.DataFrame:
    """Look for each family in `library`. The matrices of `members` stand in `kinds`."""
    typical = _typical(members).join(kinds.select("kind", "matrix"), on="kind", maintain_order="left")
    motifs = [
        Motif("", np.array(matrix), sites, strands=strands)
        for matrix, sites, strands in typical.select("matrix", "matrix_sites", "strands").iter_rows()
    ]
    known, families = load_motifs(library), known_families(library)
    size = max(_NAMED_AT_ONCE, len(motifs) // (20 * runner.workers))
    batches = [(motifs[start : start + size], known) for start in range(0, len(motifs), size)]
    found = (targets for batch in runner.map(_like, batches) for targets in batch)
    rows = [
        (group, known[target].description or known[target].name, families.get(known[target].name))
        for group, targets in zip(typical["group"], found, strict=True)
        for target in targets
    ]
    return pl.DataFrame(rows, _COLUMNS, orient="row")


def _typical(members: pl.DataFrame) -> pl.DataFrame:
    """Choose one member of each family. Both of a pair are as like their average, and the stronger is taken."""
    order = [~pl.col("significant").fill_null(True), -pl.col("similarity").round(2), pl.col("log10_p")]
    return members.sort(order, nulls_last=True, maintain_order=True).unique("group", keep="first", maintain_order=True)


def _like(batch: tuple[Sequence[Motif], Sequence[Motif]]) -> list[list[int]]:
    motifs, known = batch
    library = Library(known)
    return [[one.match.target for one in judged_matches(library, motif, NAMES) if one.fit.is_like] for motif in motifs]
