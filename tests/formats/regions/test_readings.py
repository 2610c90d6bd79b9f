"""Where a table can be read in two ways, and what is said about it."""

import pytest

from motifdask import InputError
from motifdask.formats.regions.contigs import renamings
from motifdask.formats.regions.peaks import looks_like_peaks
from tests.formats.regions.genomes import CONTIGS
from tests.support import opposite

ONE = CONTIGS["chr1"]
SPLICED = "chr1\t100\t400\ta\t0\t-\t100\t400\t0\t2\t30,10,\t0,290,\nchr1\t500\t600\tb\t0\t+\t500\t600\t0\t1\t100\t0\n"
GTF = "".join(
    f'chr1\tx\t{kind}\t{start}\t{stop}\t.\t+\t.\tgene_id "g";\n'
    for kind, start, stop in (("exon", 101, 150), ("gene", 101, 400), ("transcript", 101, 400), ("exon", 301, 400))
)
GFF = (
    "##gff-version 3\nchr1\tx\tregion\t1\t2000\t.\t+\t.\tID=chr1\nchr1\tx\tgene\t101\t400\t.\t+\t.\tID=g%3B1\n"
    "chr1\tx\tmRNA\t101\t400\t.\t+\t.\tID=t;Parent=g%3B1\n###\n##FASTA\n>chr1\nACGT\n"
)


@pytest.mark.parametrize(
    ("text", "start", "said"),
    [
        ("chr1\t101\t400\n", 101, None),
        ("chr\tstart\tend\nchr1\t101\t400\n", 101, "0-based, as in BED"),
        ("chr\tstart\tend\nchr1\t101\t400\nchr1\t0\t50\n", 101, None),
        ("chr\tstart\tend\twidth\nchr1\t101\t400\t300\n", 100, None),
        ("seqnames\tstart\tend\twidth\nchr1\t101\t400\t299\n", 101, None),
        ("chr1\t101\t400\t300\t-\n", 100, "1-based, since column 4 is then the width"),
        ("p1\tchr1\t101\t400\t+\n", 100, "1-based, as in HOMER"),
        ("1\t1\t101\t400\t+\n", 100, "1-based, as in HOMER"),
        ("chr1:101-400\n", 100, "1-based, as genome browsers"),
        ("chr1:100-400\n", 100, "0-based, since that makes every length a round number"),
        ("Position\tIP\n1:101\t5.5\n", 100, "1-based, as single positions"),
    ],
)
def test_the_base_is_named_if_it_is_in_doubt_and_can_be_stated(read, text, start, said):
    records = read(text, "peaks.txt")
    notes = [note for note in records.notes if "-based" in note]
    assert records.places[0][1] == start
    assert [said in note for note in notes] == ([True] if said else [])
    starts = [read(text, "peaks.txt", peak_format=f"{base}-based").places[0][1] for base in (0, 1)]
    assert starts[0] - 1 == starts[1]
    assert start in starts


def test_a_stated_format_overrules_the_values(read):
    assert read("1\t1\t101\t400\t+\n", peak_format="bed").places == [("chr1", 1, "+")]
    assert read("a\t1\t101\t400\n", peak_format="homer").places == [("chr1", 100, "+")]


def test_a_tenth_column_is_not_always_a_summit(read):
    counts, large = (f"chr1\t100\t200\ta\t0\t+\t7\t8\t9\t{tenth}\n" for tenth in (10, 5000))
    assert (read(counts).summits, "--peak-format bed" in read(counts).notes[0]) == ([10], True)
    assert (read(counts, "p.narrowPeak").notes, read(counts, peak_format="bed").summits) == ([], None)
    assert (read(large).summits, "not taken for a summit" in read(large).notes[0]) == (None, True)
    with pytest.raises(InputError, match="line 1: the summit lies outside the peak"):
        read(large, "p.narrowPeak")


