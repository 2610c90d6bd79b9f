"""`discover` on one core, from the smallest input to a large one: python -m tests.benchmarks.sizes PEAKS.fa[.gz]"""

import gzip
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.support import planted, write_fasta


def discover(path, *options):
    """Give the seconds and the peak megabytes of one command."""
    with tempfile.TemporaryDirectory() as run:
        command = [sys.executable, "-m", "motifdask", "discover", path, "-o", run, "--workers", "1", *options]
        start = time.perf_counter()
        child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        if status:
            sys.exit(f"failed: {command}")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def main(peaks, folder):
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    os.environ["NUMBA_CACHE_DIR"] = str(folder)
    small = write_fasta(folder / "small.fa", planted(length=200)[0])
    records = (gzip.decompress(peaks.read_bytes()) if peaks.suffix == ".gz" else peaks.read_bytes()).split(b"\n>")
    (tenth := folder / "tenth.fa").write_bytes(b"\n>".join(records[::10]))
    rows = {"20 x 200 bp, first run, compiling": discover(small)}
    rows["20 x 200 bp, median of 7"] = statistics.median_low(discover(small) for _ in range(7))
    discover(tenth, "--motifs", "1")  # Peak sets have a few kernels of their own.
    for options in (["--motifs", "1"], []):
        for path, count in ((tenth, len(records[::10])), (peaks, len(records))):
            rows[f"{count:,} peaks, {' '.join(options) or 'all motifs'}"] = discover(path, *options)
    print("| Input | Seconds | Peak MB |\n|---|---|---|")
    for name, (seconds, megabytes) in rows.items():
        print(f"| {name} | {seconds:.2f} | {megabytes:.0f} |")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]), Path(scratch))
