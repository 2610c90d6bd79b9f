import io
import textwrap

import pytest
from Bio import SeqIO

from motifdask.core.errors import InputError
from motifdask.files.text import open_text, read_text
from motifdask.formats.sequences.fasta import parse_fasta
from tests.support import SHARED, needs_shared, planted

TEXTS = planted(count=3, length=75)[0]


def fasta(body=str, header=">{}\n"):
    return "".join(f"{header.format(f's{k}')}{body(text)}\n" for k, text in enumerate(TEXTS))


def blocks(text, line):
    starts = range(0, len(text), 30)
    return "\n".join(line.format(at + 1, " ".join(textwrap.wrap(text[at : at + 30], 10))) for at in starts)


FORMS = {
    "wrapped": fasta(lambda text: textwrap.fill(text, 60)),
    "lower case": fasta(str.lower),
    "rna": fasta(lambda text: text.replace("T", "U")),
    "gaps": fasta(lambda text: f"--{text[:9]}.-.{text[9:]}"),
    "comments": "; from a > b\n\n# and\n" + fasta(lambda text: f";note\n{text[:9]}\n\n # more\n{text[9:]}\n"),
    "numbers before": fasta(lambda text: blocks(text, "{:>9} {}") + "\n//"),
    "numbers after": fasta(lambda text: blocks(text, "  {1}   {0}")),
    "pasted from the web": fasta(lambda text: f"{text[:9]}\u00a0\u200b{text[9:]} \t"),
    "space after >": fasta(header="> {} some > words\n"),
    "indented": fasta(header="  >{}\n"),
    "empty records": fasta(header=">none\n\n>{}\n") + ">last",
    "names and tabs": fasta(header="{}\t"),
    "no final newline": fasta().rstrip(),
}


@pytest.mark.parametrize("text", FORMS.values(), ids=FORMS)
def test_each_form_gives_the_clean_result(text):
    records = parse_fasta(text, "a.fa")
    assert records.names == ["s0", "s1", "s2"]
    assert [text.upper().replace("U", "T") for text in records.texts] == TEXTS


def test_a_clean_file_has_no_notes_and_keeps_its_case():
    records = parse_fasta(">a b\nacGTN\n", "a.fa")
    assert (records.headers, records.texts, records.notes) == (["a b"], ["acGTN"], [])


def test_bare_sequences_are_named_by_their_lines():
    records = parse_fasta("\n\n".join(TEXTS), "a.txt")
    assert (records.names, records.texts) == (["line1", "line3", "line5"], TEXTS)
    assert "3 sequences, one a line" in records.notes[0]


def test_names_are_told_apart_and_every_change_is_counted():
    records = parse_fasta(">a 1\nAC-GT\n>a 2\nACRYT\n>a.2\nAA\n>\nCC\n>gone\n> \nGG\n", "a.fa")
    assert records.names == ["a", "a.3", "a.2", "unnamed", "unnamed.2"]
    assert records.headers == ["a 1", "a 2", "a.2", "", ""]
    starts = ["1 gap", "2 IUPAC", "1 empty record left out (first: 'gone')", "2 sequences without", "2 repeated"]
    assert [note[: len(start)] for note, start in zip(records.notes, starts, strict=True)] == starts


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (" \n", "is empty"),
        (">a\n>b\n", "every record is empty"),
        ("\n>a\nAC\n\n>b\nACGT\n; c\nAC!T\n", "line 8: '!' is not a DNA letter"),
        (">a\nAC12GT\n", "line 2: '1'"),
        (">a\nACGT>b\nACGT\n", "line 2.*a header must start a line"),
        (">p\nMKVLAAGIVGLPEQRSTWF*\n", "protein"),
        (">p\nMKVHRSDWYKAMRSV\n", "protein"),
        ("MKVLAAGIVGLPEQRSTWF\n", "protein"),
        ("LOCUS       X 12 bp\nORIGIN\n 1 acgt\n//\n", "GenBank"),
        ("<!DOCTYPE html><html>", "web page"),
        ("MEME version 4\n", "motif file"),
        (">m\nA [ 1 2 3 ]\nC [ 4 5 6 ]\nG [ 1 2 3 ]\nT [ 1 2 3 ]\n", "motif matrix"),
        (">m\nA 1 2\nC 4 5\nG 1 2\nT 1 2\n", "motif matrix"),
        ("ACGTACGT\n>a\nACGT\n", "line 1: not FASTA"),
        ("a cat sat\n", "line 1: not FASTA"),
    ],
)
def test_refusals_name_the_place_and_the_cause(text, cause):
    with pytest.raises(InputError, match=rf"^a\.fa.*{cause}"):
        parse_fasta(text, "a.fa")


@needs_shared
@pytest.mark.parametrize("name", ["JunD.fa", "Klf1_mouse.fa", "CTCF_GM12878_top500.fa", "crp0.s"])
def test_public_files_against_biopython(name):
    location = str(SHARED / "data" / "peaks" / name)
    with open_text(location) as handle:
        theirs = list(SeqIO.parse(io.StringIO(handle.read()), "fasta"))
    records = parse_fasta(read_text(location), name)
    assert records.texts == [str(record.seq) for record in theirs]
    assert records.headers == [record.description.strip() for record in theirs]
    assert len(set(records.names)) == len(theirs)
