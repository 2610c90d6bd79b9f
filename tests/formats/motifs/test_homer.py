import itertools

import numpy as np
import pytest

from motifdask.core.motif import Motif
from motifdask.formats.motifs import write_motifs
from tests.formats.motifs.samples import FIRST, SECOND, counts, counts_of, read, rows, through_biopython


def test_the_name_is_the_second_field():
    name = "AP-1(bZIP)/Some cells-ChIP-Seq/Homer"
    text = f">TGASTCA\t{name}\t6.04\t-1.7e+03\t0\tT:35.0(4.46%),P:1e-11\n{rows(FIRST / 40)}"
    found = read(f"{text}>NNNN  plain  5\n{rows(SECOND[:4] / 40)}", FIRST, SECOND[:4])
    assert [motif.name for motif in found] == [name, "plain"]


def test_biopython_reads_it_back():
    _, second = through_biopython("homer", "pfm-four-columns")
    np.testing.assert_allclose(counts_of(second), SECOND / 40, atol=0.0031)


@pytest.mark.parametrize("matrix", [counts(seed, 3 + seed) for seed in range(7)] + [np.eye(4)[[0, 1, 2, 3] * 2] * 40])
def test_the_threshold_against_every_word(matrix):
    title, *lines = write_motifs([Motif("a", matrix / 40)], "homer").splitlines()
    shares, threshold = np.loadtxt(lines), float(title.split("\t")[2])
    assert shares.min() >= 0.001
    likelihoods = np.prod(list(itertools.product(*shares)), axis=1)
    scores = np.log(likelihoods * 4.0 ** len(shares))
    assert likelihoods[scores > threshold].sum() >= 0.5
    # Any more than the rounding stricter, and it would break a rule.
    stricter = scores > threshold + 0.03
    assert likelihoods[stricter].sum() < 0.5 or (stricter.mean() <= 1e-4 and likelihoods[stricter].sum() < 0.99)
    # It is no stricter than the false rate asks, unless nearly all sites are kept anyway.
    laxer = scores > threshold - 0.03
    assert laxer.mean() > 1e-4 or likelihoods[laxer].sum() >= 0.99
