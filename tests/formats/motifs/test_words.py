import numpy as np
import pytest
from Bio.Data.IUPACData import ambiguous_dna_values

from motifdask.core.errors import InputError
from motifdask.core.motif import spaced_pattern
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


def test_names_and_likeness_tell_consensuses_from_sites(caplog):
    assert [motif.name for motif in parse_motifs(">AP1\nTGACTCA\n>GATA\nAGATAAG\n", "a")] == ["AP1", "GATA"]
    assert "give all the same name" in caplog.text
    for names in (("s1", "s2", "s3"), ("lexA", "recA", "uvrB")):
        (motif,) = parse_motifs(">{}\nTGACTCA\n>{}\nTGAGTCA\n>{}\nTTACTCA\n".format(*names), "a")
        assert motif.sites == 3
    assert "write lines such as" in caplog.text


def test_a_counted_spacer(tmp_path):
    (motif,) = read_motifs(str(tmp_path / "TTGACAN{15,19}TATA{2}T"), spacers=True)
    assert spaced_pattern(motif) == "TTGACAN{15,19}TATAAT"
    assert spaced_pattern(motif.reverse_complement()) == "ATTATAN{15,19}TGTCAA"
    assert spaced_pattern(motif[2:]) == "GACAN{15,19}TATAAT"
    each = read_motifs(str(tmp_path / "ACN{0,1}NN{0,1}GT"))
    assert [spaced_pattern(one) for one in each] == ["ACNGT", "ACNNGT", "ACNNNGT"]


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("ACN{5,2}GT", "from less to more"),
        ("ACA{2,5}GT", "only N"),
        ("ACGTN{2,5}", "not between"),
        ("ACN{999999999}GT", "limits are"),
        ("ACN{1,99}GT", "limits are"),
        ("AN{1,20}CN{1,20}G", "400 lengths"),
        ("TTGACAN15TATAAT", "with the quotes"),
    ],
)
def test_spacers_that_are_refused(tmp_path, typed, cause):
    with pytest.raises(InputError, match=cause):
        read_motifs(str(tmp_path / typed))
