import pytest

from motifdask.formats.places import place_in
from motifdask.formats.sequences.fasta import parse_fasta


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
        ("hg19_chr1_100_400_+", "+"),
        ("chr1:101..400:1", "+"),
        ("chr1:101-400:-1", "-"),
        ("chr1:101-400 strand=-", "-"),
        ("chr1:101-400 Strand: minus", "-"),
        ("chr1:101-400\t-", "-"),
        ("chr1:101-400 (-)", "-"),
        ("chr1:101-400 [-1] geneA", "-"),
        ("geneA|chr1:101-400|-", "-"),
        ("geneA|chr1:101-400|-|protein_coding", "-"),
        ("chr1:101-400_minus", "-"),
        ("chr1:101-400 reverse complement", "-"),
        ("chr1:101-400 on the minus strand", "-"),
        ("chr1:101-400 TNF-alpha IL-1 ETS-R1", "+"),
        ("chr1:101-400 -500 from the gene", "+"),
        ("G1 | chr1:101-400 REVERSE LENGTH=300", "-"),
        ("G1 | reverse transcriptase | chr1:101-400 FORWARD LENGTH=300", "+"),
        ("G2\tY1; upstream from -300 to -1; location: Some_yeast:chr1:1-1 Some_yeast:chr1:101-400:R; next: Y0", "-"),
        ("G2\tY1; upstream from -300 to -1; location: Some_yeast:chr1:101-400:D;", "+"),
        ("FBgn1 type=gene; loc=chr1:complement(101..400); ID=FBgn1", "-"),
        ("chr1 dna:chromosome chromosome:GRCh38:chr1:101:400:1", "+"),
        ("chr1:50-350::chr1:100-400(+)", "+"),
        ("minus_3::chr1:100-400", "+"),
        ("hg38_ct_chr1:100-400 range=chr1:101-400 5'pad=0 strand=+", "+"),
    ],
)
def test_the_length_tells_the_base(header, strand):
    assert place_in(header, 300) == ("chr1", 100, strand)
    assert place_in(header, 200) is None


def test_other_headers_give_no_place():
    assert {place_in(header, 300) for header in ("seq_100_400", "", "chr1:0-299")} == {None}


@pytest.mark.parametrize(
    "after",
    ["_R", " neg", " - a promoter", " antisense", " reverse transcriptase", " geneA (-)", " strand=2", "(+)/rc", "-1"],
)
def test_a_sequence_whose_strand_is_in_doubt_gets_no_place_and_a_note(after):
    records = parse_fasta(f">chr1:101-104{after}\nACGT\n", "p.fa")
    assert records.places is None
    assert "no clear strand" in records.notes[0]


@pytest.mark.parametrize(
    "header",
    ["M01:45:AB:1:1101:1500:1800 1:N:0", "chr1:1000-2000:100-400", "chr1:101-400 lifted from chr1:501-800"],
)
def test_numbers_that_fit_are_no_place_if_they_could_be_something_else(header):
    assert place_in(header, 300) is None


@pytest.mark.parametrize(
    ("header", "contig"),
    [
        ("chr17 dna:chromosome chromosome:GRCh38:17:1:300:1 REF", "chr17"),
        ("chrM dna_sm:chromosome chromosome:GRCh38:MT:1:300:1 REF", "chrM"),
        ("chrY dna:chromosome chromosome:GRCh38:Y:21:280:1 REF", "chrY"),
        ("chr2L type=golden_path; loc=2L:1..300; ID=2L", "chr2L"),
        ("hg38_dna range=chrM:1-300 strand=+", "chrM"),
    ],
)
def test_a_whole_contig_goes_by_its_first_word(header, contig):
    assert place_in(header, 300) == (contig, 0, "+")


def test_headers_from_all_over_the_file_are_tried():
    text = "".join(f">s{k}\nACGT\n" for k in range(50)) + "".join(f">chr1:{k}-{k + 4}\nACGT\n" for k in range(50))
    assert parse_fasta(text, "p.fa").places[-1] == ("chr1", 49, "+")


def test_sequences_without_a_place_are_counted():
    records = parse_fasta(">chr1:0-4\nACGT\n>chr1:9-9\n>chr2:5-90\nACGT\n", "p.fa")
    assert records.places == [("chr1", 0, "+"), (None, None, None)]
    assert records.notes[0].startswith("1 sequence not placed in the genome")
