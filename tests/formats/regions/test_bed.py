import gzip

import pytest

from motifdask import InputError
from tests.formats.regions.genomes import CONTIGS
from tests.support import opposite

PEAKS = "chr1\t100\t160\tone\t0\t.\t5.5\t-1\t-1\t10\nchr2\t1200\t1300\ttwo\t0\t-\t5.5\t-1\t-1\t-1\n"


def test_peaks_are_cut_whole_or_around_summits_and_the_genome_folder_is_left_alone(read, tmp_path):
    assert read(PEAKS).texts == [CONTIGS["chr1"][100:160], opposite(CONTIGS["chr2"][1200:1300])]
    records = read(PEAKS, size=20)
    assert records.texts == [CONTIGS["chr1"][100:120], opposite(CONTIGS["chr2"][1240:1260])]
    assert (records.names, records.places) == (["one", "two"], [("chr1", 100, "+"), ("chr2", 1240, "-")])
    assert [path.name for path in (tmp_path / "genome").iterdir()] == ["g.fa.gz"]


@pytest.mark.parametrize(
    "saved",
    [
        PEAKS.replace("\n", "\r\n").encode("utf-16"),
        PEAKS.replace("\n", "\t\t\r").encode("utf-8-sig"),
        f'browser position chr1:1-2\n"track name=""a, b, c"""\n# note\n\n{PEAKS}\t\t\n',
        f"chrom\tchromStart\tchromEnd\n{PEAKS}",
        PEAKS.replace("\t", ","),
        PEAKS.replace("\n", "\t1.5" * 10 + "\n"),
        PEAKS.replace("5.5", "5,5").replace("\t", ";"),
        PEAKS.replace("\t", "  "),
        PEAKS.replace("1200", '"1,200"')
        .replace("1300", "1300.0")
        .replace("\t100", "\t1e+02")
        .replace("chr1", '"chr1"'),
        gzip.compress(PEAKS.encode()),
    ],
)
def test_files_as_people_save_them(read, saved):
    assert read(saved, size=20) == read(PEAKS, size=20)


def test_a_title_is_noted_and_a_header_may_order_the_columns(read):
    records = read("My peaks, May\t\t\n\nname,End,Start,Chrom,strand\none,160,100,chr1,.\ntwo,1300,1200,chr2,-\n")
    assert (records.names, records.texts) == (read(PEAKS).names, read(PEAKS).texts)
    assert records.notes == ["'My peaks, May' above the peaks was taken for a title"]


def test_all_that_is_left_out_or_cut_is_counted(read):
    records = read(PEAKS + "chrZ\t5\t50\nchr1\t3000\t3100\nchr1\t1990\t2010\nchr1\t7\t7\n", "p.narrowPeak")
    assert records.texts[2:] == [CONTIGS["chr1"][1990:]]
    assert [note[:6] for note in records.notes] == ["1 of 6"] * 4
    assert "the peaks name 'chrZ' and the genome has 'chr1', 'chr2'" in records.notes[-1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (PEAKS.replace("chr", "NC_"), "none of its contigs is in .*: the peaks name 'NC_1', 'NC_2' and"),
        (PEAKS + "chr1\t50\t20\n", r"line 3: the start \(50\) is after the stop"),
        (PEAKS + "chr1\t1.2E+03\t1300\n", "line 3: .* rounded by a spreadsheet"),
        (PEAKS + "chr1\t5\n", "line 3: a region needs"),
        ("chrom\tstart\tend\nchr1\tNaN\t5\n", "line 2: the start must be a whole number"),
        ("chr1\t0\t900000000\n", "more than the limit"),
    ],
)
def test_bad_peaks_are_refused_with_the_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_the_genome_is_asked_for(read):
    with pytest.raises(InputError, match="--genome"):
        read(PEAKS, genome=None)
