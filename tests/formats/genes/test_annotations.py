"""Every source's annotation gives the promoters and UTRs that plain slicing does."""

import functools
import gzip
import random

import pytest

from motifdask import InputError, OptionError
from motifdask.files.text import text_blocks
from motifdask.formats.genes import features
from tests.formats.genes.annotations import SOURCES, Gene, Transcript, annotation, gtf, line
from tests.support import opposite


def sliced(contigs, gene, parts):
    bases = "".join(contigs[gene.contig][max(start, 0) : stop] for start, stop in parts)
    return bases if gene.strand == "+" else opposite(bases)


def promoter(contigs, gene, span, first=-500, last=0):
    parts = (span[0] + first, span[0] + last) if gene.strand == "+" else (span[1] - last, span[1] - first)
    return sliced(contigs, gene, [parts])


def simple(number, strand, start, stop, contig="chr1"):
    return Gene(number, contig, strand, [Transcript(number, [(start, stop)], (start + 10, stop - 10))])


@pytest.mark.parametrize("source", SOURCES)
def test_each_source_gives_the_same_sequences(read, genes, contigs, source, monkeypatch):
    monkeypatch.setattr(features, "text_blocks", functools.partial(text_blocks, size=3000))
    lines = annotation(source, genes).splitlines(keepends=True)
    text = "".join(lines if source != "Ensembl" else random.Random(0).sample(lines, len(lines)))
    for kind in SOURCES[source][1].split():
        names = [str(getattr(gene, kind)) for gene in genes]
        records = read(names, text, promoter="-700,30")
        assert records.texts == [promoter(contigs, gene, gene.span, -700, 30) for gene in genes], kind
        assert records.names == names
        assert [len(text) - gene.origin for text, gene in zip(records.texts, records.genes, strict=True)] == [30] * 24
    for end in (3, 5):
        records = read([gene.id for gene in genes], text, utr=end)
        for gene, found in zip(genes, records.texts, strict=True):
            options = [sliced(contigs, gene, gene.utr(one, end)) for one in gene.transcripts]
            assert found in options
            assert len(found) == max(map(len, options))
        assert {gene.origin for gene in records.genes} == {0}


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: gzip.compress(text.encode()),
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.encode("utf-16"),
        lambda text: f"##gff-version 3\n#!build 1\n\ntrack name=x\n{text}\n###\n##FASTA\n>chr1\nACGT\n".encode(),
        lambda text: text.replace("source", "caf\xe9").rstrip().encode("latin-1"),
    ],
)
@pytest.mark.parametrize("source", ["RefSeq", "BED12"])
def test_it_may_be_saved_in_any_way(read, genes, saved, source):
    names = [gene.id for gene in genes]
    assert read(names, saved(annotation(source, genes)), utr=3).texts == read(names, utr=3).texts


def test_a_gene_starts_at_its_canonical_transcript_and_a_transcript_at_itself(read, genes, contigs):
    gene = next(one for one in genes if len({t.span for t in one.transcripts}) == 3)
    for marked in gene.transcripts:
        identifier = f'transcript_id "ENST{marked.number:011}.2";'
        text = "".join(gtf(gene)).replace(identifier, f'{identifier} tag "Ensembl_canonical";')
        assert read([gene.id], text).texts == [promoter(contigs, gene, marked.span)]
        assert read([gene.id], text, utr=5).texts == [sliced(contigs, gene, gene.utr(marked, 5))]
        first = gene.transcripts[0]
        assert read([f"ENST{first.number:011}"], text).texts == [promoter(contigs, gene, first.span)]


def test_promoters_can_end_at_the_neighbouring_gene(read, contigs):
    places = [
        ("+", 100, 900),
        ("+", 1000, 1500),
        ("-", 1600, 2000),
        ("+", 2200, 2600),
        ("+", 2600, 3000),
        ("+", 2700, 2900),
    ]
    genes = [simple(k, *place) for k, place in enumerate(places, 1)]
    records = read([gene.id for gene in genes], annotation("GENCODE", genes), clip_promoters=True, promoter="-500,0")
    spans = [(place[1], place[1] + len(text)) for place, text in zip(records.places, records.texts, strict=True)]
    assert spans == [(0, 100), (900, 1000), (2000, 2200), (2000, 2200), (2600, 2700)]
    assert any("1 of 6 genes left out: the neighbouring gene leaves no room" in note for note in records.notes)
    assert any(note.startswith("2 genes share bases") for note in records.notes)


