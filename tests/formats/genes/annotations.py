"""One set of genes, as each source writes it."""

import itertools
import random
from typing import NamedTuple

from tests.support import opposite


class Transcript(NamedTuple):
    """Coordinates are 0-based and half-open. The coding part includes the stop codon."""

    number: int
    exons: list[tuple[int, int]]
    coding: tuple[int, int]

    @property
    def span(self):
        return self.exons[0][0], self.exons[-1][1]

    def within(self, low, high):
        return [(max(a, low), min(b, high)) for a, b in self.exons if max(a, low) < min(b, high)]


class Gene(NamedTuple):
    number: int
    contig: str
    strand: str
    transcripts: list[Transcript]

    @property
    def span(self):
        return min(one.span[0] for one in self.transcripts), max(one.span[1] for one in self.transcripts)

    @property
    def id(self):
        return f"ENSG{self.number:011}"

    @property
    def symbol(self):
        return f"Sym{self.number}"

    @property
    def alias(self):
        return f"OLD-{self.number}"

    def utr(self, one, end):
        is_left = (self.strand == "+") == (end == 5)
        return one.within(0, one.coding[0]) if is_left else one.within(one.coding[1], 1 << 40)


def draw(rng, count, spacing=1500, most_transcripts=3):
    """Give genes on chr1 and chr2, each in a stretch of `spacing` bases of its own."""
    genes, numbers = [], itertools.count(1)
    for k in range(count):
        left, transcripts = 600 + spacing * (k // 2), []
        for _ in range(rng.randint(1, most_transcripts)):
            edges = [left + 100 * step + rng.randint(0, 60) for step in range(6)]
            coding = (edges[rng.choice([0, 2])] + 20, edges[rng.choice([3, 5])] - 15)
            transcripts.append(Transcript(next(numbers), list(zip(edges[::2], edges[1::2], strict=True)), coding))
        genes.append(Gene(k + 1, f"chr{k % 2 + 1}", rng.choice("+-"), transcripts))
    return genes


def line(gene, kind, span, attributes):
    return f"{gene.contig}\tsource\t{kind}\t{span[0] + 1}\t{span[1]}\t.\t{gene.strand}\t.\t{attributes}\n"


def quoted(**values):
    return " ".join(f'{key} "{value}";' for key, value in values.items())


def gtf(gene, *, upper=True, more=""):
    own = quoted(gene_id=f"{gene.id}.7", gene_type="protein_coding", gene_name=gene.symbol)
    if upper:
        yield line(gene, "gene", gene.span, own + more)
    for one in gene.transcripts:
        both = own.replace(";", f'; transcript_id "ENST{one.number:011}.2";', 1) + more
        if upper:
            yield line(gene, "transcript", one.span, both)
        yield from (line(gene, "exon", span, both) for span in one.exons)
        low, high = one.coding
        coding, stop = ((low, high - 3), (high - 3, high)) if gene.strand == "+" else ((low + 3, high), (low, low + 3))
        yield from (line(gene, "CDS", span, both) for span in one.within(*coding))
        yield line(gene, "stop_codon", stop, both)


def gff(gene, own, identifier, of_transcript, *, exons=True, protein="", more=""):
    yield line(gene, "gene", gene.span, f"ID={identifier};{own}")
    for one in gene.transcripts:
        name = of_transcript(one)
        yield line(gene, "mRNA", one.span, f"ID={name};Parent={identifier}{more}")
        parent = f"Parent={name}{more}"
        if exons:
            yield from (line(gene, "exon", span, parent) for span in one.exons)
        for end, kind in ((5, "five_prime_UTR"), (3, "three_prime_UTR")):
            yield from (line(gene, kind, span, parent) for span in gene.utr(one, end))
        parent += protein and f",{name}{protein}"
        yield from (line(gene, "CDS", span, parent) for span in one.within(*one.coding))


def bed(gene):
    for k, one in enumerate(gene.transcripts, 1):
        sizes, offsets = (
            ",".join(map(str, v)) for v in zip(*((b - a, a - one.span[0]) for a, b in one.exons), strict=True)
        )
        cells = [gene.contig, *one.span, f"{gene.id}.{k}", 0, gene.strand, *one.coding, 0, 3, sizes, offsets]
        yield "\t".join(map(str, cells)) + "\n"


SOURCES = {
    "GENCODE": (gtf, "id symbol"),
    "UCSC": (lambda gene: gtf(gene, upper=False), "id symbol"),
    "Ensembl": (
        lambda g: gff(
            g,
            f"Name={g.symbol};biotype=protein_coding;gene_id={g.id}",
            f"gene:{g.id}",
            lambda t: f"transcript:ENST{t.number:011}",
        ),
        "id symbol",
    ),
    "RefSeq": (
        lambda g: gff(
            g,
            f"Dbxref=GeneID:{g.number},Ensembl:{g.id};Name={g.symbol};gene={g.symbol};gene_synonym=x,{g.alias}",
            f"gene-{g.symbol}",
            lambda t: f"rna-NM_{t.number:06}.1",
        ),
        "id symbol alias number",
    ),
    "SGD": (
        lambda g: gff(
            g,
            f"Name={g.id};gene={g.symbol};Alias={g.symbol},{g.alias.replace('-', '%2D')}",
            g.id,
            lambda t: f"T_id{t.number:03}",
            exons=False,
        ),
        "id symbol alias",
    ),
    "TAIR": (
        lambda g: gff(
            g, f"Note=protein_coding_gene;Name={g.id}", g.id, lambda t: f"{g.id}.{t.number}", protein="-Protein"
        ),
        "id",
    ),
    "BED12": (bed, "id"),
}
"""How each writes a gene, and which names it gives."""


def annotation(source, genes):
    return "".join(text for gene in genes for text in SOURCES[source][0](gene))


def large_annotation(form, lines):
    """Give about so many lines, as long as GENCODE's and with as many to a gene."""
    values = {"transcript_type": "protein_coding", "transcript_name": "SYM-201", "exon_id": "ENSE00002234944.1"}
    values |= {"level": 2, "protein_id": "ENSP00000493376.2", "transcript_support_level": 1, "hgnc_id": "HGNC:14825"}
    values |= {"tag": "basic", "havana_gene": "OTTHUMG00000001094.4", "havana_transcript": "OTTHUMT00000003223.4"}
    more = "".join(f";{key}={value}" for key, value in values.items())
    genes = draw(random.Random(0), lines // 40, most_transcripts=11)
    texts = (
        gtf(g, more=f" {quoted(**values)}")
        if form == "gtf"
        else gff(g, f"gene_name={g.symbol}", g.id, lambda t: f"ENST{t.number:011}.2", more=more)
        for g in genes
    )
    return itertools.islice(itertools.chain.from_iterable(texts), lines)


def genome_for(genes, rng, sites=()):
    """Give random contigs. `sites` has a gene, a word, and where the word begins on the gene's strand."""
    size = max(gene.span[1] for gene in genes) + 700
    contigs = {name: rng.choices("ACGT", k=size) for name in ("chr1", "chr2")}
    for gene, word, at in sites:
        start = gene.span[0] + at if gene.strand == "+" else gene.span[1] - at - len(word)
        contigs[gene.contig][start : start + len(word)] = word if gene.strand == "+" else opposite(word)
    return {name: "".join(bases) for name, bases in contigs.items()}


def write_organism(folder, genes, contigs, source="RefSeq"):
    """Write genes.gff3 and genome.fa, and give the options that name them."""
    (folder / "genes.gff3").write_text(annotation(source, genes))
    (folder / "genome.fa").write_text("".join(f">{name}\n{bases}\n" for name, bases in contigs.items()))
    return {"genes": str(folder / "genes.gff3"), "genome": str(folder / "genome.fa")}
