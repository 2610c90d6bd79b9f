import bz2
import gzip
import io
import lzma
import os
import zipfile

import pytest

from motifdask.core.errors import InputError
from motifdask.core.limits import MAX_LINES
from motifdask.files.text import open_text, read_text, stem

TEXT = ">Müller €\nACGT\n\n>b\nTTGA\n" * 400


def streamed(location, **limit):
    with open_text(location, **limit) as handle:
        return handle.read()


@pytest.fixture
def saved(tmp_path):
    def save(data):
        (tmp_path / "file").write_bytes(data)
        return str(tmp_path / "file")

    return save


@pytest.mark.parametrize("reader", [read_text, streamed])
class TestBothReaders:
    @pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
    @pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
    def test_encodings_and_line_ends(self, reader, saved, encoding, end):
        assert reader(saved(TEXT.replace("\n", end).encode(encoding))) == TEXT

    @pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
    def test_compression_is_told_by_content(self, reader, saved, compress):
        packed = compress(TEXT.encode())
        assert reader(saved(packed + packed)) == TEXT * 2
        assert reader(saved(gzip.compress(packed))) == TEXT
        with pytest.raises(InputError, match=r"file: the \w+ data is damaged"):
            reader(saved(packed[:-9]))

    def test_the_limit_is_on_decompressed_bytes(self, reader, saved):
        location = saved(gzip.compress(b"A" * 100_000))
        assert len(reader(location, limit=100_000)) == 100_000
        with pytest.raises(InputError, match="decompressed, the file is larger than the limit of 99,999 bytes"):
            reader(location, limit=99_999)


def test_a_guessed_encoding_is_reported_and_spares_the_valid_text(saved, caplog):
    location, notes = saved("é\n".encode() + "ü\n".encode("cp1252")), []
    assert read_text(location, notes) == "é\nü\n"
    assert ("line 2" in notes[0], caplog.text) == (True, "")
    read_text(location)
    assert "Windows-1252" in caplog.text


def test_a_huge_file_is_refused_unread(saved):
    location = saved(b"ACGT" * 2000)
    os.truncate(location, 10**12)
    with pytest.raises(InputError, match="larger than the limit"):
        read_text(location)


def test_too_many_lines(saved):
    with pytest.raises(InputError, match="more lines than the limit"):
        read_text(saved(b"\n" * (MAX_LINES + 1)))


def zipped(member):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr(member, TEXT)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (zipped("word/document.xml"), "Word document"),
        (zipped("xl/workbook.xml"), "Excel workbook"),
        (zipped("a.fa"), "zip archive"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0", "Word or Excel"),
        (b"{\\rtf1\\ansi >a\\par ACGT}", "RTF"),
        (b"%PDF-1.4\n", "PDF"),
        (gzip.compress(b"BAM\x01\0\0"), "aligned reads"),
        (bytes(range(256)), "not a text file"),
        (b">a\nAC\0GT\n", "line 2: a zero byte"),
        (">a\n".encode("utf-16")[:-1], "UTF-16 text is damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_files_are_named_for_what_they_are(saved, data, kind):
    with pytest.raises(InputError, match=kind):
        read_text(saved(data))


def test_stems():
    names = ["/a/x.fa", "/a/x.v2.fasta.GZ", "/a/x", "/a/.gz", os.fsdecode(b"/a/\xfc.fa")]
    assert [stem(name) for name in names] == ["x", "x.v2", "x", ".gz", "ü"]
