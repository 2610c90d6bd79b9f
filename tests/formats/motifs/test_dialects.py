"""The same motifs in every dialect, alone and joined; and libraries with entries that cannot be used."""

import itertools
import re

import numpy as np
import pytest

from motifdask.core.errors import InputError
from motifdask.core.matrices import pattern
from motifdask.core.motif import Motif
from motifdask.formats.motifs import parse_motifs, write_motifs
from tests.formats.motifs.samples import FIRST, SECOND, counts, read, refused, rows


def lettered(matrix, layout):
    lines = rows(matrix / 40, gap=" ").splitlines()
    return "".join(layout.format(letter=x, row=row) + "\n" for x, row in zip(pattern(matrix / 40), lines, strict=True))


def meme(name, matrix):
    return f"MOTIF {name}\nletter-probability matrix: alength= 4 w= {len(matrix)}\n{rows(matrix / 40)}"


def ruler(matrix, layout, gap):
    return gap.join(layout.format(n + 1) for n in range(len(matrix))) + "\n"


DIALECTS = {
    "meme": lambda name, m: "MEME version 5\n\nALPHABET= ACGT\n\n" + meme(name, m),
    "meme without a head": meme,
    "written meme": lambda name, m: write_motifs([Motif(name, m / 40, 40)], "meme"),
    "jaspar": lambda name, m: f">{name} TF\n" + rows(m.T, "{base} [ ", " ]", " "),
    "jaspar pfm": lambda name, m: f">{name}\n" + rows(m.T),
    "transfac": lambda name, m: write_motifs([Motif(name, m / 40, 40)], "transfac"),
    "rsat transfac": lambda name, m: f"AC  {name}\nXX\nP0  a  c  g  t\n{rows(m / 3, '{n} ')}XX\nCC  matrix.nb: 1\n//\n",
    "stamp": lambda name, m: f"DE\t{name}\n" + rows(m, "{n}\t", "\tN") + "XX\n",
    "homer": lambda name, m: f">{pattern(m / 40)}\t{name}\t6.5\n" + rows(m / 40),
    "hocomoco": lambda name, m: f">{name}\n" + rows(m),
    "encode": lambda name, m: f">{name} source#1\n" + lettered(m, "{letter} {row}"),
    "consensus after": lambda name, m: f">{name}\n" + lettered(m, "{row} {letter}"),
    "cis-bp": lambda name, m: f"TF\tT1\nTF Name\tX\nMotif\t{name}\nPos\tA\tC\tG\tT\n" + rows(m / 40, "{n}\t") + "\n",
    "uniprobe": lambda name, m: f"Gene:  {name}\n" + rows(m.T / 40, "{base}:\t"),
    "rsat tab": lambda name, m: f">{name}\n; MATRIX 1/1 : m\n;---\n" + rows(m.T, "{base}\t|\t").lower() + "//\n",
    "percent": lambda name, m: f">{name}\n" + re.sub(r"(\S+)", r"\1%", rows(m * 2.5)),
    "percent, European": lambda name, m: f">{name}\n" + rows(m * 2.5, "", " %", " %;").replace(".", ","),
    "r csv": lambda name, m: f'>{name}\n"",' + ruler(m, '"V{}"', ",") + rows(m.T, '"{base}",', gap=","),
    "r print": lambda name, m: f">{name}\n " + ruler(m, "[,{}]", " ") + rows(m.T, "{base} "),
    "r print, tall": lambda name, m: f">{name}\n  A C G T\n" + rows(m, "[{n},] "),
    "r csv, no row names": lambda name, m: f'>{name}\n"",' + ruler(m, '"V{}"', ",") + rows(m.T, '"{n}",', gap=","),
    "pandas": lambda name, m: f">{name}\n,1,2,3,4\n" + rows(m, "{n},", gap=","),
    "pandas, no index": lambda name, m: f">{name}\n0,1,2,3\n" + rows(m, gap=","),
    "pandas, wide": lambda name, m: f">{name}\n" + ruler(m, "{}", ",") + rows(m.T, gap=","),
    "numpy": lambda name, m: f">{name}\n{m / 40!r}\n",
    "spelled bases": lambda name, m: f">{name}\nThymine;Guanine;Cytosine;Adenine\n" + rows(m[:, ::-1], gap=";"),
    "pwmscan": lambda name, m: f">letter-probability matrix {name} TF: alength= 4 w= {len(m)}\n" + rows(m / 40),
    "swissregulon": lambda name, m: f"NA {name}\nP0\tA\tC\tG\tT\tcons\tinf\n" + rows(m, "{n}\t", "\tN\t0.5") + "//\n",
    "named columns": lambda name, m: f">{name}\npos,pT,pG,pC,pA\n" + rows(m[:, ::-1] / 40, "{n},", gap=","),
}


