"""Results in the formats of other programs."""

import polars as pl

from motifdask.core.errors import OptionError
from motifdask.core.options.base import suggestion
from motifdask.formats.files import PathLike
from motifdask.formats.motifs import meme
from motifdask.queries.motifs import to_motif
from motifdask.store.reader import Reader


def export(run: PathLike, format: str, *, dataset: str | None = None) -> str:
    """Give the motifs or the sites of `run`, or of one `dataset` in it, as the text of a file."""
    reader = Reader(run)
    if dataset is not None and dataset not in (names := reader.stored("datasets").collect()["dataset"]):
        raise OptionError(f"the run has no dataset {dataset!r}. {suggestion(dataset, names[:20])}")
    wanted = pl.lit(True) if dataset is None else pl.col("dataset") == dataset
    motifs = reader.stored("motifs").filter(wanted)
    if format == "meme":
        lines = meme.write([to_motif(row) for row in motifs.collect().iter_rows(named=True)])
        return "".join(f"{line}\n" for line in lines)
    if format != "bed":
        raise OptionError(f"there is no format {format!r}. {suggestion(format, ['meme', 'bed'])}")
    sites = reader.stored("sites").join(motifs, on=["params", "dataset", "rank"], maintain_order="left")
    score = (pl.col("probability") * 1000).round().cast(pl.Int32)
    bed = sites.select("sequence", "start", "stop", "name", score, "strand").collect()
    return bed.write_csv(separator="\t", include_header=False, quote_style="never")