def test_counts_that_bedtools_adds_to_broad_peaks_are_no_summits(read):
    rows = [f"chr1\t{100 * k}\t{100 * k + 300}\tp{k}\t50\t.\t3.5\t4.4\t2.2\t" for k in range(12)]
    counts, central = ("".join(f"{row}{least + k % 4}\n" for k, row in enumerate(rows)) for least in (0, 150))
    assert (read(counts).summits, "--peak-format narrowpeak" in read(counts).notes[0]) == (None, True)
    assert read(counts, peak_format="narrowpeak").summits[:3] == [0, 1, 2]
    assert (read(central).summits[0], read(central).notes) == (150, [])
    assert read(central, "p.broadPeak").summits is None


def test_a_summit_near_the_start_of_a_contig_goes_by_its_title(read):
    table = "chr\tstart\tend\tlength\t{}\nchr1\t101\t400\t300\t151\n"
    assert (read(table.format("abs_summit")).summits, read(table.format("abs_summit")).notes) == ([50], [])
    assert "offset in the peak, not its position" in read(table.format("summit")).notes[0]


def test_one_stray_summit_does_not_cost_the_others(read):
    rows = "".join(f"chr1\t{start}\t{start + 90}\t{start + 20}\n" for start in range(500, 1000, 100))
    records = read(f"chrom\tstart\tend\tsummit\n{rows}chr1\t1500\t1590\t1900\n")
    assert (records.summits, records.notes) == ([20] * 5 + [45], ["1 row without a summit: it lies outside the peak"])


def test_several_regions_on_a_line_are_all_read_or_remarked_on(read):
    assert read("chr1:101-401, chr1:601-917\nchr2:6-90\n").texts == [ONE[100:401], ONE[600:917], CONTIGS["chr2"][5:90]]
    assert "--columns region=right" in read("left,right,score\nchr1:101-400,chr1:601-917,5\n").notes[1]


@pytest.mark.parametrize("header", ["", "sequence\tstart\tstop\n"])
@pytest.mark.parametrize("contig", ["chr1:100-400", "scaffold_1_200"])
def test_contigs_may_be_named_like_regions(read, tmp_path, header, contig):
    (tmp_path / "cut.fa").write_text(f">{contig}\n{ONE[100:400]}\n")
    assert read(f"{header}{contig}\t5\t250\n", genome=str(tmp_path / "cut.fa")).texts == [ONE[105:350]]


def test_a_third_column_that_is_no_stop_is_refused(read):
    with pytest.raises(InputError, match="line 1: no column is called end or stop, and the one in its place is 'len"):
        read("chr,start,length\nchr1,100,300\n")


def test_a_table_is_found_after_any_number_of_comments(read):
    contigs = "".join(f"##sequence-region scaffold{k} 1 5000\n" for k in range(10_000))
    assert read(contigs + GFF.replace("###\n##FASTA\n", "")).texts == [ONE[100:400]]


def test_rows_of_na_are_counted(read):
    assert read("chr1\t5\t50\nNA\tNA\tNA\nchr1\t6\t50\n").notes == ["1 row left out: the region is NA"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("GRanges object with 1 range:\n  seqnames ranges strand\n  [1] chr1 101-400 -\n", "write.csv"),
        ("@SQ\tSN:1\tLN:2000\nread\t0\t1\t101\t60\t4M\t*\t0\t0\tACGT\tIIII\n", "SAM, with aligned reads"),
        ("gene,fold\nMYC,2.5\n", "Nor is it a table of regions"),
    ],
)
def test_what_is_not_read_is_named(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text, "p.txt")


def test_a_file_of_summits_is_cut_around_them(read):
    records = read("chr1\t160\t161\ta\t9.1\nchr1\t660\t661\tb\t12\n", size=11)
    assert (records.texts, records.summits, records.strengths) == ([ONE[155:166], ONE[655:666]], [5, 5], [9.1, 12])


def test_regions_are_cut_at_both_ends_and_the_summit_stays_on_its_base(read):
    tail = "\tp\t0\t{}\t1.5\t-1\t-1\t30\n"
    records = read(f"chr1\t-20\t50{tail.format('+')}chr1\t1950\t2050{tail.format('-')}chr1\t-9\t-2\n")
    assert (records.texts, records.summits) == ([ONE[:50], opposite(ONE[1950:])], [10, 19])
    assert [note[:20] for note in records.notes] == ["2 of 3 peaks cut sho", "1 of 3 peaks left ou"]


