"""Families of JASPAR against its structural classes, and the cost of many motifs.

python tests/benchmarks/families.py [MOTIFS] [WORKERS]
"""

import contextlib
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import polars as pl
import psutil
from pyjaspar import jaspardb

import motifdask
from motifdask.core.motif import Motif
from motifdask.formats.motifs import write_motifs
from motifdask.formats.motifs.jaspar_core import read_jaspar_core


def classes():
    query = (
        "SELECT base_id || '.' || version, val FROM matrix JOIN matrix_annotation USING (id) WHERE tag = 'class'"
        " AND name NOT LIKE '%::%'"
    )
    known = pl.DataFrame(jaspardb().conn.execute(query).fetchall(), ["name", "class"], orient="row")
    members = motifdask.families("jaspar", members=True)
    print(f"JASPAR: {len(members)} motifs in {members['family'].n_unique()} families")
    single = members.join(known.unique("name", keep="first"), on="name")
    sizes, cells = single.group_by("family").len().filter(pl.col("len") > 1), single.group_by("family", "class").len()
    largest = cells.join(sizes, on="family", how="semi").group_by("family").agg(pl.col("len").max())

    def pairs(counts):
        return (counts["len"] * (counts["len"] - 1)).sum()

    print(f"  of {sizes['len'].sum()} motifs of one factor that share a family, of its commonest class:", end=" ")
    print(f"{largest['len'].sum() / sizes['len'].sum():.3f}")
    chance = pairs(single.group_by("class").len()) / len(single) / (len(single) - 1)
    print(f"  pairs in a family that share a class: {pairs(cells) / pairs(sizes):.3f} (any two: {chance:.3f})")


def measured(*words):
    """Run a command, and give its seconds, its CPU seconds and the greatest sum of its processes' memory."""
    start, peak, seconds = time.perf_counter(), 0, {}
    command = psutil.Popen([sys.executable, "-m", "motifdask", *map(str, words)], stdout=subprocess.DEVNULL)
    while command.poll() is None:
        with contextlib.suppress(psutil.NoSuchProcess):
            processes = [command, *command.children(recursive=True)]
            peak = max(peak, sum(one.memory_info().rss for one in processes))
            seconds |= {one.pid: sum(one.cpu_times()[:2]) for one in processes}
        time.sleep(0.1)
    assert command.returncode == 0
    return time.perf_counter() - start, sum(seconds.values()), peak


def many(count, workers):
    """Half are noisy, cut and turned copies of JASPAR's motifs, a few of them very common. Half are random."""
    rng, library = np.random.default_rng(0), [one.probabilities for one in read_jaspar_core("jaspar")]
    shares = 1 / rng.permutation(np.arange(1, len(library) + 1))
    origins, motifs = rng.choice(len(library), count // 2, p=shares / shares.sum()), []
    for origin in origins:
        core = rng.multinomial(100, library[origin][rng.integers(2) :]) / 100
        flanks = [rng.dirichlet([20] * 4, rng.integers(4)) for _ in range(2)]
        matrix = np.concatenate([flanks[0], core, flanks[1]])
        motifs.append(matrix[::-1, ::-1] if rng.random() < 0.5 else matrix)
    motifs += [rng.dirichlet([0.3] * 4, rng.integers(6, 31)) for _ in range(count - len(motifs))]
    with tempfile.TemporaryDirectory() as name:
        given, members = Path(name, "motifs.meme"), Path(name, "members.parquet")
        given.write_text(write_motifs([Motif(f"m{k}", matrix) for k, matrix in enumerate(motifs)], "meme"))
        wall, cpu, peak = measured("families", given, "-o", members, "--workers", workers)
        found = pl.read_parquet(members).sort("rank")["family"].to_numpy()
    print(f"{count:,} motifs in {len(set(found)):,} families: {wall:.0f} s, {cpu:.0f} s of CPU")
    print(f"  peak memory of all processes together: {peak / 1e9:.2f} GB")
    cells = pl.DataFrame({"origin": origins, "family": found[: len(origins)]}).group_by("origin", "family").len()
    together = cells.group_by("origin").agg(pl.col("len").max())["len"].sum() / len(origins)
    print(f"  copies that are in their original's largest family: {together:.4f}")


if __name__ == "__main__":
    classes()
    many(int(sys.argv[1]) if sys.argv[1:] else 100_000, int(sys.argv[2]) if sys.argv[2:] else 2)
