import numpy as np
import pytest
from Bio.Data.IUPACData import ambiguous_dna_values

from motifdask.core.errors import InputError
from motifdask.formats.motifs import parse_motifs, read_motifs
from tests.formats.motifs.samples import read, refused


def test_every_iupac_letter(tmp_path):
    (motif,) = read_motifs(str(tmp_path / "".join(ambiguous_dna_values)))
    for shares, bases in zip(motif.probabilities, ambiguous_dna_values.values(), strict=True):
        assert shares.tolist() == [(base in bases) / len(bases) for base in "ACGT"]


def test_brackets_and_rna(tmp_path):
    (first,), (second,) = (read_motifs(str(tmp_path / word)) for word in ("UGA[CG]UCA", "TGASTCA"))
    np.testing.assert_array_equal(first.probabilities, second.probabilities)


def test_a_file_comes_first_and_a_mistyped_name_is_no_consensus(tmp_path):
    (tmp_path / "GATA").write_text("WGATAR\n")
    assert read_motifs(str(tmp_path / "GATA"))[0].width == 6
    for name in ("data", "run", "GATA1"):
        with pytest.raises(InputError, match="no such file"):
            read_motifs(str(tmp_path / name))


@pytest.mark.parametrize("text", [">ap1\nTGAS\nTCA\n>ebox\ncanntg\n", "ap1\tTGASTCA\n# and\nebox CANNTG"])
def test_a_list_of_consensuses(text):
    assert [(motif.name, motif.width) for motif in parse_motifs(text, "a")] == [("ap1", 7), ("ebox", 6)]


def test_aligned_sites(caplog):
    expected = np.array([[2, 0, 0, 0], [0, 1, 1, 0], [0, 0, 0, 2]])
    (motif,) = read(">MA1 X 1\nttACTa\n>MA1 X 2\nAGTccg\n", expected)
    assert (motif.name, motif.description, motif.sites, caplog.text) == ("MA1", "X", 2, "")
    read("act\nagt\n", expected)
    assert "read as the sites of one motif" in caplog.text


def test_sequences_are_no_motif():
    refused(">a\n" + "ACGT" * 50, "width 200")
    refused(">a\n" + "ACGTACGT\n" * 5000, "a sequence, not a motif")