@pytest.mark.parametrize("seed", range(8))
def test_the_same_motifs_come_back_from_every_dialect(seed, caplog):
    widths = np.random.default_rng(seed).integers(5, 31, 3) if seed else (4, 5, 6)
    matrices = [counts(100 * seed + k, width) for k, width in enumerate(widths)]
    for dialect, write in DIALECTS.items():
        text = ("", "# a comment\n\n", "Motifs of 3 March\n\n")[seed % 3] + "".join(
            write(f"m{k}", one) for k, one in enumerate(matrices)
        )
        assert [motif.name for motif in read(text, *matrices)] == ["m0", "m1", "m2"], dialect
    assert caplog.text == ""


@pytest.mark.parametrize("first", DIALECTS)
def test_any_two_dialects_joined_are_read_in_full(first):
    for second, write in DIALECTS.items():
        text = DIALECTS[first]("a", FIRST) + write("b", SECOND) + DIALECTS[first]("c", FIRST)
        assert [motif.name for motif in read(text, FIRST, SECOND, FIRST)] == ["a", "b", "c"], second


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_matrix_without_a_mark_is_never_passed_over(dialect):
    marked = DIALECTS[dialect]("a", FIRST)
    for bare, order in itertools.product([rows(SECOND.T), rows(SECOND.T, "{base} | "), rows(SECOND)], (1, -1)):
        try:
            found = parse_motifs("".join([marked, f"\nb\n{bare}\n"][::order]), "file")
        except InputError as error:
            assert "line" in str(error)  # noqa: PT017
        else:
            assert [motif.width for motif in found] == [7, 9][::order]


def test_a_consensus_or_markup_among_matrices_is_never_passed_over(caplog):
    for dialect in ("meme", "transfac", "jaspar"):
        caplog.clear()
        read(DIALECTS[dialect]("a", FIRST) + "ap1 TGASTCA\n", FIRST)
        assert "left out (first: 'ap1 TGASTCA')" in caplog.text
    assert len(parse_motifs(meme("a", FIRST) + ">ap1\nTGASTCA\n", "file")) == 2
    refused(DIALECTS["jaspar"]("a", FIRST) + "<?xml version='1.0'?>\n<MEME/>", "line 6: XML")


def test_a_fault_in_a_later_section_has_its_own_line():
    refused(meme("a", FIRST) + ">b\n1 2 3 4\n1 2 x 4\n", "line 12: expected")


@pytest.mark.parametrize("word", ["TGACGTCA", "TGAC", "ACGTACGT", "AAAA", "ACGTA"])
def test_rows_led_by_their_consensus_letter_are_positions(word):
    matrix = np.array([[(7 if base == letter else 0) for base in "ACGT"] for letter in word])
    matrix += np.roll(matrix, 1, axis=1) // 7 * 3
    read(">a\n" + "".join(rows([row / 10], f"{letter} ") for letter, row in zip(word, matrix, strict=True)), matrix)


def test_four_rows_led_by_their_bases_stay_bases():
    read(rows(FIRST[:4].T, "{base} ") + rows(SECOND[:4].T, "{base} "), FIRST[:4], SECOND[:4])


@pytest.mark.parametrize(
    "header",
    [
        *('"","V1","V2","V3","V4","V5","V6","V7"', "; MATRIX 1/1 : m", "-------", ";1;2;3;4;5;6;7"),
        *("Position frequency matrix", "width = 7", "Consensus: TGACTCA", "base,one,two,three"),
    ],
)
def test_headers_and_comments_are_no_names(header):
    assert read(f"{header}\n" + rows(FIRST.T, "{base},", gap=","), FIRST)[0].name == "file"


