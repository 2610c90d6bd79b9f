"""Known sites, from the way their file gives them onto the sequences of a run."""

import logging

import polars as pl

from motifdask.core.errors import InputError

_log = logging.getLogger("motifdask")
_BIN = 1024
_PLACED = ("dataset", "sequence", "start", "stop", "line")


def with_datasets(truth: pl.DataFrame, names: pl.Series, location: str) -> pl.DataFrame:
    """Match the datasets that `truth` names with the run's `names`, and leave out those that it lacks."""
    ours = names.unique().implode()
    if truth["position"].count():  # Tompa's dm01 is the answer for dm01r, dm01g and dm01m.
        absent = truth.filter(~pl.col("dataset").is_in(ours))
        twins = pl.concat(absent.with_columns(pl.col("dataset") + kind) for kind in "rgm")
        twins = twins.filter(pl.col("dataset").is_in(ours), ~pl.col("dataset").is_in(truth["dataset"].implode()))
        truth = pl.concat([truth.join(twins, on="line", how="anti"), twins]).sort("line", "dataset")
    elif not truth["dataset"].count() and truth["name"].is_in(ours).any():
        truth = truth.with_columns(dataset="name")
        if truth["dataset"].has_nulls():
            raise InputError(
                f"{location}, line {truth.filter(pl.col('name').is_null())['line'][0]}: no dataset is named"
            )
    kept = truth.filter(pl.col("dataset").is_null() | pl.col("dataset").is_in(ours))
    if len(kept) < len(truth):
        others = truth.filter(~pl.col("dataset").is_in(ours))["dataset"].unique(maintain_order=True)
        if kept.is_empty():
            raise InputError(
                f"{location}: none of its datasets is in the run. It has {others[0]!r}, the run {names[0]!r}."
            )
        _log.warning("%d dataset(s) of the truth, such as %r, are not in the run: left out.", len(others), others[0])
    return kept


def on_sequences(truth: pl.DataFrame, sequences: pl.LazyFrame, location: str) -> pl.DataFrame:
    """Give dataset, sequence, start, stop and line of each site. `sequences` has each sequence once."""
    places = sequences.drop("bases", "header").collect()
    if truth["position"].count():
        found = truth.drop("sequence").join(places, on=["dataset", "position"], how="left", maintain_order="left")
        _refuse(found, pl.col("length").is_null(), location, "{dataset} has no sequence number {position}")
        found = found.with_columns(pl.col("start", "stop") + pl.col("length"))
    elif truth["sequence"].is_in(places["chrom"].unique().implode()).any():
        return _from_genome(truth, places, location)
    elif truth["dataset"].count():
        found = truth.join(places, on=["dataset", "sequence"], how="left", maintain_order="left")
        _refuse(found, pl.col("length").is_null(), location, "the dataset {dataset!r} has no sequence {sequence!r}")
    else:
        owners = places.with_columns(shared=pl.col("sequence").is_duplicated()).unique("sequence")
        found = truth.drop("dataset").join(owners, on="sequence", how="left", maintain_order="left")
        _refuse(found, pl.col("length").is_null(), location, "the run has no sequence or contig {sequence!r}")
        cause = "several datasets have a sequence {sequence!r}. Name the dataset in a column, in BED the fourth"
        _refuse(found, pl.col("shared"), location, cause)
    outside = (pl.col("start") < 0) | (pl.col("stop") > pl.col("length"))
    _refuse(found, outside, location, "{start} to {stop} lies outside {sequence!r}, which has {length} bases")
    if found["text"].count():
        _compare_texts(found, sequences, location)
    return found.select(_PLACED)


def unplaced(truth: pl.DataFrame) -> pl.DataFrame:
    """Do as `on_sequences` for datasets that failed, whose sequences are not stored."""
    named = truth.with_columns(sequence=pl.coalesce("sequence", pl.col("position").cast(pl.String)))
    return named.with_columns(pl.col("start", "stop") - pl.col("start").min().over("dataset", "sequence")).select(
        _PLACED
    )


def _refuse(rows: pl.DataFrame, wrong: pl.Expr, location: str, cause: str) -> None:
    for row in rows.filter(wrong).head(1).iter_rows(named=True):
        raise InputError(f"{location}, line {row['line']}: {cause.format(**row)}")


def _compare_texts(sites: pl.DataFrame, sequences: pl.LazyFrame, location: str) -> None:
    """Warn of sites whose bases are not where they are said to be, on either strand."""
    rows = sites.lazy().join(sequences.select("dataset", "sequence", "bases"), on=["dataset", "sequence"])
    there = pl.col("bases").str.slice("start", pl.col("stop") - pl.col("start")).str.to_uppercase()
    opposite = there.str.reverse().str.replace_many(list("ACGT"), list("TGCA"))
    lines = rows.filter(pl.col("text") != there, pl.col("text") != opposite).select("line").collect()["line"]
    if len(lines):
        message = "%s: %d site(s) differ from the sequence at their position, first on line %d. The position counts."
        _log.warning(message, location, len(lines), lines.min())


def _from_genome(truth: pl.DataFrame, places: pl.DataFrame, location: str) -> pl.DataFrame:
    """Put each site on every peak that holds all of it."""
    origin, end = pl.col("chrom_start"), pl.col("chrom_start") + pl.col("length")
    peaks = places.drop_nulls("chrom").with_columns(bin=pl.int_ranges(origin // _BIN, end // _BIN + 1))
    sites = truth.select("line", "start", "stop", wanted="dataset", chrom="sequence", bin=pl.col("start") // _BIN)
    start, stop, flipped = pl.col("start"), pl.col("stop"), pl.col("chrom_strand") == "-"
    found = (
        sites.join(peaks.explode("bin", empty_as_null=False), on=["chrom", "bin"], maintain_order="left")
        .filter(start >= origin, stop <= end, (pl.col("wanted") == pl.col("dataset")).fill_null(True))
        .with_columns(
            start=pl.when(flipped).then(end - stop).otherwise(start - origin),
            stop=pl.when(flipped).then(end - start).otherwise(stop - origin),
        )
    )
    if missed := truth["line"].n_unique() - found["line"].n_unique():
        _log.warning("%s: %d site(s) lie in no peak, or only partly: left out.", location, missed)
    return found.select(_PLACED)
