import numpy as np
import pytest

from tests.formats.motifs.samples import FIRST, SECOND, read, refused, rows

LAYOUTS = {
    "columns": rows,
    "rows": lambda matrix: rows(matrix.T),
    "numbered": lambda matrix: rows(matrix, "{n} "),
    "reordered columns": lambda matrix: "T A G C\n" + rows(matrix[:, [3, 0, 2, 1]]),
    "reordered rows": lambda matrix: "".join(rows([matrix[:, k]], "ACGT"[k] + " | ") for k in (0, 3, 1, 2)),
    "ruler": lambda matrix: rows([range(1, len(matrix) + 1)], "base ") + rows(matrix.T, "{base} ").lower(),
    "csv": lambda matrix: '"","A","C","G","T"\n' + rows(matrix, '"{n}",', gap=","),
    "decimal commas": lambda matrix: rows(matrix, gap=";").replace(".", ","),
    "decimal commas and tabs": lambda matrix: rows(matrix.T).replace(".", ","),
}


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
@pytest.mark.parametrize("scale", [1, 1 / 40, 1 / 7])
@pytest.mark.parametrize("titles", [(">a x\n", "> b\n# WEIGHT: 3\n"), ("a\n", "b\n"), ("", "\n")])
def test_layouts(layout, scale, titles):
    found = read(titles[0] + layout(FIRST * scale) + titles[1] + layout(SECOND * scale), FIRST, SECOND)
    assert [motif.name for motif in found] == (["a", "b"] if titles[0] else ["file_1", "file_2"])
    assert found[0].sites == (None if scale == 1 / 40 else pytest.approx(40 * scale, abs=1e-3))


def test_four_by_four_is_told_by_its_sums_or_its_neighbours_or_refused():
    read(rows(FIRST[:4]), FIRST[:4])
    read(rows(FIRST[:4].T), FIRST[:4])
    either = np.eye(4)[[1, 2, 0, 3]] * 9
    read(f">a\n{rows(FIRST.T)}>b\n{rows(either.T)}", FIRST, either)
    refused(rows(either), "could be rows or columns")


@pytest.mark.parametrize("base", [2, np.e, 10])
def test_log_odds_are_converted_aloud(base, caplog):
    (motif,) = read(rows(np.log((FIRST + 1) / 11) / np.log(base)), FIRST + 1)
    assert motif.sites is None
    assert "log-odds" in caplog.text


def test_other_weights_are_never_taken_for_counts():
    odds = np.log2((FIRST + 1) / 11)
    refused(rows((100 * odds).round()), "log-odds")
    refused(rows(odds - odds.min(1, keepdims=True)), "neither probabilities nor counts")
    refused(rows(FIRST / FIRST.max(1, keepdims=True)), "neither probabilities nor counts")


def test_repeated_names_are_kept_apart(caplog):
    found = read(f">a\n{rows(FIRST)}>a\n{rows(SECOND)}", FIRST, SECOND)
    assert [motif.name for motif in found] == ["a", "a.2"]
    assert "repeated" in caplog.text


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("1 2 3", "does not fit"),
        ("17", "expected a row of numbers"),
        ("1 2 x 4", "expected a row of numbers"),
        ("NaN NaN NaN NaN", "expected a row of numbers"),
        ("1,200\t0\t0\t5", "thousands marks"),
        ('"1,200",0,0,5', "thousands marks"),
        ("1.200;0;0;5", "thousands marks"),
        ("1 200;0;0;5", "thousands marks"),
    ],
)
def test_a_damaged_row_is_named(row, cause):
    refused(f">a\n{rows(FIRST)}{row}\n", f"line 9.*{cause}")


def test_what_is_no_dna_motif():
    refused(rows(np.ones((7, 20))), "7 rows and 20 columns")
    refused("1 1 1 1\n" * 100_000, "line 101: the motif is wider than the limit")
    refused(rows(FIRST * 0), "all zeros")
    refused("Dear colleague,\n", "no motif found")