def test_a_comment_can_give_the_order_of_the_columns():
    text = "# T G C A\n" + "".join(f">m{k}\n{rows(one[:, ::-1])}" for k, one in enumerate((FIRST, SECOND)))
    read(text, FIRST, SECOND)


@pytest.mark.parametrize("title", ["#INCLUSive Motif Model\n#ID = ap1\n#W = 7", "Motif name: ap1\nType: PCM"])
def test_a_name_is_taken_from_its_key(title):
    assert read(f"{title}\n{rows(FIRST)}", FIRST)[0].name == "ap1"


def test_counts_that_only_look_like_numbering_are_kept():
    matrix = np.array([[1, 2, 3, 4], [7, 1, 1, 1], [0, 0, 10, 0], [2, 6, 1, 1], [0, 9, 0, 1], [3, 3, 4, 0]])
    read(rows(matrix), matrix)
    read(rows(matrix.T), matrix)


@pytest.mark.parametrize("header", ["", "name{gap}consensus\n", '"TF"{gap}"DNA"\n'])
@pytest.mark.parametrize("gap", ",;\t")
def test_a_spreadsheet_of_consensuses_is_read(header, gap):
    found = parse_motifs(f'{header.format(gap=gap)}AP1{gap}TGASTCA\ns70{gap}"TTGACAN{{15,19}}TATAAT"\n', "file")
    assert [(motif.name, motif.width, motif.spacers) for motif in found] == [("AP1", 7, ()), ("s70", 27, ((21, 4),))]


def test_a_second_consensus_on_a_line_is_not_dropped_in_silence(caplog):
    parse_motifs("TGASTCA,WGATAR\n", "file")
    assert "'TGASTCA' was read as a name" in caplog.text


def test_a_list_or_table_that_is_not_whole_is_refused_with_its_line():
    refused("AP1,TGASTCA\nGATA,WGATAR?\n", "line 2 is 'GATA,WGATAR")
    refused("pos,A,C,G,T\n" + rows(FIRST[:, :3], "{n},", gap=","), "line 1: the first column numbers the rows")


def test_sites_of_rna_give_a_motif_of_rna():
    (motif,) = parse_motifs("UGCAUG\nUGCACG\n", "file")
    assert (motif.rna, motif.strands) == (True, 1)


ODD = {
    "weights": FIRST / FIRST.max(1, keepdims=True) * 40,
    "zeros": FIRST * 0,
    "missing": FIRST * np.nan,
    "narrow": FIRST[:1],
    "wide": np.tile(FIRST, (20, 1)),
}


@pytest.mark.parametrize("odd", ODD.values(), ids=ODD)
@pytest.mark.parametrize(
    "write",
    [meme, DIALECTS["homer"], lambda name, m: f"AC {name}\nP0 A C G T\n{rows(m / 40, '{n} ')}//\n"],
    ids=["meme", "homer", "transfac"],
)
def test_an_odd_matrix_is_left_out_and_counted(write, odd, caplog):
    read(write("a", FIRST) + write("odd", odd) + write("b", SECOND), FIRST, SECOND)
    assert "1 of 3 matrices left out" in caplog.text
    refused(write("odd", odd), "line")


def test_damage_is_passed_over_only_within_a_large_library(caplog):
    good, damaged = "".join(f">m{k}\n{rows(FIRST)}" for k in range(10)), ">x\n1 2 3 4\n1 2 x 4\n"
    read(damaged + good, *[FIRST] * 10)
    assert "1 of 11 matrices left out" in caplog.text
    refused(good + damaged, "line 83")
    refused(damaged * 2 + good, "line 3")


def test_the_mean_counts_of_a_cluster_are_read():
    mean = np.array([[0, 0, 1.5, 0], [0.5, 0, 4, 0], [0, 3, 0, 1.5], [4.5, 0, 0, 0], [0, 2, 1.5, 1]])
    assert read(rows(mean), mean)[0].sites == 4.5


def test_remarks_on_a_library_are_counted_and_not_all_shown(caplog):
    parse_motifs("".join(f">m{k}\n{rows(FIRST)}0 0 0 0\n" for k in range(50)), "file")
    assert len(caplog.records) == 4
    assert "47 more" in caplog.text
