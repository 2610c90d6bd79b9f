"""Time the engine on a million datasets from one Parquet table: python -m tests.benchmarks.million

The sequences have 40 bases. The names are in no order, which is the harder case for merging.
The step is `first_word`, which costs almost nothing: `discover` would add the same few milliseconds to each dataset
at either size, and hide the engine. Prints a Markdown table. Memory is read from /proc, so it needs Linux.
"""

import os
import resource
import tempfile
from pathlib import Path

import click
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from tests.benchmarks.sweep import timed

LENGTH, IN_A_ROW_GROUP = 40, 125_000
# Python imports this file as it starts, so the client and its workers all know the step.
SITECUSTOMIZE = """
from motifdask.core.options.base import Options
from motifdask.steps import entry, registry
registry.register(entry.Entry("first-word", Options, "tests.benchmarks.first_word", "Take the first word."))
"""


def write_table(path, count, sequences):
    rng = np.random.default_rng(0)
    numbers = rng.permutation(count)
    with pq.ParquetWriter(path, pa.schema({"dataset": pa.string(), "bases": pa.string()})) as writer:
        for start in range(0, count, IN_A_ROW_GROUP):
            names = np.repeat([f"set{k}" for k in numbers[start : start + IN_A_ROW_GROUP]], sequences)
            letters = np.frombuffer(b"ACGT", np.uint8)[rng.integers(4, size=(len(names), LENGTH), dtype=np.uint8)]
            writer.write_table(pa.table({"dataset": names, "bases": letters.view(f"S{LENGTH}")[:, 0]}, writer.schema))


def measured(*arguments):
    """Run a command. Gives its seconds, the processor time of all its processes, and the client's peak MB."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    seconds, memory = timed(*arguments)
    return seconds, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, memory


def text(seconds, processor, memory):
    return f"{seconds:.1f} s, {processor:.1f} s of processor, client {memory:.0f} MB"


def rows(folder, sizes, sequences, workers):
    each = []
    for size in sizes:
        write_table(table := folder / f"{size}.parquet", size, sequences)
        job = ("first-word", table, "-o", run := folder / f"run{size}", "--workers", workers)
        figures = measured(*job)
        each.append(np.array(figures[:2]) / size)
        yield f"{size:,} datasets", text(*figures), "client under 1,024 MB"
    ratios = "{:.2f} times, and {:.2f} in processor time".format(*each[-1] / each[0])
    yield "time for each, larger against smaller", ratios, "at most 1.3"
    yield "the same command again", text(*measured(*job)), "under 60 s"
    yield "status", text(*measured("status", run)), ""
    query = "SELECT * FROM motifs WHERE dataset = 'set7'"
    yield "a query for one dataset", text(*measured("query", run, query)), ""
    yield "files in the run", sum(path.is_file() for path in run.rglob("*")), ""


@click.command(help=__doc__)
@click.option("--datasets", default=1_000_000, show_default=True)
@click.option("--against", default=50_000, show_default=True)
@click.option("--sequences", default=8, show_default=True, help="In each dataset.")
@click.option("--workers", default=2, show_default=True)
def main(datasets, against, sequences, workers):
    print("| measure | result | target |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as temporary:
        Path(temporary, "sitecustomize.py").write_text(SITECUSTOMIZE)
        os.environ["PYTHONPATH"] = os.pathsep.join([temporary, str(Path(__file__).parents[2])])
        for row in rows(Path(temporary), (against, datasets), sequences, workers):
            print("| {} | {} | {} |".format(*row), flush=True)


if __name__ == "__main__":
    main()
