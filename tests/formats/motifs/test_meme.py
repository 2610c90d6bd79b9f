import subprocess

import numpy as np
import pytest

from motifdask.core.motif import Motif
from motifdask.formats.motifs import read_motifs, write_motifs
from tests.formats.motifs.samples import FIRST, MOTIFS, SECOND, counts_of, read, refused, rows, through_biopython
from tests.recorded import recorded
from tests.support import WORD, opposite, planted, write_fasta

HEAD = "MEME version 4\n\nALPHABET= ACGT\n\nBackground letter frequencies\nA 0.3 C 0.2 G 0.2 T 0.3\n\n"


def entry(name, matrix, details=""):
    return f"MOTIF {name}\nletter-probability matrix: {details}\n{rows(matrix / 40, ' ')}"


def test_details_are_kept():
    (motif,) = read(HEAD + entry("a/b alt", FIRST, "alength= 4 w= 7 nsites= 12.5 E= 2.0e-1500"), FIRST)
    assert (motif.name, motif.description, motif.sites) == ("a/b", "alt", 12.5)
    assert motif.log10_evalue == pytest.approx(np.log10(2) - 1500)
    np.testing.assert_allclose(motif.background, [0.3, 0.2, 0.2, 0.3])


@pytest.mark.parametrize("head", [HEAD, "", HEAD.replace("ACGT", "ACGU").replace("T 0", "U 0")])
@pytest.mark.parametrize("between", ["", "\n", "\nURL http://localhost/a\n\n", HEAD])
def test_no_width_no_sites_and_no_final_newline(head, between):
    found = read((head + entry("a", FIRST) + between + entry("b", SECOND)).rstrip(), FIRST, SECOND)
    assert [motif.sites for motif in found] == [None, None]


def test_log_odds_are_passed_over_or_converted():
    shares = (FIRST + 1) / 44
    scores = f"log-odds matrix: alength= 4 w= 7\n{rows(100 * np.log2(shares / [0.3, 0.2, 0.2, 0.3]))}"
    read(f"{HEAD}MOTIF a\n{scores}", shares)
    read(f"{HEAD}MOTIF a\n{scores}-----\nletter-probability matrix:\n{rows(SECOND / 40)}", SECOND)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (HEAD + entry("a", FIRST, "w= 8"), "line 9.*should have '8' rows, but has 7"),
        (HEAD + entry("a", FIRST) + "0.5 0.", "line 17.*expected a row of numbers"),
        (HEAD + entry("a", FIRST) + "nan nan nan nan\n0 0 0 1\n", "line 17: expected a row of numbers"),
        (HEAD + entry("a", FIRST) + "MOTIF b\n", "'b' has no matrix"),
        (HEAD + entry("a", FIRST) + entry("b", SECOND).partition("\n")[2], "a second matrix"),
        (HEAD.replace("ACGT", "ACDEFGHIKLMNPQRSTVWY") + entry("a", FIRST), "not DNA or RNA"),
        (HEAD + entry("a", np.tile(FIRST, (15, 1))), "width 105"),
        (HEAD, "no motif found"),
    ],
)
def test_refusals(text, cause):
    refused(text, cause)


def test_biopython_reads_it_back():
    found = through_biopython("meme", "minimal")
    assert [motif.name for motif in found] == ["one", "two"]
    np.testing.assert_allclose(counts_of(found[1]), SECOND, atol=1e-3)


def test_the_meme_suite_reads_it_back(tmp_path):
    path = tmp_path / "ours.meme"
    path.write_text(write_motifs([*MOTIFS, Motif("y z\nMOTIF c", FIRST / 40, 0, "", -2500.3)], "meme"))

    def run():
        done = subprocess.run(["meme2meme", path], capture_output=True, text=True, check=True)
        return done.stdout, done.stderr

    text, complaints = recorded("meme2meme", "round-trip", path.read_text(), run)
    assert complaints == ""
    assert [motif.name for motif in read(text, FIRST, SECOND, FIRST)] == ["one", "two", "y_z_MOTIF_c"]


def test_the_output_of_meme_itself(tmp_path):
    fasta = write_fasta(tmp_path / "in.fa", planted(count=8, length=30, mutation=0)[0])

    def run():
        command = ["meme", fasta.name, "-dna", "-revcomp", "-w", "12", "-text", "-nostatus"]
        text = subprocess.run(command, capture_output=True, text=True, check=True, cwd=tmp_path).stdout
        return text[text.index("TRAINING SET") : text.index("SUMMARY OF MOTIFS")]

    (path := tmp_path / "meme.txt").write_text("MEME version 5\n" + recorded("meme", "report", fasta.read_text(), run))
    (motif,) = read_motifs(str(path))
    assert (motif.consensus in (WORD, opposite(WORD)), motif.sites) == (True, 8)
