"""Power and false calls of `spacing`, with JASPAR motifs planted in real human sequences.

python tests/benchmarks/spacing.py scan|discover SETS FASTA...
"""

import sys

import numpy as np
import polars as pl

import motifdask
from motifdask.formats.motifs.jaspar_core import read_jaspar_core

COUNT = 2000
DESIGNS = ("pair in 5 %", "independent", "independent, central", "independent, with copies")


def site(rng, motif):
    return "".join("ACGT"[rng.choice(4, p=position)] for position in motif.probabilities)


def turned(rng, text):
    return text if rng.random() < 0.5 else text[::-1].translate(str.maketrans("ACGT", "TGCA"))


def put(text, start, word):
    return text[:start] + word + text[start + len(word) :]


def dataset(rng, pool, first, second, design, gap):
    """Each motif stands in 30 % of the sequences, whatever the other does."""
    texts = [pool[k] for k in rng.choice(len(pool), COUNT, replace=False)]
    for k, text in enumerate(texts):
        if design == DESIGNS[0] and k < COUNT // 20:
            start = rng.integers(len(text) - first.width - gap - second.width + 1)
            text = put(put(text, start, site(rng, first)), start + first.width + gap, site(rng, second))
            texts[k] = turned(rng, text)
            continue
        for motif in (one for one in (first, second) if rng.random() < 0.3):
            room = len(text) - motif.width
            start = int(np.clip(rng.normal(room / 2, 15), 0, room)) if design == DESIGNS[2] else rng.integers(room + 1)
            texts[k] = text = put(text, start, turned(rng, site(rng, motif)))
    if design == DESIGNS[3]:  # One sequence with both sites, a hundred times, shifted and 10 % mutated.
        element = put(put(pool[rng.integers(len(pool))][:80], 15, first.consensus), 35 + gap // 2, second.consensus)
        for k in range(COUNT // 20):
            copy = "".join("ACGT"[rng.integers(4)] if rng.random() < 0.13 else base for base in element)
            texts[k] = turned(rng, put(texts[k], rng.integers(len(texts[k]) - 79), copy))
    return texts


def main(step, sets, files):
    records = (record.partition("\n")[2] for file in files for record in open(file).read().split(">")[1:])  # noqa: SIM115
    pool = sorted(text for text in {record.replace("\n", "").upper() for record in records} if len(text) >= 100)
    library = [one for one in read_jaspar_core("jaspar") if 9 <= one.width <= 14]
    for design in DESIGNS:
        called = right = 0
        for seed in range(sets):
            rng = np.random.default_rng(seed)
            motifs, gap = [library[k] for k in rng.choice(len(library), 2, replace=False)], int(rng.integers(2, 40))
            texts = dataset(rng, pool, *motifs, design, gap)
            if step == "scan":
                run = motifdask.scan(texts, motif=motifs, workers=1)
            else:
                run = motifdask.discover(texts, max_width=16, motifs=2, workers=1)
            found = motifdask.spacing(run)
            called += len(found) > 0
            near = (pl.col("gap") - gap).abs() <= (0 if step == "scan" else 8)  # Found motifs have edges of their own.
            right += len(found.filter(near, rank=1, other_rank=2)) > 0
        print(
            f"{design}: any spacing in {called} of {sets}"
            + (f", the planted in {right}" if design == DESIGNS[0] else "")
        )


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), sys.argv[3:])
