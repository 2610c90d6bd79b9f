"""Whatever could change the meaning of a matrix is used, named in a note or refused."""

import numpy as np
import pytest

from motifdask.formats.motifs import parse_motifs
from tests.formats.motifs.samples import FIRST, SECOND, read, refused, rows
from tests.formats.motifs.test_dialects import DIALECTS, meme

WORD = np.eye(4)[["ACGT".index(base) for base in "TGACGCAATCGG"]] * 16 + 1
BACK = WORD[:, ::-1]
PLACES = range(1, 13)


def table(head, matrix, labels=None, gap=","):
    lines = rows(matrix, gap=gap).splitlines()
    lines = lines if labels is None else [f"{label}{gap}{line}" for label, line in zip(labels, lines, strict=True)]
    return "\n".join([head, *lines, ""])


def wide(places, spelling="pos{}"):
    head = ",".join(["base", *map(spelling.format, places)])
    return table(head, WORD[np.argsort(np.argsort(places))].T, "ACGT")


UNDERSTOOD = {
    "percent": table("Position,%T,%G,%C,%A", BACK * 5, PLACES),
    "counts": table("A count,T count,G count,C count", WORD[:, [0, 3, 2, 1]]),
    "counts among spaces": table("T count G count C count A count", BACK, gap=" "),
    "rows of percent": table("Position\t" + "\t".join(map(str, PLACES)), BACK.T * 5, [f"% {x}" for x in "TGCA"], "\t"),
    "position last": table("T,G,C,A,pos", np.c_[BACK, PLACES]),
    "around a start": table("pos\tA\tC\tG\tT", WORD, range(-5, 7), "\t"),
    "no position 0": table("pos,A,C,G,T", WORD, [*range(-5, 0), *range(1, 8)]),
    "hyphens": wide(PLACES, "pos-{}"),
    "totals": table("pos,A,C,G,T,total", np.c_[WORD, WORD.sum(1)], PLACES) + "Total,60,60,76,44,240\n",
    "markdown": table("| T | G | C | A |\n|---|---|---|---|", BACK, gap=" | "),
    "r in parts": table(" [,1] [,2] [,3] [,4] [,5] [,6] [,7]", WORD[:7].T, "ACGT", " ")
    + table(" [,8] [,9] [,10] [,11] [,12]", WORD[7:].T, "ACGT", " "),
    "caption": "Selex results,,,,\n,,,,\n" + table("pos,A,C,G,T", WORD / 20, PLACES),
    "background": table("# background A 0.3 T 0.3 C 0.2 G 0.2", WORD),
}
NOTED = {
    "reversed": (wide(PLACES[::-1]), "put in the order of their numbers"),
    "sorted as text": (wide(sorted(PLACES, key=str)), "put in the order of their numbers"),
    "a sentence": (table("Columns are T, G, C and A", BACK), "in the order TGCA"),
    "a sentence on rows": (table("Rows: T, G, C, A", BACK.T), "in the order TGCA"),
    "a caption": (table("Counts (T/G/C/A)", BACK), "in the order TGCA"),
    "a comment": (table("# order=TGCA", BACK), "in the order TGCA"),
    "a named index": (table("T G C A\npos", BACK, PLACES, " "), "in the order TGCA"),
    "an alphabet": ("MEME version 4\nALPHABET= TGCA\n" + meme("file", BACK * 2), "in the order TGCA"),
    "unknown titles": (table("w,x,y,z", WORD), "the order ACGT was assumed"),
    "another column": (table("A,C,G,T,N", np.c_[WORD, WORD[:, 0]]), "'N' is not understood"),
    "another row": (table("", np.c_[WORD, WORD[:, 0]].T, "ACGTN"), "'N' is not understood"),
    "another consensus": (table("base,A,C,G,T", WORD, "A" * 12), "is not understood"),
    "a hidden row": (rows(WORD[:4]) + "#1\t1\t17\t1\n" + rows(WORD[4:]), "line 5: a row with '#' in front"),
    "crosslinks": (
        f"AC file\nXX\nP0 A C G T\n{rows(WORD, '{n:02d} ', ' N')}XX\nXL\n{rows(WORD[:, :1], '{n:02d} ')}XX\n",
        "line 18: these numbers",
    ),
}


@pytest.mark.parametrize("text", UNDERSTOOD.values(), ids=UNDERSTOOD)
def test_what_is_understood_needs_no_note(text, caplog):
    assert (read(text, WORD)[0].name, caplog.text) == ("file", "")


@pytest.mark.parametrize(("text", "note"), NOTED.values(), ids=NOTED)
def test_a_doubt_is_named(text, note, caplog):
    assert read(text, WORD)[0].name == "file"
    assert note in caplog.text


