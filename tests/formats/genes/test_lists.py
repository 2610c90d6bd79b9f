"""Lists of genes as people write and save them."""

import pytest

from motifdask import InputError
from motifdask.core.options.base import Options
from motifdask.formats.inputs.reading import read_records

NUMBERS = [3, 1, 12, 20, 7, 9]


def rows(pattern):
    return "".join(pattern.format(n=n, k=k, id=f"ENSG{n:011}") + "\n" for k, n in enumerate(NUMBERS, 1))


LISTS = [
    rows("Sym{n}"),
    rows(" SYM{n} \t"),
    rows("{id}.13"),
    rows("old-{n}"),
    rows("{n}"),
    rows("GeneID:{n}"),
    "Gene symbol\n" + rows("sym{n}"),
    "# induced by heat\n\n" + rows("Sym{n}"),
    '"x"\n' + rows('"{k}" "Sym{n}"'),
    '"","x"\n' + rows('"{k}","Sym{n}"'),
    "baseMean\tpadj\n" + rows("{id}\t31.5\t0.01"),
    "Table S1. Induced genes;;\n;;\nNo.;Locus;Change\n" + rows("{k};{id};2,5"),
    "#id\tsymbol\tdescription\n" + rows("{id}\tSym{n}\tlike Sym2"),
    rows("{id}\tSym{n}"),
    rows("Sym{n}\t10\t25"),
    "rank,entrez\n" + rows("{k},{n}"),
    ", ".join(f"Sym{n}" for n in NUMBERS),
    "Sym3 Sym1 Sym12\nSym20 Sym7 Sym9",
    "gene,chr,start,end\n" + rows("Sym{n},chr1,{k}00,{k}90"),
]


@pytest.mark.parametrize("text", LISTS)
def test_each_layout_gives_the_same_genes(read, text):
    records = read(text, promoter="-500,0")
    assert [gene.symbol for gene in records.genes] == [f"Sym{n}" for n in NUMBERS]
    assert not any("left out" in note for note in records.notes)


def test_what_is_left_out_is_counted_and_shown(read):
    names = [*(f"Sym{n}" for n in range(1, 13)), "Nosuch", "1-Mar", "Sep-02", "2024-09-02", "45170", "OLD-2", "x"]
    assert read(names, promoter="-9,0").notes == [
        "1 of 19 names left out: not in the annotation (Nosuch)",
        "4 of 19 names left out: a spreadsheet has made dates or numbers of them (1-Mar, Sep-02, 2024-09-02, 45170)",
        "1 of 19 names left out: the gene was listed before (OLD-2)",
        "1 of 19 names left out: each fits several genes (x (Sym1 or Sym3 or Sym5))",
    ]


def test_a_list_that_is_mostly_unknown_is_refused_with_examples_of_both(read):
    with pytest.raises(InputError, match=r"list.txt: 2 of 3 names are not in .*\(YAL1, YAL2\).* such as Sym\d"):
        read(["YAL1", "YAL2", "Sym1"])


def test_the_same_letter_case_and_a_symbol_win(read):
    names = ["Name=dl", "Name=Dl", "Name=cact;Alias=dl,DL,n1"]
    text = "".join(f"chr1\ts\tgene\t{k}000\t{k}900\t.\t+\t.\tID=g{k};{name}\n" for k, name in enumerate(names, 1))
    assert [gene.id for gene in read(["Dl", "dl", "N1"], text).genes] == ["g2", "g1", "g3"]
    assert "each fits several genes" in read(["DL", "n1"], text).notes[0]


def test_other_columns_that_could_matter_are_named(read):
    text = "factor,target,direction\n" + "".join(f"Sym{k},Sym{k + 12},{'ud'[k % 2]}\n" for k in range(1, 13))
    first, second = read(text).notes[:2]
    assert "the genes in column target were read (if wrong, give --columns gene=factor)" in first
    assert second.endswith("--columns cluster=direction")
    assert read(text, columns="gene=factor").names[0] == "Sym1"


def test_a_row_of_units_does_not_replace_the_header(read):
    notes = read("gene,cluster,change\n,,fold\n" + rows("Sym{n},a,{k}.5")).notes
    assert notes[:2] == ["1 row without a gene left out", "the clusters in column cluster were taken together"]


def test_peaks_stay_peaks_beside_an_annotation(read):
    assert read("chr,start,end,gene\n" + rows("chr1,{k}00,{k}90,Sym{n}")).places[0] == ("chr1", 100, "+")
    assert read(rows("1\t{k}00\t{k}90")).places[0] == ("chr1", 100, "+")


def test_a_list_without_an_annotation_gets_advice(tmp_path):
    (tmp_path / "list.txt").write_text(rows("Sym{n}"))
    with pytest.raises(InputError, match="If these are genes, give their annotation with --genes"):
        read_records(str(tmp_path / "list.txt"), Options())