def test_bacterial_annotations_have_no_transcripts(read, contigs):
    one, other = simple(1, "+", 1000, 1300), simple(2, "-", 2000, 2300)
    refseq = line(one, "gene", one.span, "ID=gene-b01;Name=thrL;locus_tag=b01") + line(
        one, "CDS", one.span, "ID=c;Parent=gene-b01"
    )
    prokka = line(other, "CDS", other.span, "ID=P_02;gene=lacZ;product=a gene of sorts")
    expected = [promoter(contigs, gene, gene.span) for gene in (one, other)]
    assert read(["b01", "P_02"], refseq + prokka).texts == read(["thrL", "lacZ"], refseq + prokka).texts == expected
    with pytest.raises(InputError, match="2 of 2 genes left out: the annotation has no 3' UTR"):
        read(["b01", "P_02"], refseq + prokka, utr=3)


def test_a_gene_that_was_added_as_bare_exons_is_known(read, genes, contigs):
    text = annotation("GENCODE", genes[:-1]) + annotation("UCSC", genes[-1:])
    assert read([genes[-1].symbol], text).texts == [promoter(contigs, genes[-1], genes[-1].span)]


def test_a_copy_on_another_contig_gives_way_and_other_namesakes_are_ambiguous(read):
    contigs = ["chr1", "chr1_KI1v1_alt", "chr2"]
    text = "".join(
        line(simple(1, "+", 0, 0, contig), "gene", (900, 990), f"ID=g{k};Name={'AAB'[k]}1")
        for k, contig in enumerate(contigs)
    )
    assert read(["A1"], text).places == [("chr1", 400, "+")]
    notes = read(["A1", "b1"], text + line(simple(1, "+", 0, 0), "gene", (3000, 3100), "ID=g9;Name=B1")).notes
    assert notes[0] == "1 of 2 names left out: each fits several genes (b1 (g9 or g2))"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "the annotation is empty"),
        (">chr1\nACGT\n", "the annotation is empty"),
        ("# genes\nchr1\t5\t90\n", "line 2: --genes needs GFF3, GTF or BED with names and strands"),
        ("chr1\ts\tgene\t5\t90\t.\t+\t.\tID=a\n#\nchr1\ts\tgene\tx\t90\t.\t+\t.\tID=b\n", "line 3: not a line of GFF3"),
        ("chr1\ts\tgene\t5\t90\t.\t+\t.\tID=a\nchr1\ts\tgene\t95\t90\t.\t+\t.\tID=b\n", "line 2: not a line of GFF3"),
        ("chr1\ts\tgene\t5\t90\t.\t+\t.\tID=a\nchr1\ts\tge", "line 2: not a line of GFF3"),
        ("chr1\ts\trepeat\t5\t90\t.\t+\t.\tID=a\n", "has no gene or transcript"),
    ],
)
def test_a_faulty_annotation_is_refused_with_its_line(read, text, cause):
    with pytest.raises(InputError, match=rf"annotation\d+.*{cause}"):
        read(["a"], text)


@pytest.mark.parametrize("options", [{"promoter": "500,0"}, {"promoter": 500}, {"promoter": "-5,0", "utr": 3}])
def test_options_that_make_no_region_are_refused(read, options):
    with pytest.raises(OptionError, match="promoter"):
        read(["Sym1"], **options)


def test_an_annotation_as_the_input_gives_promoters_or_a_note(read, genes, contigs):
    text = annotation("Ensembl", genes)
    assert any("the middle of each was taken; for their promoters" in note for note in read(text, size=100).notes)
    assert read(text, promoter="-500,0").texts == [promoter(contigs, gene, gene.span) for gene in genes]
