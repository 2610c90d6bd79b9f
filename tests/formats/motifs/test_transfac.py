import numpy as np
import pytest

from motifdask.core.motif import Motif
from tests.formats.motifs.samples import FIRST, SECOND, counts, counts_of, read, refused, rows, through_biopython


def entry(name, matrix, head="P0 A C G T"):
    return f"AC  {name}\nXX\nID  V${name} 01\nXX\n{head}\n{rows(matrix, '{n:02d} ', ' N')}XX\nCC  a comment\n"


@pytest.mark.parametrize(("between", "end"), [("//\n", "//\n"), ("//\n", ""), ("", "")])
def test_end_marks_are_optional(between, end):
    found = read(f"VV  release 1\n//\n{entry('M1', FIRST)}{between}{entry('M2', SECOND / 7)}{end}", FIRST, SECOND)
    assert [(motif.name, motif.description) for motif in found] == [("M1", "V$M1 01"), ("M2", "V$M2 01")]


def test_columns_follow_their_header():
    read(entry("M1", FIRST[:, ::-1], "PO\tU\tG\tC\tA"), FIRST)


def test_stamp_has_no_header():
    text = "".join(f"DE  m{k}\n{rows(matrix, '{n} ', ' N')}XX\n" for k, matrix in enumerate([FIRST, SECOND]))
    assert [motif.name for motif in read(text, FIRST, SECOND)] == ["m0", "m1"]


def test_refusals():
    refused(entry("M1", FIRST).replace("\n03 ", "\n04 "), "line 8: position 4 is out of order")
    refused(entry("M1", FIRST[:, :3]), "line 5: the first column numbers the rows")
    refused(entry("M1", FIRST[:, [0, 1, 2, 3, 0]], "P0 A C D E F"), "not a DNA motif")
    refused(entry("M1", FIRST) + "//\nAC  M2\n", "'M2' has no matrix")


def test_biopython_reads_it_back_strictly():
    first, second = through_biopython("transfac", "transfac")
    assert (first["AC"], first["NA"], second["ID"]) == ("one", "AP1", "two")
    np.testing.assert_array_equal(counts_of(first), FIRST)
    (wide,) = through_biopython("transfac", "transfac", [Motif("wide", counts(3, 100) / 40, 123456.5)])
    np.testing.assert_allclose(counts_of(wide) / 123456.5, counts(3, 100) / 40, atol=1e-8)