def test_blocks_are_joined_unless_plain_bed_is_stated(read):
    records = read(SPLICED)
    assert records.texts == [opposite(ONE[100:130] + ONE[390:400]), ONE[500:600]]
    assert records.places == [(None, None, None), ("chr1", 500, "+")]
    assert records.notes[0].startswith("1 of 2 peaks had their blocks joined")
    assert read(SPLICED, size=30).texts[0] == opposite(ONE[105:130] + ONE[390:395])
    assert read(SPLICED, peak_format="bed").texts[0] == opposite(ONE[100:400])
    with pytest.raises(InputError, match="line 1: the blocks overlap"):
        read(SPLICED.replace("0,290", "0,295"))


def test_an_annotation_gives_each_base_once(read):
    assert (read(GTF).texts, read(GFF).texts, read(GFF).names) == ([ONE[100:400]], [ONE[100:400]], ["g;1"])
    assert read(GTF).notes[0] == "features taken: 1 gene; left out: 2 exon, 1 transcript (choose with --feature-type)"
    assert read(GTF, feature_type="Exon").texts == [ONE[100:150], ONE[300:400]]
    with pytest.raises(InputError, match="no feature has the type 'CDS'; there are 2 exon, 1 gene"):
        read(GTF, feature_type="CDS")


def test_a_peak_that_bedtools_repeats_for_each_overlap_is_taken_once(read):
    records = read("".join(f"chr1\t100\t200\tchr1\t{start}\t300\tgene\t0\t-\n" for start in (50, 150)))
    assert records.texts == [ONE[100:200]]
    assert "column 9 was not taken" in records.notes[0]
    assert records.notes[2].startswith("1 row left out: the same peak again")
    assert len(read("".join(f"chr1\t100\t200\t{file}\tchr1\t50\t300\n" for file in "ab")).texts) == 1


def test_no_row_goes_without_a_word(read):
    records = read("#chr1\t5\t50\nchr1\t5\t50\ntrack\t5\t50\ntrack-2\t5\t50\n# chr1\t7\t70\nchr1\t5\t50\n")
    assert [note[:22] for note in records.notes] == [
        "2 rows with '#' in fro",
        "1 of 4 peaks repeat an",
        "2 of 4 peaks left out:",
    ]
    with pytest.raises(InputError, match="line 1: the start must be a whole number"):
        read("chr1\tl00\t200\nchr1\t5\t50\n")


def test_contigs_are_renamed_only_where_one_can_be_meant(read):
    genome = ["1", "MT", "X", "chrX", "chr2", "Chr2"]
    assert renamings(["chr1", "chrM", "X", "2", "chr9"], genome) == {"chr1": "1", "chrM": "MT"}
    others = {"chrUn_KI270742v1": "KI270742.1", "Chr01": "1", "1.0": "1"}
    assert renamings([*others, "chrUn_KI270742v2"], [*genome, "KI270742.1"]) == others
    assert read("1\t5\t50\n").notes == ["1 of 1 peaks had their contig renamed to the genome's: '1' is 'chr1'"]


def test_too_many_bases_are_refused_without_reading_on(read):
    with pytest.raises(InputError, match="the first 3 peaks have 270,000,000 bases"):
        read("chr1\t0\t90000000\n" * 3 + "chr1\tbad\t5\n")


@pytest.mark.parametrize(
    "text",
    [
        "chr1:100-112\tACGTACGTACGT\n",
        "sample,day,reads\nrep_1_2,12:30,5\n",
        "2024-05-12,wild type\n",
        "dataset,path,chrom,start,end\na,a.fa,chr1,5,9\n",
        ">chr1 5 50\nACGT\n",
    ],
)
def test_other_tables_are_not_taken_for_regions(text):
    assert not looks_like_peaks(text)
