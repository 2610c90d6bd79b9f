"""From a list of genes to the targets of a motif."""

import random

import polars as pl
import pytest

import motifdask
from motifdask.core.options.base import Options
from motifdask.formats.genes import annotation
from motifdask.formats.inputs.sources import find_sources
from motifdask.steps.dataset import Dataset
from tests.formats.genes.annotations import Gene, Transcript, draw, genome_for, line, write_organism
from tests.support import WORD, assert_same_tables, opposite

OTHER = "GGATCCGTTAAC"
GENES = draw(random.Random(0), 160)
BOUND, NAMES = GENES[:20], [gene.symbol for gene in GENES[:20]]
QUICK = {"motif": WORD, "workers": 1}


@pytest.fixture(scope="module")
def given(tmp_path_factory):
    """Twenty genes have WORD at -100 less their number, the first also at -400. The next twenty have OTHER."""
    sites = [(gene, WORD, -100 - gene.number) for gene in BOUND] + [(gene, OTHER, -200) for gene in GENES[20:40]]
    contigs = genome_for(GENES, random.Random(1), [*sites, (GENES[0], WORD[:-1] + "T", -400)])
    return write_organism(tmp_path_factory.mktemp("organism"), GENES, contigs)


def dataset(path, text, **options):
    path.write_text(text)
    return Dataset(find_sources([path])[0], Options().updated(options))


def test_the_motif_of_a_list_is_found_with_its_targets(given, command, tmp_path):
    (tmp_path / "bound.txt").write_text("\n".join(name.upper() for name in NAMES))
    flags = ["--genes", given["genes"], "--genome", given["genome"], "--promoter=-500,0", "--control", "rest"]
    done = command(
        "discover", tmp_path / "bound.txt", *flags, "-o", tmp_path / "run", "--max-width", 12, "--workers", 1
    )
    assert "the control is 140 other genes" in done.output
    assert motifdask.motifs(tmp_path / "run")[0].consensus in (WORD, opposite(WORD))
    text = command("export", tmp_path / "run", "--format", "targets").stdout
    assert text == motifdask.export(tmp_path / "run", "targets")
    rows = pl.read_csv(text.encode(), separator="\t").filter(rank=1)
    assert set(rows["gene", "gene_symbol", "distance"].rows()) == {
        (g.symbol.upper(), g.symbol, -100 - g.number) for g in BOUND
    }


def test_targets_count_the_sites_and_describe_the_best(given):
    run = motifdask.scan(NAMES, mismatches=1, **QUICK, **given)
    row = motifdask.targets(run).filter(gene="Sym1").row(0, named=True)
    assert (row["sites"], row["distance"], row["best_score"]) == (2, -101, motifdask.table(run, "sites")["score"].max())


def test_the_sites_of_peaks_get_their_nearest_gene(given, tmp_path, caplog):
    origins = [(gene, gene.span[gene.strand == "-"]) for gene in BOUND[1:]]
    (tmp_path / "p.bed").write_text(
        "".join(f"{g.contig}\t{at - 200 - k}\t{at + 200}\n" for g, at in origins for k in (0, 9))
    )
    with_genes = motifdask.scan(tmp_path / "p.bed", mismatches=0, **QUICK, **given)
    without = motifdask.scan(tmp_path / "p.bed", mismatches=0, **QUICK, genome=given["genome"])
    whole = motifdask.scan(given["genome"], mismatches=0, **QUICK)
    expected = {(gene.symbol, 1, -100 - gene.number) for gene in BOUND[1:]}
    for table in (
        motifdask.targets(with_genes),
        *(motifdask.targets(run, genes=given["genes"]) for run in (without, whole)),
    ):
        assert set(table["gene", "sites", "distance"].rows()) - {("Sym1", 1, -101)} == expected
    assert motifdask.targets(without)["distance"].count() == 0
    assert "For the nearest gene, give --genes" in caplog.text


def test_clusters_are_datasets_whatever_the_workers_and_the_annotation_is_read_once(given, tmp_path, monkeypatch):
    rows = [f"{gene.symbol},{'ab'[gene.number > 20]}\n" for gene in GENES[:40]]
    (tmp_path / "table.csv").write_text("gene,cluster\n" + "".join(rows) + "Sym50,NA\n")
    annotation._read.cache_clear()
    for workers in (1, 2):
        motifdask.enrich(
            tmp_path / "table.csv", tmp_path / f"run{workers}", motif=WORD, control="others", workers=workers, **given
        )
    assert annotation._read.cache_info().misses == 1
    assert motifdask.table(tmp_path / "run1", "motifs")["dataset", "significant"].rows() == [("a", True), ("b", False)]
    assert_same_tables(tmp_path / "run1", tmp_path / "run2")


