"""The peak memory of a scan of 200,000 and of 2,000,000 short reads: python -m tests.benchmarks.scan_memory"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

WORD = "TGACGTCATC"
LAYOUTS = {
    "FASTA": lambda k, bases: f">s{k}\n{bases}\n",
    "FASTQ": lambda k, bases: f"@SRR1.{k} length=40\n{bases}\n+\n{'I' * 40}\n",
    "paired": lambda k, bases: f">read{k // 2} {k % 2 + 1}\n{bases}\n",
    "placed": lambda k, bases: f">chr1:{50 * k}-{50 * k + 40}\n{bases}\n",
}


def write_reads(path, count, layout):
    """Write reads of 40 bases, every fifth with WORD. They are made a few at a time: a child inherits our peak."""
    rng = np.random.default_rng(0)
    with open(path, "w") as handle:
        for first in range(0, count, 10_000):
            letters = np.frombuffer(b"ACGT", np.uint8)[rng.integers(4, size=(10_000, 40))]
            letters[::5, 15:25] = np.frombuffer(WORD.encode(), np.uint8)
            handle.writelines(layout(k, row.tobytes().decode()) for k, row in enumerate(letters, first))


def measure(path, run):
    """Give the megabytes and the processor's seconds of one scan."""
    command = [sys.executable, "-m", "motifdask", "scan", path, "-o", run, "--motif", WORD, "--workers", "1"]
    process = subprocess.Popen([*command, "--no-report"], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, f"the scan of {path} failed"
    return usage.ru_maxrss / 1024, usage.ru_utime + usage.ru_stime


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--reads", type=int, nargs="+", default=[200_000, 2_000_000])
    parser.add_argument("--layouts", nargs="+", choices=LAYOUTS, default=list(LAYOUTS))
    arguments = parser.parse_args()
    for name in arguments.layouts:
        peaks = []
        for count in arguments.reads:
            with tempfile.TemporaryDirectory() as folder:
                write_reads(path := Path(folder, "reads.txt"), count, LAYOUTS[name])
                peak, seconds = measure(path, Path(folder, "run"))
            peaks.append(peak)
            print(f"{name}: {count:,} reads, {peak:.0f} MB ({peak / peaks[0]:.2f} times), {seconds:.1f} s", flush=True)


if __name__ == "__main__":
    main()
