"""Columns and lines that could change what a table means are used, or named in a note with the remedy."""

import pytest

from motifdask import InputError, OptionError
from motifdask.core.options.base import Options

STARTS = range(100, 1300, 100)


def table(header, row):
    return header + "".join(row(k, start) + "\n" for k, start in enumerate(STARTS, 1))


def starts(records):
    return [place[1] for place in records.places]


def test_the_peak_is_read_and_not_the_nearest_exon(read):
    text = table(
        "gene,closest_region,query_region\n", lambda k, s: f"G{k},chr1-{s + 501}-{s + 603},chr1-{s + 1}-{s + 57}"
    )
    assert starts(read(text, "p.csv")) == list(STARTS)
    assert "in column query_region was read (if wrong, give --columns region=closest_region)" in read(text).notes[-1]
    other = read(text, "p.csv", columns="region=closest_region")
    assert (starts(other)[0], len(other.notes)) == (600, 1)


def test_a_second_assembly_is_named_with_the_option_that_chooses_it(read):
    header = "chr_hg19\tstart_hg19\tend_hg19\tchr_hg38\tstart_hg38\tend_hg38\n"
    text = table(header, lambda _, s: f"chr2\t{s + 7}\t{s + 67}\tchr1\t{s}\t{s + 60}")
    choice = "contig=chr_hg38,start=start_hg38,end=end_hg38"
    assert f"columns chr_hg19, start_hg19, end_hg19 was read (if wrong, give --columns {choice})" in read(text).notes[0]
    assert read(text, columns=choice).places == [("chr1", start, "+") for start in STARTS]


def test_the_other_end_of_a_loop_is_named(read):
    text = table("", lambda _, s: f"chr1\t{s}\t{s + 60}\tchr2\t{s + 5}\t{s + 50}")
    assert "--columns contig=4,start=5,end=6" in read(text).notes[0]
    assert (read(text).names[0], read(text).strengths) == ("chr1:100-160", None)


def test_strands_beside_an_empty_column_of_strands_are_named(read):
    header = "seqnames,start,end,strand,V6,geneStrand\n"
    notes = read(table(header, lambda k, s: f"chr1,{s},{s + 60},*,{'+-'[k % 2]},{k % 2 + 1}")).notes
    assert notes == ["column V6 was not taken for the peaks' strands (if wrong, give --columns strand=V6)"]


def test_the_same_region_twice_in_a_row_is_no_doubt(read):
    assert read(table("", lambda _, s: f"chr1\t{s}\t{s + 60}\tchr1:{s + 1}-{s + 60}")).notes == []


@pytest.mark.parametrize("title", ["peak", "offset", "summit"])
@pytest.mark.parametrize("number", [lambda k: f"{k:02}", lambda k: 5 * k % 12, lambda k: 3 * k])
def test_a_column_that_counts_the_rows_is_no_summit(read, title, number):
    text = table(f"seqnames\tstart\tend\t{title}\n", lambda k, s: f"chr1\t{s + 1}\t{s + 400}\t{number(k)}")
    assert starts(read(text, size=100)) == [start + 150 for start in STARTS]
    assert f"column {title} counts the rows" in read(text).notes[0]
    assert read(text, columns=f"summit={title}").summits[0] == int(number(1))


def test_summits_that_rise_with_the_widths_are_summits(read):
    records = read(
        table("chrom\tchromStart\tchromEnd\tsummit\n", lambda k, s: f"chr1\t{s}\t{s + 80 + 2 * k}\t{40 + k}")
    )
    assert (records.summits[0], records.notes) == (41, [])


@pytest.mark.parametrize(("before", "column"), [("", 4), ("p\t", 5), ("p\t{change}\t", 6)])
def test_a_sign_that_is_taken_for_the_strand_is_named(read, before, column):
    row = "chr1\t{s}\t{e}\t" + before + "{sign}\t{change}"
    text = table("", lambda k, s: row.format(s=s, e=s + 60, sign="+-"[k % 2], change=(2.5, -1.5)[k % 2]))
    assert read(text).notes == [f"column {column} was read as the strand (if wrong, give --columns strand=none)"]
    assert {place[2] for place in read(text, columns="strand=none").places} == {"+"}


def test_the_sixth_column_of_bed_needs_no_note(read):
    assert read(table("", lambda k, s: f"chr1\t{s}\t{s + 60}\tp{k}\t{k}\t{'+-'[k % 2]}")).notes == []


def test_a_line_break_in_a_quoted_cell_ends_no_row(read):
    text = 'chr,start,end,comment\nchr1,100,400,"strong;\nsee the gel"\nchr1,900,1200,weak\n'
    assert starts(read(text, "p.csv")) == [100, 900]
    with pytest.raises(InputError, match="line 5: the stop must be"):
        read(text + "chr1,5,x\n", "p.csv")
    with pytest.raises(InputError, match="line 2: a quote is not closed"):
        read(text.replace('gel"', "gel"), "p.csv")


@pytest.mark.parametrize(
    ("caption", "start"),
    [
        ("# positions are 1-based\n", 99),
        ("Table S1 (one-based, inclusive)\n", 99),
        ("# 0-based start, 1-based end\n", 100),
        ("# converted from 0-based to 1-based\n", 99),
    ],
)
def test_a_caption_may_give_the_base(read, caption, start):
    records = read(f"{caption}chr1\t100\t400\n")
    assert (starts(records), "a line above the table says" in records.notes[-1]) == ([start], True)


def test_a_region_keeps_its_strand_beside_an_empty_column(read):
    assert read("region\tstrand\nchr1:101-400:-\t*\n").places == [("chr1", 100, "-")]
    assert "and not as their region does" in read("region\tstrand\nchr1:101-400:-\t+\n").notes[-1]


def test_columns_that_nothing_recognises_can_be_stated(read):
    text = "score,gene,tag,bis,von,Kontig\n1.5,a,b,400,100,chr1\n"
    assert read(text, "p.csv", columns="chr=kontig, start=VON, end=4").places == [("chr1", 100, "+")]
    with pytest.raises(InputError, match="names the column 'ab', but the table has 'score', 'gene'"):
        read(text, "p.csv", columns="start=ab")


@pytest.mark.parametrize("stated", ["start", "begin=2", "start=none", "strand="])
def test_a_wrong_statement_is_refused_before_any_file_is_read(stated):
    with pytest.raises(OptionError, match="ROLE=COLUMN"):
        Options().updated({"columns": stated})
