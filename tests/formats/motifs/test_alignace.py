import numpy as np

from tests.formats.motifs.samples import read, refused

TEXT = "AlignACE 4.0\nInput sequences:\n#0\ta\n\nMotif 1\nACG\t0\t5\t0\nACT\t1\t17\t1\n* *\nMAP Score: 5.1\n\n"


def test_sites_are_counted():
    expected = np.array([[2, 0, 0, 0], [0, 2, 0, 0], [0, 0, 1, 1]])
    found = read(TEXT + "Motif 2\nTT\t0\t1\t1", expected, np.array([[0, 0, 0, 1]] * 2))
    assert [(motif.name, motif.sites) for motif in found] == [("Motif_1", 2), ("Motif_2", 1)]


def test_sites_of_two_lengths():
    refused(TEXT.replace("ACT", "ACTT"), "line 5.*one length")
