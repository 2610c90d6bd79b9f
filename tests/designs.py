"""Generated datasets with no motif that tells the input from its control, in the designs that people use."""

import numpy as np

from motifdask.core.options.discover import DiscoverOptions
from motifdask.core.sequences import Loaded, Sequences, decode
from motifdask.methods.search.discover import discover
from motifdask.methods.search.state import State
from tests.support import opposite, random_dna


def uneven_dna(rng, count, length, gc=0.45, spread=0.05):
    """Draw sequences that differ in GC content, are poor in CG and rich in runs, as a vertebrate's are."""
    shares = rng.normal(gc, spread, count).clip(0.1, 0.9)[:, None] / 2
    plain, after = np.hstack([0.5 - shares, shares, shares, 0.5 - shares]), 1 + 0.3 * np.eye(4)
    after[1, 2], codes = 0.3, np.zeros((count, length + 1), np.uint8)
    for k in range(length):
        totals = (plain * after[codes[:, k]]).cumsum(1)
        codes[:, k + 1] = (totals[:, :3] < rng.random((count, 1)) * totals[:, 3:]).sum(1)
    return [decode(row[1:]) for row in codes]


def with_word(rng, texts, word, count, place=None):
    """Write `word`, on either strand, into the first `count` of `texts`: anywhere, or at one `place`."""

    def changed(text):
        start = int(rng.integers(len(text) - len(word) + 1)) if place is None else place
        return text[:start] + (word if rng.random() < 0.5 else opposite(word)) + text[start + len(word) :]

    return [*map(changed, texts[:count]), *texts[count:]]


def mutated(rng, text, rate):
    return "".join(rng.choice(list("ACGT".replace(base, ""))) if rng.random() < rate else base for base in text)


def _at_rich(rng, count):
    def piece():
        kind, plain = rng.random(), random_dna(rng, rng.integers(20, 60), (0.41, 0.09, 0.09, 0.41))
        return plain if kind < 0.55 else "AT" * rng.integers(5, 17) if kind < 0.75 else plain[0] * rng.integers(9, 29)

    return ["".join(piece() for _ in range(12))[:300] for _ in range(count)]


def _reads(rng):
    return [f"CGTCGGAGGTACATG{text}CGGAACCTGGGGACAT" for text in uneven_dna(rng, 200, 20)]


def _overlapping(rng):
    return [text[shift : shift + 50] for text in uneven_dna(rng, 60, 60) for shift in rng.integers(0, 10, 4)]


def _islands(rng, broken):
    """Draw sequences rich in GC, and swap away a `broken` share of their CpGs."""
    rows = rng.choice(4, (300, 100), p=[0.2, 0.3, 0.3, 0.2]).astype(np.uint8)
    for row, at in np.argwhere((rows[:, :-1] == 1) & (rows[:, 1:] == 2) & (rng.random((300, 99)) < broken)):
        pair = [at + rng.integers(2), rng.integers(100)]
        rows[row, pair] = rows[row, pair[::-1]]
    return list(map(decode, rows))


def _ends(rng, median):
    """Draw sequences of many lengths that all end alike, as 3' UTRs do."""
    lengths = (median * np.exp(rng.normal(0, 0.7, 150))).clip(30, 900).astype(int)
    return [f"{random_dna(rng, size)}AATAAAGC{random_dna(rng, 15)}" for size in lengths]


DESIGNS = {
    "CpG islands": lambda rng: (_islands(rng, 0), _islands(rng, 0.6)),
    "a signal at the ends of shorter sequences": lambda rng: (_ends(rng, 80), _ends(rng, 160)),
    "alike": lambda rng: (uneven_dna(rng, 60, 100), uneven_dna(rng, 60, 100)),
    "no control": lambda rng: (uneven_dna(rng, 60, 100), None),
    "longer control": lambda rng: (uneven_dna(rng, 100, 60), uneven_dna(rng, 100, 240)),
    "shorter control": lambda rng: (uneven_dna(rng, 80, 200), uneven_dna(rng, 80, 50)),
    "other GC": lambda rng: (uneven_dna(rng, 150, 100, 0.54), uneven_dna(rng, 150, 100, 0.44)),
    "duplicates": lambda rng: (uneven_dna(rng, 40, 30) * 3, None),
    "overlaps": lambda rng: (_overlapping(rng), None),
    "primers": lambda rng: (_reads(rng), _reads(rng)),
    "primers, no control": lambda rng: (_reads(rng), None),
    "AT-rich": lambda rng: (_at_rich(rng, 25), _at_rich(rng, 25)),
    "AT-rich, no control": lambda rng: (_at_rich(rng, 25), None),
    "shared motif": lambda rng: tuple(with_word(rng, uneven_dna(rng, 80, 100), "TGACTCAGCA", 50) for _ in range(2)),
}


def loaded(texts, control=None):
    return Loaded(Sequences.from_texts(texts), control and Sequences.from_texts(control))


def best_p(texts, control=None, **options):
    """Give the p-value of the most significant motif that `discover` reports."""
    findings = discover(State(loaded(texts, control), DiscoverOptions(**options))).findings
    return 10 ** min((one.log10_p(one.best) for one in findings), default=0.0)


def null_dataset(seed, most, genome=None):
    """Draw 10 to `most` sequences and, for odd seeds, a control. Given a `genome`, half of those are its windows."""
    rng = np.random.default_rng([seed, most])
    count, length = round(10 * (most / 10) ** rng.random()), int(rng.choice([40, 100, 200]))
    others = max(round(count * rng.choice([0.5, 1, 3])), 10) * (seed % 2)
    if genome and seed % 4 == 3:
        places = rng.choice(len(genome) // length, count + others, replace=False) * length
        texts = [genome[start : start + length] for start in places]
    else:
        texts = uneven_dna(rng, count + others, length, rng.uniform(0.3, 0.65), rng.choice([0, 0.05]))
    return texts[:count], texts[count:] or None
