import gzip

import numpy as np
import pyfaidx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from motifdask import InputError
from motifdask.core.options.base import Options
from motifdask.formats.inputs.reading import read_records
from motifdask.formats.regions import genome
from motifdask.formats.sequences import pieces
from tests.support import opposite, random_dna

CONTIGS = {f"chr{k}": random_dna(np.random.default_rng(k), 2000) for k in (1, 2)}
PEAKS = "chr1\t100\t160\tone\t0\t.\t5.5\t-1\t-1\t10\nchr2\t1200\t1300\ttwo\t0\t-\t5.5\t-1\t-1\t-1\n"


def fasta(contigs, width=70):
    lines = (
        [f">{name} x", *(text[k : k + width] for k in range(0, len(text), width))] for name, text in contigs.items()
    )
    return "".join(f"{line}\n" for some in lines for line in some)


@pytest.fixture
def read(tmp_path):
    (tmp_path / "genome").mkdir()
    (tmp_path / "genome/g.fa.gz").write_bytes(gzip.compress(fasta(CONTIGS).replace("\n", "\r\n").encode()))

    def read(content, **options):
        (tmp_path / "p.bed").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_records(str(tmp_path / "p.bed"), Options(**{"genome": str(tmp_path / "genome/g.fa.gz"), **options}))

    return read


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
    records = read(PEAKS + "1\t5\t50\nchr1\t3000\t3100\nchr1\t1990\t2010\nchr1\t7\t7\n")
    assert records.texts[2:] == [CONTIGS["chr1"][1990:]]
    assert [note[:6] for note in records.notes] == ["1 of 6"] * 4
    assert "the peaks have '1' where the genome has 'chr1'" in records.notes[-1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (PEAKS.replace("chr", ""), "names differ: the peaks have '1' where the genome has 'chr1'"),
        (PEAKS + "chr1\t50\t20\n", r"line 3: the start \(50\) is after the stop"),
        (PEAKS + "chr1\t1.2E+03\t1300\n", "line 3: .* rounded by a spreadsheet"),
        (PEAKS + "chr1\t5\n", "line 3: a line of BED needs"),
        (PEAKS.replace("\t10\n", "\t110\n"), "line 1: the summit"),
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


@given(st.lists(st.tuples(st.sampled_from(["chr1", "chr2", "chrZ"]), st.integers(0, 2100), st.integers(0, 500))))
def test_streaming_and_an_index_both_agree_with_slicing(tmp_path_factory, drawn):
    spans = [(contig, start, start + size) for contig, start, size in drawn]
    expected = [CONTIGS.get(contig, "")[start:stop] for contig, start, stop in spans], dict.fromkeys(CONTIGS, 2000)
    path = tmp_path_factory.getbasetemp() / "indexed.fa"
    if not path.exists():
        path.write_text(fasta(CONTIGS))
        pyfaidx.Faidx(str(path)).close()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pieces, "_CHUNK", 90)
        assert genome._fetch_streamed(str(path), spans) == genome._fetch_indexed(str(path), spans) == expected


def test_an_index_of_another_layout_is_not_trusted(tmp_path):
    path = tmp_path / "g.fa"
    path.write_text(fasta(CONTIGS))
    pyfaidx.Faidx(str(path)).close()
    path.write_bytes(fasta(CONTIGS).replace("\n", "\r\n").encode())
    (tmp_path / "g.fa.fai").touch()
    assert genome.fetch(str(path), [("chr2", 500, 510)])[0] == [CONTIGS["chr2"][500:510]]


@pytest.mark.parametrize("chunk", [25, 64, 1000])
def test_a_streamed_file_names_the_line_of_a_bad_letter(tmp_path, monkeypatch, chunk):
    monkeypatch.setattr(pieces, "_CHUNK", chunk)
    (tmp_path / "g.fa").write_text(text := f"; note\n{fasta(CONTIGS)} >last\nACGT\nAC?T\n")
    with pytest.raises(InputError, match=f"line {len(text.splitlines())}: '\\?'"):
        list(pieces.stream_pieces(str(tmp_path / "g.fa")))
