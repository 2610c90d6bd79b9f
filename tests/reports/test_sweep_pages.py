"""The heat map, a family's page, spacings and enrichment as Chromium draws them, against the tables of the run."""

import math
import re

import numpy as np
import polars as pl
import pytest

import motifdask
from motifdask import Motif
from motifdask.core.logo import LETTERS, RNA_LETTERS
from tests.reports.large import OVERVIEW, repeated
from tests.reports.pages import cells, unfold
from tests.support import WORD, opposite, planted, random_dna, write_fasta

OTHER, GAP = "CCATTAGGTC", 9
SEARCH = {"min_width": 10, "max_width": 12}
KINDS = {"a": "<b>x", "b": "y", "c": "<b>x", "d": "y", "e": "z"}


@pytest.fixture(scope="module")
def sweep(tmp_path_factory):
    """a and c have WORD, b and d OTHER, and e both, often GAP bases apart."""
    folder, rng = tmp_path_factory.mktemp("sweep"), np.random.default_rng(0)
    for k, (name, word) in enumerate(zip("abcd", [WORD, OTHER, opposite(WORD[1:]), OTHER], strict=True)):
        write_fasta(folder / f"{name}.fa", planted(k, word, both=False)[0])
    pairs = [opposite(OTHER) + random_dna(rng, GAP if k % 2 else k + 2) + WORD for k in range(40)]
    write_fasta(folder / "e.fa", [one.join(random_dna(rng, n) for n in rng.integers(50, size=2)) for one in pairs])
    rows = "".join(f"{name}\t{name}.fa\t{kind}\n" for name, kind in KINDS.items())
    (folder / "sets.tsv").write_text(f"dataset\tpath\tkind\n{rows}")
    motifdask.discover(folder / "sets.tsv", folder / "run", **SEARCH)
    motifdask.families(folder / "run", known=[Motif("<i>Abc", Motif.read(WORD).probabilities)], report=False)
    motifdask.spacing(folder / "run")
    return folder


def point(page, row, column, rows, columns):
    """Move the mouse to a cell of a heat map that is in view, and give what it then says."""
    field = page.locator(".field").bounding_box()
    page.mouse.move(
        field["x"] + field["width"] * (column + 0.5) / columns, field["y"] + field["height"] * (row + 0.5) / rows
    )
    return page.inner_text(".readout")


def shade_at(page, row, column, rows, columns):
    """Give the number of the path that holds the cell. 0 is blank."""
    script = """([row, column]) => {
        const field = document.querySelector(".field"), { x, y, width, height } = field.getBBox();
        const place = new DOMPoint(x + width * column, y + height * row);
        return [...field.querySelectorAll("path")].findIndex((path) => path.isPointInFill(place));
    }"""
    return page.evaluate(script, [(row + 0.5) / rows, (column + 0.5) / columns])


def headings(page):
    """Give the names of the heat map's rows and columns."""
    return [page.locator(f".heatmap a[href^='#{start}'] text").all_text_contents() for start in ("family", "0/")]


def test_each_cell_is_what_the_tables_say(visit, sweep):
    page = visit(sweep / "run/report.html")
    motifs = motifdask.table(sweep / "run", "motifs").filter("significant")
    members = motifs.join(motifdask.table(sweep / "run", "family_members"), on=["dataset", "rank"])
    page.select_option("#heat [aria-label='Group by']", "nothing")
    page.select_option("#heat [aria-label='Colour']", "fold enrichment")
    families, datasets = headings(page)
    assert "1: <i>Abc" in families or "2: <i>Abc" in families
    assert len(families) == 2
    assert abs(datasets.index("a") - datasets.index("c")) == abs(datasets.index("b") - datasets.index("d")) == 1
    steps = [float(text[:-1]) for text in page.locator(".faint text").all_text_contents()[1:]]
    for row, family in enumerate(families):
        for column, dataset in enumerate(datasets):
            stored = members.filter(dataset=dataset, family=int(re.search(r"\d", family)[0]))
            said, shade = point(page, row, column, 2, 5), shade_at(page, row, column, 2, 5)
            assert f"{family} in {dataset}" in said
            assert shade == sum(step <= fold for step in steps for fold in stored["fold_enrichment"])
            assert (stored["pattern"][0] if len(stored) else "No significant motif") in said
    page.mouse.down()
    page.mouse.up()
    page.wait_for_selector(f"h1:text-is('{datasets[-1]}')")


