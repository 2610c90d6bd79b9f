"""Group the motifs of a run or a library, into the tables `families` and `family_members`."""

import logging
from collections.abc import Sequence

import numpy as np
import polars as pl

from motifdask.analyses.stored import analysed, motifs_with_strands, runner_for, store
from motifdask.cluster.runner import Runner
from motifdask.core.arrays import Array
from motifdask.core.errors import InputError
from motifdask.core.matrices import consensus, pattern
from motifdask.core.motif import Motif
from motifdask.core.options.analyses import FamiliesOptions
from motifdask.core.options.cluster import ClusterSettings
from motifdask.methods.compare.families import Family, group_families
from motifdask.methods.compare.known import Library
from motifdask.methods.compare.likeness import SAME_MOTIF, best_alignment
from motifdask.queries.motifs import LIKE, MOTIF
from motifdask.steps.motif_input import load_motifs
from motifdask.store import schemas
from motifdask.store.folder import RunFolder
from motifdask.store.rows import to_frame
from motifdask.store.writer import Writer

_log = logging.getLogger("motifdask")
_SECONDS = 2e-4
"""For each motif, of the work that workers can share."""
_NAMING_SECONDS = 1.5e-5
"""For each family and known motif."""
_NAMED_AT_ONCE = 100
_MATCHES = 10
_CHANCE_WEIGHT = 1e-6
"""A motif that is not significant shapes the average only of a family that has no other."""

_COUNTS = pl.col("significant").fill_null(True)


def group_run(folder: RunFolder, options: FamiliesOptions, cluster: ClusterSettings) -> None:
    """Group all motifs of a run, and store the two tables."""
    with analysed(folder) as writer:
        # A library that was sought in every dataset is grouped once.
        motifs = motifs_with_strands(writer).with_columns(kind=pl.struct("matrix", "strands").hash())
        rows = motifs.select(*MOTIF, "kind", "name", "significant", "site_count", "log10_p", "strands", "rna").collect()
        if rows.is_empty():
            raise InputError(f"{folder.location}: the run reported no motif, so there is nothing to group")
        rows = rows.join(_known_names(writer), on=MOTIF, how="left", maintain_order="left")
        kinds = motifs.select("kind", "strands", "matrix").unique("kind").collect(engine="streaming")
        store(writer, _tables(rows, kinds, options, cluster))
    if not rows.select(_COUNTS.any()).item():
        _log.warning("No motif of the run is significant: these families could well be chance.")
    if rows["dataset"].n_unique() == 1:
        _log.info("The run has one dataset, so these families only show which of its motifs are alike.")


def group_library(
    motifs: Sequence[Motif], options: FamiliesOptions, cluster: ClusterSettings
) -> dict[str, pl.DataFrame]:
    """Give the two tables for motifs of no dataset. A motif's `rank` is its place among them."""
    given = [
        {"rank": rank, "name": one.name, "site_count": one.sites and round(one.sites), "matrix": one.probabilities}
        | {"strands": one.strands, "rna": one.rna}
        for rank, one in enumerate(motifs, 1)
    ]
    names = pl.Series([one.description or one.name for one in motifs], dtype=pl.String)
    rows = to_frame("motifs", given).with_columns(kind="rank", known_name=names, e_value=0.0)
    return _tables(rows, rows.select("kind", "strands", "matrix"), options, cluster)


def _known_names(writer: Writer) -> pl.DataFrame:
    """Give what each motif is known as: its name in the library that it came from, or else its best match."""
    own = pl.coalesce(pl.col("description").replace("", None), "name")
    followers = [params for params, one in enumerate(writer.manifest.parameters) if one.parent is not None]
    from_library = pl.col("method").is_in(["scan", "enrich"]) & ~pl.col("params").is_in(followers)
    given = writer.read("motifs").filter(from_library).select(*MOTIF, known_name=own, e_value=0.0)
    matched = writer.read("matches").filter(pl.col("match_rank") == 1, pl.col("e_value") <= LIKE)
    return pl.concat([given, matched.select(*MOTIF, "known_name", "e_value")]).unique(MOTIF, keep="first").collect()


