"""RNA stays RNA, and a given motif keeps its factor and its counts, from the input to every export."""

import numpy as np
import pytest

import motifdask
from motifdask.core.logo import RNA_LETTERS
from motifdask.core.motif import Motif
from motifdask.formats.motifs import write_motifs
from motifdask.methods.compare.known import Library
from tests.formats.motifs.samples import counts
from tests.support import WORD, opposite, planted, write_fasta


def test_rna_is_matched_and_exported_on_one_strand_with_u(tmp_path, command):
    texts = [text.replace(opposite(WORD), WORD).replace("T", "U") for text in planted()[0]]
    others = [motifdask.Motif(f"m{seed}", counts(seed, 9) / 40) for seed in range(30)]
    known = [motifdask.Motif.read(opposite(WORD)), *others]
    options = {"strands": "forward", "min_width": 12, "max_width": 12, "motifs": 1}
    motifdask.discover(write_fasta(tmp_path / "rna.fa", texts), tmp_path / "run", known=known, **options)
    matches = motifdask.table(tmp_path / "run", "matches")
    assert set(matches["strand"]) == {"+"}
    assert matches["e_value"].min() > 1e-3
    text = command("export", tmp_path / "run").stdout
    assert "ALPHABET= ACGU\n\nstrands: +\n" in text
    assert f"MOTIF rna_1 {WORD.replace('T', 'U')}" in text
    assert "ALPHABET= ACGT\n\nstrands: +\n" in command("export", tmp_path / "run", "--alphabet", "dna").stdout
    for motif in (motifdask.motifs(tmp_path / "run")[0], motifdask.Motif.read(text)):
        assert (motif.rna, motif.strands, RNA_LETTERS[3][1] in motif.svg()) == (True, 1, True)


def test_the_summary_of_a_sweep_spells_rna_with_u(tmp_path, command):
    files = [write_fasta(tmp_path / f"{name}.fa", ["AAUGCAUGAA"]) for name in "ab"]
    result = command("scan", *files, "-o", tmp_path / "run", "--motif", "TGCATG", "--strands", "forward")
    assert result.stdout.count("UGCAUG") == 2


def test_p_values_of_matches_on_one_strand_are_calibrated():
    library = Library([Motif(str(seed), counts(seed, 9) / 40) for seed in range(200)])
    queries = [Motif("q", counts(1000 + seed, 8) / 40, strands=1) for seed in range(20)]
    p_values = np.array([match.p_value for query in queries for match in library.best_matches(query, 200)])
    assert (p_values < 0.05).mean() == pytest.approx(0.05, abs=0.015)


def test_exports_of_a_scan_keep_the_factor_and_the_matrix_s_own_counts(tmp_path, fasta):
    matrix = (16 * motifdask.Motif.read(WORD).probabilities + 5) / 36
    (tmp_path / "m.jaspar").write_text(write_motifs([Motif("MA1.1", matrix, 36, "FOXZ1")], "jaspar"))
    motifdask.scan(fasta, tmp_path / "run", motif=tmp_path / "m.jaspar")
    for dialect in ("jaspar", "transfac", "homer"):
        assert motifdask.export(tmp_path / "run", dialect) == motifdask.convert(tmp_path / "m.jaspar", dialect)
    assert "MOTIF MA1.1 FOXZ1\nletter-probability matrix: alength= 4 w= 12 nsites= 36" in motifdask.export(
        tmp_path / "run"
    )
    assert "\tMA1.1_FOXZ1\t" in motifdask.export(tmp_path / "run", "bed")
    assert ";factor=FOXZ1" in motifdask.export(tmp_path / "run", "gff")
