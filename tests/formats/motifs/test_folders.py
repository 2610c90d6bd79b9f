"""A folder of motif files is a library, and a file or folder can be described without a run."""

import numpy as np
import pytest

import motifdask
from motifdask.core.errors import InputError
from motifdask.formats.motifs import describe_motifs, looks_like_motifs, read_motifs
from tests.formats.motifs import test_alignace, test_meme_markup
from tests.formats.motifs.samples import FIRST, SECOND, rows
from tests.formats.motifs.test_dialects import DIALECTS
from tests.formats.motifs.test_plain import LAYOUTS
from tests.support import planted, write_fasta


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "library").mkdir()
    (folder / "a.pfm").write_text(rows(FIRST))
    (folder / "b.meme").write_text(DIALECTS["meme"]("second", SECOND))
    return folder


def test_other_files_of_a_folder_are_named_and_left_out(folder, caplog):
    (folder / ".DS_Store").write_bytes(b"\0\0")
    (folder / "peaks.fa").write_text(">a\nACGTACGT\n>b\nTTGACGCA\n")
    (folder / "empty.txt").write_text("Pos\tA\tC\tG\tT\n")
    (folder / "logos").mkdir()
    assert [(motif.name, motif.width) for motif in read_motifs(str(folder))] == [("a", 7), ("second", 9)]
    assert all(words in caplog.text for words in ("3 of 5 entries left out", "peaks.fa", "empty.txt", "logos"))


def test_a_folder_without_motifs_is_refused(tmp_path):
    with pytest.raises(InputError, match="the folder is empty"):
        read_motifs(str(tmp_path))
    (tmp_path / "README").write_text("Nothing yet.\n")
    with pytest.raises(InputError, match="no file in it gives a motif"):
        read_motifs(str(tmp_path))


def test_commands_take_a_folder_and_see_a_change_in_it(folder, tmp_path, command):
    assert command("convert", folder, "--format", "jaspar").stdout.count(">") == 2
    assert command("families", folder, "--format", "jaspar").stdout.count(">") == 2
    fasta = write_fasta(tmp_path / "in.fa", planted(count=8, length=30)[0])
    motifdask.scan(fasta, tmp_path / "run", motif=folder, report=False)
    assert len(motifdask.Motif.read_all(tmp_path / "run")) == 2
    (folder / "a.pfm").write_text(rows(SECOND[::-1]))
    with pytest.raises(motifdask.StoreError, match="has changed"):
        motifdask.scan(fasta, tmp_path / "run", motif=folder, report=False)


@pytest.mark.parametrize(
    "words", [["scan", "--motif"], ["enrich", "--motif"], ["refine", "--motif"], ["discover", "--known"]]
)
def test_a_wide_motif_is_refused_before_anything_is_run(words, tmp_path, command):
    (wide := tmp_path / "w.meme").write_text("MOTIF a\nletter-probability matrix:\n" + "0.25 0.25 0.25 0.25\n" * 5000)
    fasta = write_fasta(tmp_path / "in.fa", planted(count=8, length=30)[0])
    result = command(words[0], fasta, "-o", tmp_path / "run", words[1], wide)
    assert (result.exit_code, "line 103: the motif is wider" in result.stderr) == (2, True)


def test_a_description_says_what_was_used(tmp_path, caplog):
    text = "pos,T,G,C,A,depth\n" + rows(np.c_[FIRST[:, ::-1], FIRST[:, 0] + 100], "{n},", gap=",")
    (path := tmp_path / "ap1.csv").write_text(text)
    lines = dict(describe_motifs(str(path)))
    assert caplog.text == ""
    assert lines.pop("format").startswith("plain")
    assert "'depth' is not understood" in lines.pop("note")
    assert lines == {
        "numbers": "counts",
        "layout": "a row for each position",
        "columns used": "T, G, C, A; the numbers of the positions",
        "columns unused": "'depth'",
        "motifs": "1",
        "motif": f"ap1: width 7, consensus {read_motifs(str(path))[0].consensus}, 40 sites",
    }


def test_a_description_of_a_folder_covers_all_its_files(folder):
    lines = dict(describe_motifs(str(folder)))
    assert (lines["numbers"], lines["motifs"], lines["format"].endswith("; MEME")) == (
        "counts; probabilities",
        "2",
        True,
    )


def test_motifs_are_told_from_the_head_of_a_file(caplog):
    texts = [write("a", FIRST) * 9 for write in DIALECTS.values()] + [one(SECOND) for one in LAYOUTS.values()]
    for text in [*texts, test_alignace.TEXT, test_meme_markup.MEME, "AP1 TGASTCA\n"]:
        assert looks_like_motifs(text[:777]), text
    assert caplog.text == ""


@pytest.mark.parametrize(
    "text",
    [
        "",
        ">chr1:5-90\nACGTACGTNN\n>b 1 2 3 4\nTTGACGCARY\n",
        "ACGTACGT\nTTGACGCA\n",
        "@a\nACGT\n+\nIIII\n",
        "chr1\t5\t90\tp\t0\t-\t1.5\t2\t3\t40\n" * 4,
        "".join(f"1\t{k}00\t{k}90\t3\n" for k in range(1, 9)),
        "".join(f"chr{k}\t{k}00\t{k}90\t3\t7\n" for k in range(1, 9)),
        "ID\tchr\tstart\tend\tstrand\tgene\n1\tchr1\t5\t90\t+\tAbc\n",
        "dataset,path\na,a.fa\n",
    ],
)
def test_sequences_and_regions_are_no_motifs(text):
    assert not looks_like_motifs(text)
