"""`export` and `convert` as a user types them."""

import csv
import gzip
import io
import subprocess
from urllib.parse import unquote

import numpy as np
import pytest
from Bio import motifs as biopython

import motifdask
from motifdask.api._export import exported
from motifdask.formats.motifs import parse_motifs
from tests.formats.motifs.samples import counts_of
from tests.recorded import recorded
from tests.support import WORD, opposite, planted, write_fasta

ODD = "=1+1 ../<b>'x'\";%,\tend"
THEIR_NAMES = {"meme": "minimal", "jaspar": "jaspar", "transfac": "transfac", "homer": "pfm-four-columns"}


@pytest.fixture(scope="module")
def grid(tmp_path_factory):
    """Two parameter sets over peaks on both strands of a genome, a FASTA file with odd names, and a lost file."""
    folder, texts = tmp_path_factory.mktemp("grid"), planted(length=50)[0]
    (folder / "genome.fa").write_text(f">chr1\n{''.join(texts)}\n")
    (folder / "p.bed").write_text(
        "".join(f"chr1\t{50 * k}\t{50 * k + 50}\tp{k}\t0\t{'+-'[k % 2]}\n" for k in range(20))
    )
    (folder / "odd.fa").write_text("".join(f">@a;b=c%{k}\n{text}\n" for k, text in enumerate(texts)))
    with open(folder / "list.csv", "w", newline="") as handle:
        csv.writer(handle).writerows([("dataset", "path"), ("peaks", "p.bed"), (ODD, "odd.fa"), ("lost", "no.fa")])
    steps = (
        '[[steps]]\nstep = "discover"\ngenome = "genome.fa"\nmotifs = 1\nmin_width = 11\ngrid.max_width = [11, 12]\n'
    )
    (folder / "job.toml").write_text(f'inputs = "list.csv"\noutput = "run"\n{steps}')
    motifdask.run(folder / "job.toml", workers=1)
    return folder / "run"


def fields(text):
    return [line.split("\t") for line in text.splitlines() if not line.startswith("##")]


@pytest.mark.parametrize("form", THEIR_NAMES)
def test_biopython_reads_every_motif_under_a_name_of_its_own(command, grid, form):
    found = biopython.parse(io.StringIO(command("export", grid, "--format", form).stdout), THEIR_NAMES[form])
    matrices = motifdask.table(grid, "motifs").sort("dataset", "params")["matrix"].to_list()
    for motif, matrix in zip(found, matrices, strict=True):
        shares = counts_of(motif) / counts_of(motif).sum(1, keepdims=True)
        if form == "meme":  # Biopython makes whole counts of it.
            np.testing.assert_allclose(counts_of(motif), np.multiply(matrix, motif.num_occurrences), atol=0.501)
        else:
            np.testing.assert_allclose(shares, matrix, atol=0.0031)
    names = [motif.name for motif in parse_motifs(motifdask.export(grid, form), "")]
    assert names == [f"{'_'.join(name.split())}_1_p{params}" for name in (ODD, "peaks") for params in (0, 1)]


def test_sites_are_placed_in_the_genome_or_on_their_sequences(command, grid):
    genome = (grid.parent / "genome.fa").read_text().split()[1]
    sites = motifdask.query(grid, "SELECT * FROM sites WHERE dataset = 'peaks' AND params = 1")
    choice = ("export", grid, "--dataset", "peaks", "--params", 1, "--format")
    bed, gff = (fields(command(*choice, form).stdout) for form in ("bed", "gff"))
    assert len(sites) >= 20
    placed = sites.sort("chrom_start", "chrom_strand", "sequence")
    assert [row[6] for row in bed] == placed["sequence"].to_list()
    for (chrom, start, stop, name, score, strand, _), other, text in zip(bed, gff, placed["text"], strict=True):
        assert genome[int(start) : int(stop)] == (text if strand == "+" else opposite(text))
        assert (chrom, name, 0 < int(score) <= 1000) == ("chr1", "peaks_1_p1", True)
        assert (other[0], int(other[3]), other[4], other[6]) == (chrom, int(start) + 1, stop, strand)
    local = fields(command(*choice, "bed", "--coordinates", "sequence").stdout)
    assert [(row[0], int(row[1]), row[5]) for row in local] == sorted(sites["sequence", "start", "strand"].rows())


