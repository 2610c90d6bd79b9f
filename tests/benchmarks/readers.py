"""CPU time and memory of each reader at a usual size and at ten times that, and how soon too much is refused.

python tests/benchmarks/readers.py [RECORDS]
"""

import gzip
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import polars as pl

sys.path.insert(0, str(Path(__file__).parents[2]))

from motifdask.core.limits import MAX_LINES, MAX_TEXT_BYTES
from tests.formats.regions.dialects import DIALECTS, Region
from tests.formats.regions.genomes import fasta, two_bit

WIDTH = 100
TABLES = ("narrowPeak", "BED12", "bedtools closest", "MACS xls", "annotatePeaks", "DiffBind", "DESeq2", "GTF")
MEASURE = """
import re, sys, time, polars, pyarrow.parquet, pyarrow.compute, pyfaidx
from motifdask.core.errors import InputError
from motifdask.core.options.base import Options
from motifdask.formats.inputs.reading import load_records
from motifdask.formats.inputs.sources import find_sources

def peak():
    return int(re.search(r"VmHWM:\\s+(\\d+)", open("/proc/self/status").read())[1]) / 1000

before, began = peak(), time.process_time()
try:
    sources = find_sources([sys.argv[1]])
    count = len(sources) if len(sources) > 1 else len(load_records(sources[0], Options(genome=sys.argv[2])).texts)
except InputError as error:
    count = str(error).partition(": ")[2]
print(time.process_time() - began, peak() - before, count)
"""


def measure(path, genome=""):
    done = subprocess.run([sys.executable, "-c", MEASURE, path, genome], capture_output=True, text=True, check=True)
    seconds, megabytes, outcome = done.stdout.strip().split(" ", 2)
    return float(seconds), float(megabytes), outcome


def files(folder, count):
    """Yield the name of each reader, with a file of `count` records and its genome, which grows with them."""
    bases = random.Random(0).randbytes(count * WIDTH).translate(b"ACGT" * 64).decode()
    texts = [bases[k : k + WIDTH] for k in range(0, len(bases), WIDTH)]
    path, genome = folder / "input.txt", folder / "genome.fa.gz"
    genome.write_bytes(gzip.compress(fasta({"chr1": bases}).encode(), 1))
    for name, record in {"FASTA": ">s{0}\n{1}\n", "FASTQ": "@s{0}\n{1}\n+\n{1}\n", "manifest": "d{0},a.fa\n"}.items():
        path.write_text("dataset,path\n" * (name == "manifest") + "".join(map(record.format, range(count), texts)))
        yield name, path, ""
    pl.DataFrame({"bases": texts}).write_parquet(path)
    yield "Parquet", path, ""
    regions = [Region("chr1", k * WIDTH, k * WIDTH + 91, "+-"[k % 2], k * WIDTH + 45, 5.5, k) for k in range(count)]
    for name in TABLES:
        rows = [DIALECTS[name].header.split("|"), *map(DIALECTS[name].row, regions)]
        path.write_text("".join("\t".join(map(str, row)) + "\n" for row in rows))
        yield name, path, genome
    path.write_text("".join("chr1\t{}\t{}\n".format(*region.bed[1:]) for region in regions))
    (folder / "genome.2bit").write_bytes(two_bit({"chr1": bases}))
    yield "BED, 2bit genome", path, folder / "genome.2bit"


def too_large(folder):
    path = folder / "large.txt"
    with path.open("w") as handle:
        handle.write(">a\n" + "ACGT" * 10_000)
        handle.truncate(MAX_TEXT_BYTES + 1)
    yield "a large file", path
    path.write_bytes(gzip.compress(b">a\n") + gzip.compress(b"ACGT" * 2_500_000) * 1000)
    yield "10 GB in gzip", path
    path.write_text("1 1 9\n" * (MAX_LINES + 1))
    yield "many lines", path
    path.write_text("chr1\t0\t1000000\n" * 1_000_000)
    yield "many bases in regions", path


def main(count):
    with tempfile.TemporaryDirectory() as folder:
        small, large = ({name: measure(*at) for name, *at in files(Path(folder), k)} for k in (count, 10 * count))
        print(f"| Reader | {count:,} records: CPU s | MB | {10 * count:,}: CPU s | MB |\n|---|---|---|---|---|")
        for name, (seconds, megabytes, outcome) in small.items():
            assert (outcome, large[name][2]) == (str(count), str(10 * count)), (name, outcome)
            print(f"| {name} | {seconds:.2f} | {megabytes:.0f} | {large[name][0]:.2f} | {large[name][1]:.0f} |")
        for name, path in too_large(Path(folder)):
            print("{}: {:.2f} s, {:.0f} MB: {}".format(name, *measure(path)))


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 20_000)