def test_labels_group_and_pool_the_columns(visit, sweep):
    page = visit(sweep / "run/report.html")
    unfold(page)
    values = page.locator(".heatmap .group text").all_text_contents()
    assert list(dict.fromkeys(KINDS[name] for name in headings(page)[1])) == values
    page.select_option("#heat [aria-label='A column for each']", "group")
    row = ["Abc" in name for name in headings(page)[0]].index(True)
    assert "in 2 of 2 datasets (<b>x)" in point(page, row, values.index("<b>x"), 2, 3)
    assert "in 0 of 2 datasets (y)" in point(page, row, values.index("y"), 2, 3)
    page.fill("#heat input", "Y")
    assert sorted(headings(page)[1]) == ["b", "d"]
    assert len(headings(page)[0]) == 1


def test_a_family_shows_its_members_under_each_other(visit, sweep):
    page = visit(sweep / "run/report.html")
    page.click(".heatmap a:has-text('Abc')")
    page.wait_for_selector("text=Members, aligned")
    unfold(page)
    assert sorted(row["Dataset"] for row in cells(page, "Aligned")) == ["", "a", "c", "e"]
    assert {row["Strand"] for row in cells(page, "Aligned")} == {"", "+", "-"}
    logos = page.locator("table:has-text('Aligned') .logo").evaluate_all(
        "(all) => all.map((one) => one.textContent.padStart(one.width.baseVal.value / 12))"
    )
    places = {(text.find(WORD[2:10]), text.find(opposite(WORD[2:10]))) for text in logos}
    assert len(places) == 1
    assert max(*places) >= 0
    assert {row["kind"]: row["Found in"] for row in cells(page, "Found in")} == {
        "<b>x": "2 of 2",
        "y": "0 of 2",
        "z": "1 of 1",
    }


def test_a_dataset_shows_its_figures_and_its_spacing_as_planted(visit, sweep):
    page = visit(sweep / "run/report.html")
    page.click("#overview a:text-is('e')")
    page.wait_for_selector("text=1 preferred spacing")
    unfold(page)
    left, right = page.locator(".pair .logo title").all_text_contents()
    gap = int(cells(page, "Gap")[0]["Gap"])
    texts = motifdask.table(sweep / "run", "sequences").filter(dataset="e")["bases"]
    core = re.compile(f"{left[2:-2]}.{{{gap + 4}}}{right[2:-2]}")
    assert sum(bool(core.search(f"{text} {opposite(text)}")) for text in texts) == 20
    assert page.locator(f"rect title:text-is('gap {gap}: 20 pairs')").count() == 1

    motif = motifdask.table(sweep / "run", "motifs").filter(dataset="e", rank=1).row(0, named=True)
    names, values = (page.locator(f"#motif-1 {tag}").all_inner_texts() for tag in ("dt", "dd"))
    shown = dict(zip(names, values, strict=True))
    assert math.log10(float(shown["q-value"])) == pytest.approx(math.log10(motif["q_value"]), abs=0.03)
    assert float(shown["of the input"][:-1]) == pytest.approx(100 * motif["input_share"], abs=0.51)
    assert float(shown["of shuffles"][:-1]) == pytest.approx(100 * motif["control_share"], abs=0.51)
    assert float(shown["enriched"][:-1]) == pytest.approx(motif["fold_enrichment"], rel=0.02)


def test_a_part_of_a_run_keeps_the_q_values_of_the_whole(visit, sweep, tmp_path):
    whole = {row["Dataset"]: row["q"] for row in cells(visit(sweep / "run/report.html"), "q")}
    page = visit(motifdask.report(sweep / "run", tmp_path / "part.html", dataset=["b", "d"]))
    assert {row["Dataset"]: row["q"] for row in cells(page, "q")} == {name: whole[name] for name in "bd"}
    assert len(headings(page)[0]) == 1
    assert page.inner_text("dl div:has-text('false discovery rate') dd") == "2"


