import pytest

from motifdask.formats.sequences.fasta import parse_fasta
from motifdask.formats.sequences.headers import place_in


@pytest.mark.parametrize(
    ("header", "strand"),
    [
        ("chr1:100-400", "+"),
        ("chr1:101-400 a promoter", "+"),
        ("chr1:100-400(-)", "-"),
        ("chr1:100-400()", "+"),
        ("peak_1::chr1:100-400(-)", "-"),
        ("peak_1 chr1:101-400:-", "-"),
        ("chr1:101-400/rc", "-"),
        ("chr1:c400-101 Escherichia coli", "-"),
        ("hg38_ct_1 range=chr1:101-400 5'pad=0 3'pad=0 strand=- repeatMasking=none", "-"),
        ("ENSG1 dna:chromosome chromosome:GRCh38:chr1:101:400:-1", "-"),
        ("chr1_101-400:+ gene", "+"),
        ("chr1_101-400:. gene", "+"),
        ("chr1_sliding:101-400", "+"),
        ("hg19_chr1_100_400_-", "-"),
    ],
)
def test_the_length_tells_the_base(header, strand):
    assert place_in(header, 300) == ("chr1", 100, strand)
    assert place_in(header, 200) is None


def test_other_headers_give_no_place():
    assert {place_in(header, 300) for header in ("seq_100_400", "", "gene gene:101-400", "chr1:0-299")} == {None}


def test_sequences_without_a_place_are_counted():
    records = parse_fasta(">chr1:0-4\nACGT\n>chr1:9-9\n>chr2:5-90\nACGT\n", "p.fa")
    assert records.places == [("chr1", 0, "+"), (None, None, None)]
    assert records.notes[0].startswith("1 sequence not placed in the genome")
