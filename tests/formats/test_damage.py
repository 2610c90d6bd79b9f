"""Whatever is done to a file, each reader gives a sound result or one clear line."""

import bz2
import functools
import gzip
import io
import lzma
import os
import random
import tempfile

import numpy as np
import polars as pl
import pytest

from motifdask.core.errors import InputError
from motifdask.core.options.base import Options
from motifdask.files.text import read_text
from motifdask.formats.genes.annotation import Annotation, load_annotation
from motifdask.formats.genes.assembly import assemble
from motifdask.formats.genes.features import read_features
from motifdask.formats.genes.lists import parse_list
from motifdask.formats.genes.stretches import stretches_of
from motifdask.formats.inputs.reading import load_records
from motifdask.formats.inputs.sources import find_sources
from motifdask.formats.motifs import WRITERS, parse_motifs, read_motifs, write_motifs
from motifdask.formats.regions.peaks import parse_peaks
from motifdask.formats.regions.truth import read_truth
from motifdask.formats.sequences.letters import is_dna
from motifdask.formats.sequences.pieces import stream_pieces
from tests.formats.genes import annotations
from tests.formats.genes.test_lists import LISTS
from tests.formats.motifs import samples, test_alignace, test_cisbp, test_meme, test_meme_markup, test_plain
from tests.formats.regions.dialects import DIALECTS
from tests.formats.regions.test_dialects import draw, save
from tests.formats.test_fasta import FORMS

ROUNDS = int(os.environ.get("MOTIFDASK_DAMAGE_ROUNDS", 200))
PIECES = [
    *(bytes([byte]) for byte in b">#;,\t\n\r \"'[]-.0159eE=:/\\<&\0\xff\xa0"),
    *(b"nan", b"1e999", b"-1e-999", b"9" * 5000, b"\n\n", b"\n>", b"//\n", b"\nMOTIF ", b"\nP0 A C G T\n", b"w= "),
    *(mark.encode() for mark in "\ufeff\u0663\u00b2\u2028\u017f\u0130"),
]


def damaged(data, rng):
    for _ in range(rng.choice([1, 1, 2, 5])):
        at = rng.randint(0, len(data))
        line = data[data.rfind(b"\n", 0, at) + 1 : at]
        start, piece, skip = rng.choice(
            [(at, rng.choice(PIECES), rng.randint(0, 2))] * 4
            + [(at, b"", rng.randint(1, 30)), (at, b"", len(data)), (0, b"", at), (at, b"\n" + line, 0)]
        )
        data = data[:start] + piece + data[start + skip :]
    return data


def sequences(location):
    for source in find_sources([location]):
        records = load_records(source, Options())
        assert len(set(records.names)) == len(records.headers) == len(records.texts) > 0
        assert all(records.texts)
        assert is_dna("".join(records.texts))


def manifest(location):
    names = [source.name for source in find_sources([location])]
    assert len(set(names)) == len(names) > 0


def genome(location):
    assert all(is_dna(text) for _, text in stream_pieces(location))


def peaks(location):
    assert all(peak.start <= peak.stop for peak in parse_peaks(read_text(location), location, Options(), []))


def annotation(location):
    found = assemble(read_features(location, utrs=True), location)
    listed = found["genes"].select("gene", name="id", key=pl.lit(None, pl.UInt64))
    for options in (Options(clip_promoters=True), Options(utr="3")):
        assert all(one.start < one.stop for one in stretches_of(Annotation(location, found.get), listed, options, []))


@functools.cache
def known_genes():
    with tempfile.NamedTemporaryFile("w") as file:
        print(annotations.annotation("RefSeq", annotations.draw(random.Random(0), 24)), file=file, flush=True)
        return load_annotation(file.name)


def gene_list(location):
    assert parse_list(read_text(location), location, known_genes(), {}).names()


def motifs(location):
    found = read_motifs(location)
    for motif in found:
        assert 2 <= motif.width <= 100
        assert motif.probabilities.min() >= 0
        np.testing.assert_allclose(motif.probabilities.sum(1), 1)
    for dialect in ("meme", "jaspar", "transfac"):
        try:
            again = parse_motifs(write_motifs(found, dialect), "again")
        except InputError as error:
            pytest.fail(f"our own {dialect} is refused: {error}")
        assert [motif.width for motif in again] == [motif.width for motif in found]


def table():
    pl.DataFrame({"dataset": ["a", "b"], "bases": "ACGT"}).write_parquet(
        buffer := io.BytesIO(), compression="uncompressed"
    )
    return buffer.getvalue()


FASTA = [text.encode() for text in FORMS.values()]
PACKED = [compress(FASTA[0]) for compress in (lambda data: gzip.compress(data, mtime=0), bz2.compress, lzma.compress)]
CASES = {
    "fasta": (sequences, [*FASTA, b"ACGTACGT\nTTGACGCA\n"]),
    "encodings": (sequences, [*PACKED, FORMS["wrapped"].encode("utf-16"), FORMS["wrapped"].encode("utf-32")]),
    "parquet": (sequences, [table()]),
    "genome": (genome, FASTA + PACKED),
    "manifest": (manifest, ['Title\ndataset,path,label\na,a.fa,"x, y"\nb,b.fa,\n', "path\tdataset\na.fa\ta\n"]),
    "truth": (read_truth, ["dataset\tsequence\tstart\tstop\tstrand\na\ts0\t5\t17\t+\na\ts1\t0\t12\t-\n"]),
    "bed": (peaks, ["track name=a\nchr1\t5\t90\tp\t0\t-\t1.5\t2\t3\t40\n", "chrom,start,end\nchr1,5,90\nchr2,1,7\n"]),
    "tables": (peaks, [save(name, draw(random.Random(0))[:4], random.Random(0)) for name in DIALECTS]),
    "annotations": (
        annotation,
        [annotations.annotation(name, annotations.draw(random.Random(0), 2)) for name in annotations.SOURCES],
    ),
    "genes": (gene_list, LISTS),
    "fastq": (sequences, ["@a\nACGT\n+\n@III\n@b\nTTGA\nCA\n+b\nIIII\n+I\n"]),
    **{dialect: (motifs, [write_motifs(samples.MOTIFS, dialect)]) for dialect in WRITERS},
    "bare meme": (motifs, [test_meme.entry("a", samples.FIRST), "MOTIF a\nlog-odds matrix:\n" + "-9 100 0 5\n" * 3]),
    "markup": (motifs, [test_meme_markup.MEME, test_meme_markup.DREME, test_meme_markup.PAGE]),
    "plain": (motifs, [layout(samples.FIRST[:5]) for layout in test_plain.LAYOUTS.values()]),
    "others": (motifs, [test_alignace.TEXT, test_cisbp.entry("M1", samples.FIRST), ">a\nTGASTCA\n", "acGT\ntAGc\n"]),
}


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("case", CASES)
def test_a_result_or_a_clear_error(case, tmp_path):
    check, originals = CASES[case]
    rng, path, messages = random.Random(case), tmp_path / "input", []
    for _ in range(ROUNDS):
        original = rng.choice(originals)
        data = damaged(original if isinstance(original, bytes) else original.encode(), rng)
        path.write_bytes(data)
        try:
            check(str(path))
        except InputError as error:
            messages.append(str(error))
    assert messages
    for message in messages:
        assert message.startswith(str(tmp_path))
        assert "\n" not in message
        assert len(message) < 600