def test_odd_names_stay_text(command, grid):
    assert {len(row) for row in fields(motifdask.export(grid, "bed"))} == {7}
    rows = fields(command("export", grid, "--format", "gff", "--dataset", ODD).stdout)
    attributes = [dict(map(unquote, pair.split("=")) for pair in row[8].split(";")) for row in rows]
    assert {one["dataset"] for one in attributes} == {ODD}
    assert [unquote(row[0]) for row in rows] == [one["sequence"] for one in attributes]
    assert len({one["ID"] for one in attributes}) == len(rows)
    quoted = ODD.replace("'", "''")
    sql = f"SELECT DISTINCT dataset FROM motifs WHERE dataset = '{quoted}'"
    assert list(csv.reader(io.StringIO(command("query", grid, sql, "--format", "csv").stdout)))[1] == [f"'{ODD}"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--dataset", "peak"], "Did you mean 'peaks'?"),
        (["--dataset", "lost"], "no.fa: no such file"),
        (["--params", 2], "It has 0 (discover), 1 (discover)."),
    ],
)
def test_a_wrong_choice_is_explained(command, grid, options, cause):
    result = command("export", grid, *options)
    assert (result.exit_code, result.stdout, cause in result.stderr) == (2, "", True)


def test_a_scan_of_two_datasets(command, tmp_path):
    paths = [write_fasta(tmp_path / f"{name}.fa", ["AAAATTGACGCATGGAAAAA"]) for name in "ab"]
    (tmp_path / "m.txt").write_text(">word\nTTGACGCATGGA\n")
    motifdask.scan(paths, tmp_path / "run", motif=tmp_path / "m.txt")
    p_values = motifdask.table(tmp_path / "run", "sites")["p_value"]
    bed, gff = (fields(motifdask.export(tmp_path / "run", form, significant=True)) for form in ("bed", "gff"))
    assert bed == [
        ["s0", "4", "16", f"{name}_word", str(round(-10 * np.log10(p_values[0]))), "+", "s0"] for name in "ab"
    ]
    assert float(gff[0][8].split("p_value=")[1].split(";")[0]) == pytest.approx(p_values[0], rel=0.01)


def test_motifs_that_are_not_significant_can_be_left_out(command, tmp_path):
    motifdask.discover(write_fasta(tmp_path / "a.fa", planted()[0]), tmp_path / "run", motifs=2, max_width=12)
    assert command("export", tmp_path / "run").stdout.count("MOTIF") == 2
    assert command("export", tmp_path / "run", "--significant").stdout.count("MOTIF") == 1


def test_fimo_finds_our_sites_with_our_motif(command, fasta, tmp_path):
    motifdask.scan(
        fasta,
        run := tmp_path / "run",
        motif=motifdask.Motif("m", 0.02 + 0.92 * motifdask.Motif.read(WORD).probabilities),
    )
    command("export", run, "-o", exported := tmp_path / "m.meme")

    def fimo():
        return fields(
            subprocess.run(["fimo", "--text", exported, fasta], capture_output=True, text=True, check=True).stdout
        )

    theirs = recorded("fimo", "export", exported.read_text() + fasta.read_text(), fimo)
    ours = {(row[0], row[3], row[4], row[6]) for row in fields(motifdask.export(run, "gff"))}
    assert len(ours & {tuple(row[2:6]) for row in theirs}) >= 19


def test_convert_takes_a_consensus_a_pipe_and_the_format_from_the_name(command, tmp_path):
    assert command("convert", "TGASTCA", "-o", tmp_path / "a.transfac.gz").exit_code == 0
    packed = (tmp_path / "a.transfac.gz").read_bytes()
    assert gzip.decompress(packed).startswith(b"AC  TGASTCA\n")
    motif = biopython.read(io.StringIO(command("convert", "-", "--format", "jaspar", input=packed).stdout), "jaspar")
    assert motif.degenerate_consensus == "TGASTCA"
    with pytest.raises(motifdask.OptionError, match="no motif format 'bed'"):
        motifdask.convert("TGASTCA", "bed")


@pytest.mark.parametrize("form", ["bed", "gff"])
def test_sites_come_out_the_same_in_small_pieces(command, grid, monkeypatch, form):
    whole = motifdask.export(grid, form)
    monkeypatch.setattr("motifdask.api._export._PIECE", 7)
    assert len(list(exported(grid, form, None, None, False, "genome", None, False))) > 2
    assert command("export", grid, "--format", form).stdout == whole