def test_a_worker_needs_only_the_copy_of_the_annotation(given, tmp_path):
    for table in annotation.TABLES:
        (tmp_path / f"copy.{table}").write_bytes(annotation.load_annotation(given["genes"]).packed(table))
    assert annotation.load_annotation("gone.gff3", str(tmp_path / "copy")).genes["symbol"].n_unique() == len(GENES)


def test_lists_come_from_python_folders_and_manifests_alike(given, tmp_path):
    (tmp_path / "lists").mkdir()
    (tmp_path / "lists/genes.txt").write_text("\n".join(NAMES))
    (tmp_path / "lists/README.txt").write_text("The genes that heat induces.\n")
    (tmp_path / "m.csv").write_text(f'dataset,path,genes,promoter\ngenes,lists/genes.txt,{given["genes"]},"-500,0"\n')
    frame = pl.DataFrame({"symbol": NAMES, "change": 1.5})
    forms = [
        NAMES,
        iter(NAMES),
        {"genes": NAMES},
        frame,
        frame["symbol"],
        frame.to_pandas().set_index("symbol"),
        tmp_path / "lists",
    ]
    runs = [motifdask.scan(form, **QUICK, **given) for form in forms]
    runs.append(motifdask.scan(tmp_path / "m.csv", **QUICK, genome=given["genome"]))
    tables = [motifdask.table(run, "sequences") for run in runs]
    assert tables[0]["sequence"].to_list() == NAMES
    assert all(table.equals(tables[0]) for table in tables)


@pytest.mark.parametrize("verb", ["vote", "refine"])
def test_the_other_verbs_take_lists(given, verb):
    more = {"motif": WORD} if verb == "refine" else {"finders": ["em"], "min_width": 12, "max_width": 12}
    run = getattr(motifdask, verb)(NAMES, control=[gene.id for gene in GENES[:90]], workers=1, **more, **given)
    assert "the control is 70 other genes" in motifdask.table(run, "datasets")["notes"][0]
    assert motifdask.targets(run).filter(rank=1)["gene"].n_unique() == 20


def test_utrs_are_searched_on_one_strand(given):
    run = motifdask.scan(NAMES, motif="ACG", mismatches=0, utr=3, workers=1, **given)
    assert motifdask.table(run, "sites")["strand"].unique().to_list() == ["+"]


def test_the_rest_has_the_kinds_of_gene_that_the_list_has(given, tmp_path):
    kinds = ["protein_coding"] * 60 + ["lncRNA"] * 60 + ["pseudogene"] * 40
    lines = (line(g, "gene", g.span, f"ID={g.symbol};biotype={kind}") for g, kind in zip(GENES, kinds, strict=True))
    (tmp_path / "kinds.gff3").write_text("".join(lines))
    listed = "\n".join(gene.symbol for gene in [*GENES[:20], *GENES[60:65]])
    control = dataset(
        tmp_path / "l.txt",
        listed,
        genes=tmp_path / "kinds.gff3",
        genome=given["genome"],
        control="rest",
        promoter="-99,0",
    ).control
    found = [kinds[int(name[3:]) - 1] for name in control.names]
    assert [found.count(kind) for kind in dict.fromkeys(kinds)] == [40, 10, 0]
    with pytest.raises(motifdask.InputError, match="--control rest compares a list of genes"):
        assert dataset(tmp_path / "s.fa", ">s\nACGT\n", control="rest").control


def test_a_promoter_that_two_genes_share_counts_once(tmp_path):
    def pair(k):
        at = 2000 * k + 1000
        sides = ((0, "-", (at - 300, at)), (1, "+", (at + 500, at + 800)))
        return [
            Gene(2 * k + side, "chr1", strand, [Transcript(2 * k + side, [span], (span[0] + 9, span[1] - 9))])
            for side, strand, span in sides
        ]

    pairs = [pair(k) for k in range(100)]
    genes = [gene for both in pairs for gene in both]
    contigs = genome_for(genes, random.Random(2), [(both[1], WORD, -200) for both in pairs[:6]])
    given = write_organism(tmp_path, genes, contigs) | QUICK | {"control": "rest"}
    lists = {"one": [both[1].symbol for both in pairs[:24]], "both": [gene.symbol for gene in genes[:48]]}
    once, kept = (
        dict(motifdask.table(motifdask.enrich(lists, keep_copies=keep, **given), "motifs")["dataset", "log10_p"].rows())
        for keep in (False, True)
    )
    assert once["both"] == pytest.approx(once["one"], abs=0.7)
    assert kept["both"] < once["both"] - 2
