import gzip

import numpy as np
import pyfaidx
import pytest
from Bio import SeqIO
from hypothesis import given
from hypothesis import strategies as st

from motifdask import InputError
from motifdask.core.options.base import Options
from motifdask.formats.inputs.reading import read_records
from motifdask.formats.regions import copies
from motifdask.formats.regions.genome import Genome
from motifdask.formats.sequences import pieces
from tests.formats.regions.genomes import CONTIGS, fasta, two_bit

MASKED = {name: f"NNN{text[:90].lower()}nnNN{text[90:1001]}acg{text[1001:]}N" for name, text in CONTIGS.items()}
SPANS = st.lists(st.tuples(st.sampled_from(["chr1", "chr2", "chrZ"]), st.integers(0, 2100), st.integers(0, 500)))


@pytest.fixture(scope="module")
def forms(tmp_path_factory):
    folder = tmp_path_factory.mktemp("genomes")
    (folder / "split").mkdir()
    files = {
        "plain.fa": fasta(MASKED).encode(),
        "indexed.fa": fasta(MASKED).encode(),
        "little.2bit": two_bit(MASKED),
        "big.2bit": two_bit(MASKED, ">", version=1),
        "split/chr1.fa.gz": gzip.compress(fasta({"chr1": MASKED["chr1"]}).encode()),
        "split/chr2.fasta": fasta({"chr2": MASKED["chr2"]}).rstrip().encode(),
        "split/README.txt": b"From UCSC",
    }
    for name, content in files.items():
        (folder / name).write_bytes(content)
    pyfaidx.Faidx(str(folder / "indexed.fa")).close()
    Genome(str(folder / "split")).write_copy(str(folder / "copy"))
    found = {
        name: Genome(str(folder / name)) for name in ("plain.fa", "indexed.fa", "little.2bit", "big.2bit", "split")
    }
    return found | {"copy": Genome("gone.fa", str(folder / "copy"))}


@given(SPANS)
def test_every_form_of_a_genome_agrees_with_slicing(forms, drawn):
    spans = [(contig, start, start + size) for contig, start, size in drawn]
    expected = [MASKED.get(contig, "")[start:stop] for contig, start, stop in spans], dict.fromkeys(MASKED, 2011)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pieces, "_CHUNK", 90)
        for form in forms.values():
            assert form.fetch(spans) == expected
        with copies.KEPT.during_job():
            assert forms["plain.fa"].fetch(spans) == expected


def test_only_2bit_and_an_index_spare_a_copy(forms):
    seekable = [name for name, form in forms.items() if name != "copy" and form.is_seekable()]
    assert seekable == ["indexed.fa", "little.2bit", "big.2bit"]


def test_2bit_as_an_input_agrees_with_biopython(forms, monkeypatch):
    monkeypatch.setattr(pieces, "_CHUNK", 700)
    location = forms["little.2bit"].location
    with open(location, "rb") as handle:
        expected = [str(record.seq) for record in SeqIO.parse(handle, "twobit")]
    assert read_records(location, Options()).texts == expected == list(MASKED.values())
    assert "".join(text for _, text in pieces.stream_pieces(location)) == "".join(expected)


def test_a_damaged_2bit_file_gives_bases_or_a_clear_error(tmp_path):
    rng, whole, refused = np.random.default_rng(0), two_bit(MASKED), []
    for k in range(150):
        data = bytearray(whole[: rng.integers(4, len(whole))] if k % 3 == 0 else whole)
        data[rng.integers(4, min(len(data) + 1, 100)) - 1] ^= rng.integers(256) if k % 3 else 0
        (tmp_path / "g.2bit").write_bytes(data)
        try:
            texts, _ = Genome(str(tmp_path / "g.2bit")).fetch([("chr1", 0, 3000), ("chr2", 0, 3000)])
            assert k % 3
            assert set("".join(texts)) <= set("ACGTNacgtn")
        except InputError as error:
            refused.append(str(error))
    assert all(message.startswith(str(tmp_path)) for message in refused)


def test_a_contig_in_two_files_is_refused_only_where_it_matters(tmp_path):
    (tmp_path / "all.fa").write_text(fasta(CONTIGS))
    (tmp_path / "chr1.fa").write_text(fasta({"chr1": "ACGT"}))
    with copies.KEPT.during_job():
        assert Genome(str(tmp_path)).fetch([("chr2", 0, 9)])[0] == [CONTIGS["chr2"][:9]]
        with pytest.raises(InputError, match="two sequences are called 'chr1'"):
            Genome(str(tmp_path)).fetch([("chr1", 0, 2)])


def test_a_full_temporary_folder_costs_only_time(forms, monkeypatch):
    monkeypatch.setattr(copies, "_CHECK_EVERY", 1)
    monkeypatch.setattr(copies, "_ROOM", 10**20)
    with copies.KEPT.during_job():
        assert forms["plain.fa"].fetch([("chr2", 5, 9)])[0] == [MASKED["chr2"][5:9]]
        assert not forms["plain.fa"].is_kept()


def test_an_index_of_another_layout_is_not_trusted(tmp_path):
    path = tmp_path / "g.fa"
    path.write_text(fasta(CONTIGS))
    pyfaidx.Faidx(str(path)).close()
    path.write_bytes(fasta(CONTIGS).replace("\n", "\r\n").encode())
    (tmp_path / "g.fa.fai").touch()
    assert Genome(str(path)).fetch([("chr2", 500, 510)])[0] == [CONTIGS["chr2"][500:510]]


@pytest.mark.parametrize("chunk", [25, 64, 1000])
def test_a_streamed_file_names_the_line_of_a_bad_letter(tmp_path, monkeypatch, chunk):
    monkeypatch.setattr(pieces, "_CHUNK", chunk)
    (tmp_path / "g.fa").write_text(text := f"; note\n{fasta(CONTIGS)} >last\nACGT\nAC?T\n")
    with pytest.raises(InputError, match=f"line {len(text.splitlines())}: '\\?'"):
        list(pieces.stream_pieces(str(tmp_path / "g.fa")))
