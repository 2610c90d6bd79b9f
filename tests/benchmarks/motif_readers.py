"""How the time and memory of reading a library grow with its size, in each dialect.

python -m tests.benchmarks.motif_readers [--motifs 2000]
"""

import argparse
import time
import tracemalloc

from motifdask.formats.motifs import parse_motifs
from tests.formats.motifs.samples import counts
from tests.formats.motifs.test_dialects import DIALECTS

TRIED = ("meme", "jaspar", "transfac", "homer", "encode", "cis-bp", "uniprobe")


def cost(write, count):
    """Give the CPU seconds and the peak megabytes for so many motifs."""
    matrices = [counts(seed, 12) for seed in range(50)]
    text = "".join(write(f"m{k}", matrices[k % 50]) for k in range(count))
    began = time.process_time()
    assert len(parse_motifs(text, "library")) == count
    seconds = time.process_time() - began
    tracemalloc.start()
    parse_motifs(text, "library")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--motifs", type=int, default=2000)
    count = parser.parse_args().motifs
    print(
        f"| dialect | s for {count:,} | MB | times the time at {10 * count:,} | times the memory |\n" + "|---" * 5 + "|"
    )
    for name in TRIED:
        (seconds, size), (longer, larger) = cost(DIALECTS[name], count), cost(DIALECTS[name], 10 * count)
        print(f"| {name} | {seconds:.2f} | {size:.0f} | {longer / seconds:.1f} | {larger / size:.1f} |", flush=True)


if __name__ == "__main__":
    main()
