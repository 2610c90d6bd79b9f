import numpy as np
import pytest

from motifdask.core.motif import Motif
from tests.formats.motifs.samples import FIRST, SECOND, counts_of, read, refused, rows, through_biopython


@pytest.mark.parametrize(("before", "after"), [("{base} [ ", " ]"), ("{base}[", "]"), ("{base} ", ""), ("", "")])
def test_with_and_without_brackets(before, after):
    text = f">MA1.1\tFOS::JUN var/2\n{rows(FIRST.T, before, after)}>MA2.1\n{rows(SECOND.T / 3, before, after)}"
    first, second = read(text.rstrip(), FIRST, SECOND)
    assert (first.name, first.description, first.sites) == ("MA1.1", "FOS::JUN var/2", 40)
    assert second.sites == pytest.approx(40 / 3, abs=1e-3)


def test_a_file_that_is_cut_short():
    text = f">a\n{rows(FIRST.T, '{base} [', ']')}"
    refused(text + ">b\n", "line 6.*'>b' has no matrix")
    refused(">b\n" + text, "line 2.*'>b', has no matrix")
    refused(text[: text.index("T [")], "expected rows A, C, G and T")
    refused(text[:-6], "line 5.*does not fit")


def test_biopython_reads_it_back():
    first, second = through_biopython("jaspar", "jaspar")
    assert (first.matrix_id, first.name, second.matrix_id) == ("one", "AP1", "two")
    np.testing.assert_array_equal(counts_of(second), SECOND)


def test_probabilities_are_not_rounded_to_whole_counts():
    shares = (FIRST + 0.1) / 40.4
    (motif,) = through_biopython("jaspar", "jaspar", [Motif("a", shares)])
    np.testing.assert_allclose(counts_of(motif) / 20, shares, atol=1e-5)
