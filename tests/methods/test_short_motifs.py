"""Motifs of five or six bases: most sequences have one by chance, and the input has more."""

import gzip

import numpy as np

import motifdask
from tests.support import SHARED, needs_shared, opposite, random_dna

CORE = "AGGGG"
QUICK = {"max_width": 12, "workers": 1}


def with_copies(rng, word, count):
    text = list(random_dna(rng, 400))
    for start in rng.choice(np.arange(0, 380, 20), count, replace=False):
        text[start : start + len(word)] = word
    return "".join(text)


def test_further_copies_of_a_short_core_are_found():
    found = 0
    for seed in range(10):
        rng = np.random.default_rng(seed)
        texts, control = ([with_copies(rng, CORE, count) for _ in range(size)] for count, size in ((1, 36), (0, 400)))
        best = motifdask.discover(texts, control=control, **QUICK).row(0, named=True)
        found += best["significant"] and any(word in best["consensus"] for word in (CORE, opposite(CORE)))
    assert found >= 8


def test_the_motif_with_the_best_p_value_is_reported_when_none_is_significant():
    worse = 0
    for seed in range(10):
        rng = np.random.default_rng(seed)
        texts, control = ([with_copies(rng, "TTGACGCATGGA", 1) for _ in range(size)] for size in (40, 200))
        run = motifdask.discover(texts, control=control, **QUICK)
        proposals = motifdask.table(run, "proposals")
        worse += run["log10_p"][0] > proposals["log10_p"].min() + 1e-9
    assert worse == 0


@needs_shared
def test_a_short_cofactor_is_tested_though_its_quick_fit_has_little_evidence():
    records = gzip.decompress((SHARED / "data/peaks/FOXA1_HepG2.fa.gz").read_bytes()).decode().split(">")[1:]
    peaks, found = ["".join(record.splitlines()[1:]) for record in records], 0
    for seed in range(8):
        motifs = motifdask.discover(np.random.default_rng(seed).choice(peaks, 4000, False).tolist(), workers=1)
        found += motifs.filter("significant")["consensus"].str.contains("GATAA|TTATC").any()
    assert found >= 5
