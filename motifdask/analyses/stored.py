"""What the analyses of a run's motifs share: the lock, the motifs, the cluster and the commit."""

import contextlib
import functools
from collections.abc import Iterator, Mapping

import polars as pl

from motifdask.cluster.choice import open_runner
from motifdask.cluster.runner import Runner
from motifdask.core.errors import InputError, OptionError
from motifdask.core.options.cluster import ClusterSettings
from motifdask.engine import tasks
from motifdask.queries.motifs import UNIT
from motifdask.store.folder import MANIFEST, RunFolder
from motifdask.store.reader import Reader
from motifdask.store.writer import Writer, open_writer


@contextlib.contextmanager
def analysed(folder: RunFolder) -> Iterator[Writer]:
    """Lock a run that has results."""
    Reader(folder.location)
    with open_writer(folder) as writer:
        if not writer.manifest.parts:
            raise InputError(f"{folder.location}: no dataset of the run is finished, so it has no motifs")
        yield writer


def motifs_with_strands(writer: Writer) -> pl.LazyFrame:
    """Give the table `motifs` with `strands` filled in, which older runs hold only as an option."""
    by_params = {params: one.options.get("strands") for params, one in enumerate(writer.manifest.parameters)}
    option = pl.coalesce(
        pl.col("overrides").str.json_path_match("$.strands"), pl.col("params").replace_strict(by_params)
    )
    units = writer.read("_units").select(*UNIT, sought=pl.when(option == "forward").then(1).otherwise(2))
    motifs = writer.read("motifs").join(units, on=UNIT, maintain_order="left")
    return motifs.with_columns(strands=pl.coalesce("strands", "sought"))


def runner_for(
    cluster: ClusterSettings, seconds: float, folder: RunFolder | None = None
) -> contextlib.AbstractContextManager[Runner]:
    """Open a runner for about `seconds` of work, whose tasks read the run at `folder` if that is given."""
    if folder is None:
        return open_runner(cluster, seconds, lambda: _needs_no_file)
    if folder.location.startswith("memory://"):
        if not cluster.is_local:
            raise OptionError("the run is in memory, where a cluster cannot read it. Save it first.")
        seconds = 0
    return open_runner(cluster, seconds, lambda: functools.partial(tasks.probe, folder, MANIFEST, None))


def _needs_no_file() -> None:
    """Pass any worker."""


def store(writer: Writer, tables: Mapping[str, pl.DataFrame]) -> None:
    """Make `tables` part of the run, in place of any that it had."""
    for table, frame in tables.items():
        writer.manifest.whole[table] = writer.folder.write_table(table, frame, final=True)
    writer.commit()
    writer.sweep()
