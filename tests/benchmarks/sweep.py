"""Time sweeps over many datasets: python -m tests.benchmarks.sweep [speedup] [scale]

speedup    5,000 datasets of 20 x 200 bases at nine widths, with two workers and with one
scale      50,000 datasets of 8 x 40 bases at three widths, against 5,000 of the same

Times are of the whole command, with start-up and compaction, after the kernels have been compiled.
Prints a Markdown table. Memory is read from /proc, so it needs Linux.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import click

import motifdask

TINY = {"sequences": 8, "length": 40, "width": 8, "margin": 1}
QUERY = "SELECT selector, width, COUNT(*) AS datasets FROM selections GROUP BY selector, width"
CLIENT = """
import atexit, sys
from motifdask.cli.main import main
atexit.register(lambda: print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]))
main()
"""


def timed(*arguments):
    """Run a command. Gives its seconds, and the peak memory in MB of its own process, without its workers."""
    start = time.perf_counter()
    done = subprocess.run([sys.executable, "-c", CLIENT, *map(str, arguments)], capture_output=True, text=True)
    if done.returncode:
        raise click.ClickException(done.stderr)
    return time.perf_counter() - start, int(done.stdout.split()[-1]) / 1024


def simulated(folder, count, **settings):
    """Simulate `count` datasets, and give their manifest, which sets the widths to search."""
    motifdask.simulate(folder, datasets=count, **settings)
    return folder / "datasets.tsv"


def sweep(manifest, run, workers):
    return timed("discover", manifest, "-o", run, "--motifs", 1, "--workers", workers, "--no-report")


def speedup(folder, count):
    manifest = simulated(folder / "data", count, width=12, margin=4)
    two, one = (sweep(manifest, folder / f"run{workers}", workers)[0] for workers in (2, 1))
    yield f"{count:,} datasets at nine widths, two workers", f"{two:.1f} s", "under 600 s"
    yield "the same, one worker", f"{one:.1f} s", ""
    yield "two workers against one", f"{one / two:.2f} times as fast", "at least 1.7"
    same = all(
        motifdask.table(folder / "run1", name).equals(motifdask.table(folder / "run2", name))
        for name in ("candidates", "selections", "sites")
    )
    yield "their candidates, selections and sites", "identical" if same else "DIFFERENT", "identical"


def scale(folder, count):
    large = simulated(folder / "data", 10 * count, **TINY)
    small = large.with_name("tenth.tsv")
    small.write_text("".join(large.read_text().splitlines(keepends=True)[: count + 1]))
    each = {}
    for size, manifest in ((count, small), (10 * count, large)):
        seconds, memory = sweep(manifest, run := folder / f"run{size}", 2)
        each[size] = seconds / size
        yield f"{size:,} tiny datasets, two workers", f"{seconds:.1f} s, {1000 * each[size]:.2f} ms each", ""
    yield "time per dataset, larger against smaller", f"{each[10 * count] / each[count] - 1:+.0%}", "at most +20%"
    yield "peak memory of the client", f"{memory:.0f} MB", "under 1,024 MB"
    yield "files in the run", sum(path.is_file() for path in run.rglob("*")), "hundreds at most"
    yield "grouped query over selections", f"{timed('query', run, QUERY)[0]:.2f} s", "about 1 s"
    yield "the finished sweep again", f"{sweep(large, run, 2)[0]:.1f} s", ""


PARTS = {part.__name__: part for part in (speedup, scale)}


@click.command(help=__doc__)
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
@click.option("--datasets", default=5000, show_default=True, help="scale also runs ten times as many.")
def main(parts, datasets):
    print("| measure | result | target |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        sweep(simulated(folder / "warm", 4, width=12, margin=4), folder / "compiled", 1)
        for name in parts or PARTS:
            for row in PARTS[name](folder / name, datasets):
                print("| {} | {} | {} |".format(*row), flush=True)


if __name__ == "__main__":
    main()
