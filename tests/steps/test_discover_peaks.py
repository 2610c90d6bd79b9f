"""`discover` on peak sets, and against a control."""

import numpy as np
import pytest

import motifdask
from tests.support import WORD, assert_same_tables, opposite, planted, random_dna, write_fasta

OTHER = "CCTAAGTTCG"


def holds(consensus, word):
    return word[1:-1] in consensus or word[1:-1] in opposite(consensus)


def test_repeats_do_not_outrank_the_factor_and_later_motifs_are_no_shifts(tmp_path):
    rng = np.random.default_rng(0)
    texts = planted(count=400, length=70, mutation=0.12)[0] + planted(1, OTHER, 200, 70)[0]
    texts = [text + rng.choice(["A" * 24, "CA" * 12]) + random_dna(rng, 10) for text in texts]
    path = write_fasta(tmp_path / "peaks.fa", texts)
    first, second = motifdask.discover(path, tmp_path / "run", max_width=16)["consensus"][:2]
    assert holds(first, WORD)
    assert holds(second, OTHER)
    motifdask.discover(path, tmp_path / "two", max_width=16, workers=2)
    assert_same_tables(tmp_path / "run", tmp_path / "two")


@pytest.mark.parametrize("count", [30, 320])
def test_a_motif_that_the_control_has_too_does_not_lead(tmp_path, count):
    rng, rare = np.random.default_rng(0), planted(1, OTHER, count, 50, mutation=0)[0]
    texts = [a + b for a, b in zip(planted(0, WORD + "GTCA", count, 50, mutation=0)[0], rare, strict=True)]
    control = [text + random_dna(rng, 50) for text in planted(2, WORD + "GTCA", count, 50, mutation=0)[0]]
    path, against = write_fasta(tmp_path / "a.fa", texts), write_fasta(tmp_path / "control.fa", control)
    assert holds(motifdask.discover(path, tmp_path / "alone", motifs=1)["consensus"][0], WORD)
    motifs = motifdask.discover(path, tmp_path / "against", control=against)
    assert [holds(one, OTHER) for one in motifs.filter("significant")["consensus"]] == [True]


def test_a_random_peak_set_holds_nothing(tmp_path):
    rng = np.random.default_rng(0)
    path = write_fasta(tmp_path / "a.fa", [random_dna(rng, 50) for _ in range(300)])
    assert motifdask.discover(path, tmp_path / "run")["significant"].to_list() == [False]


def test_a_tiny_control_is_pointed_out(tmp_path, fasta):
    motifdask.discover(fasta, tmp_path / "run", control=write_fasta(tmp_path / "tiny.fa", ["ACGTTGCAAC"]))
    assert "control has only 10 bases" in motifdask.table(tmp_path / "run", "datasets")["notes"][0]