def test_enrich_shows_one_line_for_each_family(visit, sweep, tmp_path):
    words = {"whole": WORD, "short": opposite(WORD[2:]), "other": OTHER, "absent": "AAAAGGGGAAAA"}
    library = [Motif(name, Motif.read(word).probabilities, description=name.title()) for name, word in words.items()]
    motifdask.enrich(sweep / "sets.tsv", tmp_path / "run", motif=library)
    page = visit(tmp_path / "run/report.html")
    assert sorted(name == "Other" for name in headings(page)[0]) == [False, True]
    page.click("#overview a:text-is('e')")
    page.wait_for_selector("text=3 motifs")
    unfold(page)
    stored = motifdask.table(tmp_path / "run", "enrichment").filter(dataset="e").sort("rank")["description"].to_list()
    variant = [name for name in stored if name in ("Whole", "Short")][1]
    assert [row["Motif"] for row in cells(page, "Rank")] == [name for name in stored[:3] if name != variant]
    assert f"1: {variant}" in [row["Explains"] for row in cells(page, "Rank")]
    assert [(row["Known motif"], row["Verdict"]) for row in cells(page, "Consensus")] == [
        ("Absent (absent)", "not significant")
    ]
    page.select_option("[aria-label='Show']", "all (3)")
    assert [row["Motif"] for row in cells(page, "Rank")] == stored[:3]


def test_5000_datasets_share_columns_until_one_zooms_in(visit, sweep, tmp_path):
    large = repeated(sweep / "run", tmp_path / "large", 1000, (*OVERVIEW, "family_members", "spacings"), detailed=2)
    page = visit(motifdask.report(large))
    assert (large / "report.html").stat().st_size < 3e6
    assert page.evaluate("document.querySelectorAll('*').length") < 10_000
    page.select_option("#heat [aria-label='Group by']", "nothing")
    counts = [re.search(r"in (\d+) of (\d+)", point(page, 0, k, 2, 10)).groups() for k in range(10)]
    assert sorted(found == total for found, total in counts) == [False] * 4 + [True] * 6
    page.mouse.down()
    page.mouse.up()
    assert len({name[0] for name in headings(page)[1]}) == 1
    page.click("text=Zoom out")
    assert "in 5,000 datasets" in page.inner_text("#heat .note")


def test_rna_is_drawn_and_spelled_with_u(visit, tmp_path):
    texts = [text.replace("T", "U") for text in planted(both=False)[0]]
    motifdask.discover(write_fasta(tmp_path / "rna.fa", texts), tmp_path / "run", **SEARCH)
    for script in (False, True):
        page = visit(tmp_path / "run/report.html", java_script_enabled=script)
        if script:
            unfold(page)
            assert not re.search("[Tt]", "".join(row["Site"] for row in cells(page, "Site")))
        assert WORD[2:10].replace("T", "U") in page.inner_text("h2")
        assert RNA_LETTERS[3][1] in page.inner_html("main")
        assert LETTERS[3][1] not in page.inner_html("main")


def test_repeats_centrality_and_notes_are_told(visit, tmp_path):
    rng = np.random.default_rng(0)
    texts = [random_dna(rng, 40 + k % 5) + "CA" * 10 + random_dna(rng, 44 - k % 5) for k in range(40)]
    found = motifdask.enrich(texts + texts[:5], tmp_path / "run", motif="CACACACACACA", control=planted(count=40)[0])
    page = visit(tmp_path / "run/report.html")
    assert page.locator(".motif h2 .badge").all_inner_texts()[:2] == ["significant", "microsatellite"]
    assert f"gather in the central {found['central_width'][0]} bases" in page.inner_text(".motif")
    assert "Tested against the control" in page.inner_text(".motif")
    notes = motifdask.table(tmp_path / "run", "datasets").select(pl.col("notes")).item()
    assert "; ".join(page.locator(".notes li").all_inner_texts()) == notes