def test_tables_that_are_not_one_whole_motif_are_refused():
    refused(table("pos,A,C,G,T", WORD, [1, 2, *range(4, 14)]), "line 4: position 4 is out of order")
    refused(table("motif,A,C,G,T", WORD, ["m1"] * 6 + ["m2"] * 6).replace("m2", "other"), "several motifs")
    refused(table("A,C,G,T", np.c_[WORD, WORD.sum(1)]), "title A, C, G, T and any other column")
    refused(table("A,C,G,T", WORD).replace("1,17,1,1", "1,17,,1"), "line 5: expected a row of numbers")


def test_a_lost_or_stray_cell_gives_no_other_motif():
    refused(table("pos,A,C,G,T", WORD[:, :3], range(101, 113)), "leaves only three for the bases")
    refused(table("base," + ",".join(map(str, PLACES)), WORD[:-1].T, "ACGT"), "not a DNA motif")
    refused(table("A,C,G,T", WORD * 5).replace("5\n", "5%\n"), "line 2: expected a row of numbers")
    read(table("pos,A,C,G,T", WORD, ["#DIV/0!", *range(2, 13)]), WORD)


def test_numbers_before_the_rows_are_positions_even_where_sums_differ():
    uneven = np.array([[0, 0, 9, 5], [5, 1, 0, 4], [14, 2, 1, 3], [1, 9, 0, 2]])
    read(table("A C G T", uneven, range(1, 5), " "), uneven)
    read(table("", uneven, range(1, 5), " "), uneven)


def test_a_blank_line_does_not_part_a_matrix_in_silence(caplog):
    read(rows(WORD[:6]) + "\n" + rows(WORD[6:]), WORD[:6], WORD[6:])
    assert "2 matrices without a name" in caplog.text


def test_prose_names_a_matrix_only_among_others():
    assert read("Dorsal fly\n" + rows(FIRST), FIRST)[0].name == "file"
    found = read(f"Dorsal fly\n{rows(FIRST)}Twist fly\n{rows(SECOND)}", FIRST, SECOND)
    assert [motif.name for motif in found] == ["Dorsal", "Twist"]


@pytest.mark.parametrize(
    "energies",
    [
        (WORD == 1) * np.random.default_rng(0).uniform(5, 9, WORD.shape),
        (WORD == 1) * np.random.default_rng(0).integers(5, 30, WORD.shape),
        (WORD == 1) * 2,
        -np.log2(WORD / 20),
        np.log((FIRST + 1).max(1, keepdims=True) / (FIRST + 1)) * 3,
    ],
)
def test_energies_are_not_read_upside_down(energies):
    refused(f"#/Lambda=0.7\n>PSEM1\tTFA\tlnR0: 0.18\n{rows(energies)}", "line 3.*Weights and energies cannot be used")


@pytest.mark.parametrize("best", [0.01, 0.07, 0.3])
def test_contribution_weights_are_not_read_as_flat(best):
    weights = (WORD - 5) / 12 * best + np.random.default_rng(0).normal(0, 0.002, WORD.shape)
    refused(f"MOTIF pattern_0\nletter-probability matrix:\n{rows(weights)}", "Weights and energies cannot be used")


def test_log_odds_in_a_meme_file_need_not_be_in_hundredths():
    read(f"MOTIF a\nlog-odds matrix:\n{rows(np.log2(WORD / 5))}", WORD)


@pytest.mark.parametrize(("dialect", "empty"), [("meme", "MOTIF m2\n\n"), ("transfac", "AC  m2\nXX\n//\n")])
def test_an_empty_entry_is_no_sign_of_a_cut(dialect, empty, caplog):
    read(DIALECTS[dialect]("m1", FIRST) + empty + DIALECTS[dialect]("m3", SECOND), FIRST, SECOND)
    assert "motif 'm2' is empty" in caplog.text
    assert "cut short" not in caplog.text


@pytest.mark.parametrize(("head", "line"), [("MOTIF a\nletter-probability matrix:\n", 103), ("P0 A C G T\n", 102)])
def test_a_wide_motif_is_refused_at_row_101_and_not_read_to_its_end(head, line, monkeypatch):
    split = []
    monkeypatch.setattr("motifdask.formats.motifs.cells.split_line", lambda row, _: split.append(row) or row.split())
    refused(head + "0.25 0.25 0.25 0.25\n" * 50_000, f"line {line}: the motif is wider than the limit of 100")
    assert 100 < len(split) < 2000


def test_sites_of_counts_follow_the_largest_sum_and_unlike_sums_are_named(caplog):
    assert parse_motifs(rows(WORD * np.c_[[5] + [1] * 11]), "file")[0].sites == 100
    assert "between 20 and 100 counts" in caplog.text
