"""Each program's output is written here from known sites, in that program's coordinates."""

import numpy as np
import pytest

from motifdask import InputError
from motifdask.core.sequences import Sequences
from motifdask.formats.finders import parse_results
from motifdask.formats.finders.placing import Placer
from motifdask.formats.sequences.fasta import parse_fasta
from tests.support import SHARED, WORD, needs_shared, opposite, planted

TEXTS, TRUTH = planted(count=8)
SITES = [
    (k, a, b, strand, TEXTS[k][a:b] if strand == "+" else opposite(TEXTS[k][a:b]))
    for k, (_, a, b, strand) in enumerate(TRUTH)
]
RULE = "-" * 20 + "\n"


def lines(template):
    return "".join(template(k, a, b, strand == "+", strand, word) + "\n" for k, a, b, strand, word in SITES)


def improbizer():
    rows = "".join(
        f"\t{base}  {' '.join('0.970' if x == base.upper() else '0.010' for x in WORD)}\n" for base in "acgt"
    )
    shown = lines(lambda k, a, b, *_: f" 9.50 s{k}  ---{TEXTS[k][:a].lower()}{TEXTS[k][a:b]}{TEXTS[k][b:].lower()}")
    return f"<H2>Improbizer Results</H2>include reverse complement\n<P>9.1 @ 50.00 sd 9.00 {WORD}\n{rows}<P>{shown}"


OUTPUTS = {
    "meme": f"MOTIF X MEME-1\twidth =  12  sites = 8  E-value = 1.0e-009\n\tMotif X sites sorted by position p-value\n"
    f"{RULE}Sequence name Strand Start\n{RULE}"
    + lines(lambda k, a, b, plus, strand, word: f"s{k}  {strand}  {a + 1}  1.00e-07 AC {word} GT")
    + RULE,
    "meme.xml": "<MEME>"
    + "".join(f'<letter id="{base}" symbol="{base}"/>' for base in "ACGT")
    + lines(lambda k, *_: f'<sequence id="sequence_{k}" name="s{k}"/>')
    + '<motif name="X">'
    + lines(
        lambda k, a, b, plus, strand, word: (
            f'<contributing_site sequence_id="sequence_{k}" position="{a}" '
            f'strand="{"plus" if plus else "minus"}">'
            + "".join(f'<letter_ref letter_id="{base}"/>' for base in word)
            + "</contributing_site>"
        )
    )
    + "</motif></MEME>",
    "bioprospector": "Motif #1: (AC/GT)\n"
    + lines(lambda k, a, b, plus, _, word: f">s{k}\tlen 100\tsite #1\t{f'f {a + 1}' if plus else f'r {b}'}\n{word}"),
    "two blocks": "Motif #1: (AC/GT, AC/GT)\n"
    + lines(
        lambda k, a, b, plus, _, word: (
            f">s{k}\tlen 100\tsite #1\t"
            + (f"f {a + 1}\tf {a + 9}" if plus else f"r {b}\tr {b - 8}")
            + f"\n{word[:5]} {word[8:]}"
        )
    ),
    "mdmodule": "Motif.12.1\t\t2.5\n"
    + lines(lambda k, a, b, plus, _, word: f">s{k}\t{f'f{a + 1}' if plus else f'b{101 - b}'}\t{word}"),
    "motifsampler": lines(
        lambda k, a, b, _, strand, word: f's{k}\tM\tsite\t{a + 1}\t{b}\t9\t{strand}\t.\tid "box"; site "{word}";'
    ),
    "improbizer": improbizer(),
    "weeder": lines(lambda k, *_: f"Sequence {k + 1} : >s{k}")
    + f"{WORD}\nBest occurrences:\n  1 + [AAAAAAAAAAAA]  1  (85.00)\n"
    + lines(lambda k, a, b, _, strand, word: f"  {k + 1} {strand}  {word}  {a + 1}  (99.00)"),
    "alignace": "AlignACE 4.0\n"
    + lines(lambda k, *_: f"#{k}\ts{k} more words")
    + "Motif 1\n"
    + lines(lambda k, a, b, plus, _, word: f"{word}\t{k}\t{a}\t{int(plus)}"),
    "fimo": "motif_id\tsequence_name\tstart\tstop\tstrand\tp-value\tmatched_sequence\n"
    + lines(lambda k, a, b, _, strand, word: f"X\ts{k}\t{a + 1}\t{b}\t{strand}\t1e-7\t{word.lower()}")
    + "\n# FIMO version 5\n",
    "table": "Sequence;Start;End;Strand\n" + lines(lambda k, a, b, _, strand, word: f"s{k};{a};{b};{strand}"),
    "table of texts": "dataset,sequence,start,text\nother,x,0,AAA\n"
    + lines(lambda k, a, b, _, strand, word: f"ours,s{k},{a},{word}"),
}


def placed(text, names=None, headers=()):
    placer = Placer(Sequences.from_texts(TEXTS, names), headers)
    return [placer.place(site) for motif in parse_results(text, "file", "ours") for site in motif.sites]


@pytest.mark.parametrize("program", OUTPUTS)
def test_sites_land_where_they_were_planted_on_both_strands(program):
    assert {site[3] for site in SITES} == {"+", "-"}
    assert placed(OUTPUTS[program]) == [site[:4] for site in SITES]


@pytest.mark.parametrize("program", sorted(OUTPUTS.keys() - {"table"}))
def test_results_from_other_sequences_are_refused(program):
    with pytest.raises(InputError, match=r"file, (line|site) \d+.*made from this input"):
        placed(OUTPUTS[program], [f"s{(k + 1) % 8}" for k in range(8)])


def test_names_that_repeat_or_were_cut_short_are_told_apart_by_the_text():
    output = OUTPUTS["fimo"]
    for k in range(8):
        output = output.replace(f"\ts{k}\t", "\ta_rather_long_name\t")
    assert placed(output, headers=[f"a_rather_long_name_{k // 2}" for k in range(8)]) == [site[:4] for site in SITES]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"sequence\tstart\ttext\ns0\t{SITES[0][1] + 1}\t{SITES[0][4]}\n", "line 2: .*must count from 0"),
        ("sequence\tstart\tstop\ns0\t95\t105\n", "line 2: the site lies outside"),
        ("sequence\tstart\tstop\nchr9\t5\t15\n", "line 2: the input has no sequence 'chr9'"),
        (OUTPUTS["meme"].removesuffix(RULE), "ends within a table"),
        (OUTPUTS["meme.xml"][:-20], "XML is damaged"),
        ("Dear colleague,\n", "Nor is it a finder's output"),
    ],
)
def test_bad_files_are_refused_with_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        placed(text)


@needs_shared
def test_real_output_of_each_program_holds_the_planted_sites():
    folder = SHARED / "data/finder-outputs"
    records = parse_fasta((folder / "input.fa").read_text(), "input")
    placer = Placer(Sequences.from_texts(records.texts, records.names))
    truth = [int(line.split()[1]) for line in (folder / "input.truth.tsv").read_text().splitlines()[1:]]
    for path in set(folder.iterdir()) - {folder / "input.fa", folder / "elph.txt"}:
        motifs = parse_results(path.read_text(), path.name)
        if path.name in ("homer2.motif", "streme.txt"):
            assert np.allclose(motifs[0].matrix.sum(1), 1)
        else:
            sites = [placer.place(site) for motif in motifs for site in motif.sites]
            assert len({k for k, start, *_ in sites if abs(start - truth[k]) < 4}) >= 14, path.name
            assert {site[3] for site in sites} == {"+", "-"}