def _tables(
    rows: pl.DataFrame, kinds: pl.DataFrame, options: FamiliesOptions, cluster: ClusterSettings
) -> dict[str, pl.DataFrame]:
    """Group `rows`, one for each motif, whose matrices stand once in `kinds`."""
    known = load_motifs(options.known) if options.known else []
    # The strongest member comes first, and gives its family the strand.
    strongest = rows.sort("log10_p", nulls_last=True, maintain_order=True).group_by("kind", maintain_order=True)
    weights = strongest.agg(weight=pl.when(_COUNTS.any()).then(1.0).otherwise(_CHANCE_WEIGHT))
    kinds = weights.join(kinds, on="kind", maintain_order="left")
    families: list[Family] = []
    places = []
    with runner_for(cluster, len(kinds) * (_SECONDS + _NAMING_SECONDS * len(known) / 3)) as runner:
        for (strands,), some in kinds.group_by("strands", maintain_order=True):
            shares, matrices = some["weight"].to_numpy(), _arrays(some["matrix"])
            found = group_families(matrices, options.similarity, strands, weights=shares, spread=runner.map)
            listed = [(k, *member) for k, family in enumerate(found, len(families)) for member in family.members]
            placed = pl.DataFrame(listed, ["group", "index", "offset", "reverse", "similarity"], orient="row")
            places.append(placed.with_columns(kind=some["kind"].gather(placed["index"])))
            families += found
        matrices = [family.matrix for family in families]
        names = _library_names(matrices, known, runner) if known else None
    members = rows.join(pl.concat(places), on="kind", maintain_order="left")
    table = _family_rows(members, matrices, names)
    members = members.join(table.select("group", "family"), on="group", maintain_order="left").with_columns(
        pl.col("similarity").round(6), strand=pl.when("reverse").then(pl.lit("-")).otherwise(pl.lit("+"))
    )
    made = {"families": table, "family_members": members}
    return {name: schemas.conform(name, frame.lazy()).collect() for name, frame in made.items()}


def _arrays(column: pl.Series) -> list[Array]:
    return np.split(column.explode(empty_as_null=False).to_numpy(), column.list.len().cum_sum().to_numpy()[:-1])


def _family_rows(members: pl.DataFrame, matrices: Sequence[Array], names: list[str | None] | None) -> pl.DataFrame:
    """Describe each `group`, and number them from the most widespread. Without `names`, the members give theirs."""
    shapes = [
        {"consensus": consensus(matrix), "pattern": pattern(matrix), "width": len(matrix), "matrix": matrix}
        for matrix in matrices
    ]
    named = pl.col("known_name").sort_by(
        "e_value", -pl.col("similarity").round(6), maintain_order=True, nulls_last=True
    )
    totals = members.group_by("group").agg(
        significant=pl.col("significant").max(),
        member_count=pl.len(),
        dataset_count=pl.col("dataset").filter(_COUNTS, pl.col("site_count") > 0).drop_nulls().n_unique(),
        site_count=pl.col("site_count").sum(),
        known_name=named.first(),
        strands=pl.col("strands").first(),
        rna=pl.col("rna").all(ignore_nulls=False),
    )
    table = totals.sort("group").hstack(to_frame("families", shapes).select(*shapes[0]))
    if names is not None:
        table = table.with_columns(known_name=pl.Series(names, dtype=pl.String))
    table = table.sort("dataset_count", "member_count", descending=True, maintain_order=True).with_row_index(
        "family", 1
    )
    return table.with_columns(name=pl.format("family_{}", "family"))


def _library_names(matrices: Sequence[Array], known: Sequence[Motif], runner: Runner) -> list[str | None]:
    size = max(_NAMED_AT_ONCE, len(matrices) // (20 * runner.workers))
    batches = [(matrices[start : start + size], known) for start in range(0, len(matrices), size)]
    return [name for names in runner.map(_best_names, batches) for name in names]


def _best_names(batch: tuple[Sequence[Array], Sequence[Motif]]) -> list[str | None]:
    """Of the significant matches take the one most like the whole matrix: a small p-value needs only a part."""
    matrices, known = batch
    library, names = Library(known), list[str | None]()
    for matrix in matrices:
        matches = library.best_matches(Motif("", matrix), _MATCHES)
        like = [known[match.target] for match in matches if match.p_value * len(known) <= LIKE]
        scores = [best_alignment(matrix, motif.probabilities).similarity for motif in like]
        best = like[int(np.argmax(scores))] if max(scores, default=0) >= SAME_MOTIF else None
        names.append(None if best is None else best.description or best.name)
    return names
