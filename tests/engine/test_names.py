import numpy as np
import polars as pl
import pytest

import motifdask
from motifdask import Motif
from motifdask.methods.compare.known import Library
from motifdask.methods.compare.naming import LIKE, judged_matches
from motifdask.queries.names import with_verdicts
from motifdask.steps.jaspar import known_families
from tests.support import planted, random_dna, write_fasta

EBOX, ETS = "AACAGCTG", "CCGGAAGT"


def soft(name, word, share=0.94):
    return Motif(name, share * Motif.read(word).probabilities + (1 - share) / 4, 200)


def library(**words):
    rng = np.random.default_rng(0)
    unrelated = [soft(f"r{k}", random_dna(rng, 10)) for k in range(60)]
    return [*(soft(name, word) for name, word in words.items()), *unrelated]


def names(motif, known):
    return [one.known.name for one in judged_matches(Library(known), motif, 5) if one.fit.is_like]


@pytest.mark.parametrize("word", [EBOX, f"NNNNNNNN{EBOX}NNNNNNNN", "CAGCTGTT"])
def test_a_dimer_does_not_name_its_half_even_if_blank_columns_lie_over_the_rest(word):
    known = library(dimer=EBOX + ETS)
    (best,) = judged_matches(Library(known), soft("found", word), 1)
    assert (best.known.name, best.e_value < LIKE, best.fit.is_like) == ("dimer", True, False)
    assert best.fit.covered == pytest.approx(0.5, abs=0.01)
    assert names(soft("found", word), library(dimer=EBOX + ETS, half="ACAGCTG")) == ["half"]


@pytest.mark.parametrize("share", [0.94, 0.6])
def test_a_dimer_names_a_motif_that_has_both_halves_even_if_blurred(share):
    assert names(soft("found", EBOX + ETS, share), library(half=EBOX, dimer=EBOX + ETS))[0] == "dimer"


def test_a_short_word_does_not_name_a_wide_motif_that_holds_it():
    assert names(soft("found", f"TTGACGCATGGATC{EBOX}GGTATCCATTAGGT"), library(half=EBOX)) == []


@pytest.mark.parametrize("again", [False, True])
def test_a_motif_and_its_family_have_one_name_wherever_it_is_shown(tmp_path, command, again):
    pytest.importorskip("pyjaspar")
    fasta, run = write_fasta(tmp_path / "a.fa", planted(0, "ACAGCTG")[0]), tmp_path / "run"
    summary = command("scan", fasta, "--motif", "ACAGCTG", "--known", "jaspar", "-o", run).stdout
    grouped = command("families", run, *["--known", "jaspar"] * again).stdout
    name, family = motifdask.table(run, "matches").filter(match_rank=1).select("known_name", "known_family").row(0)
    assert ("::" in name, family in ("Tal-related", "MyoD/ASC-related factors")) == (False, True)
    assert motifdask.table(run, "families").select("known_name", "known_family").rows() == [(name, family)]
    assert all(f"{family}: {name}" in text for text in (summary, grouped, motifdask.open(run)._repr_html_()))
    assert f"MOTIF family_1 {name}" in motifdask.export(run, families=True)


def test_the_family_is_jaspars_or_else_its_class():
    pytest.importorskip("pyjaspar")
    told = {identifier.partition(".")[0]: family for identifier, family in known_families("jaspar-all").items()}
    assert told["MA0035"] == "C4-GATA-related"
    assert told["MA0299"] == "C6 zinc cluster factors"  # GAL4 has no family.
    assert told["MA0099"] == "Fos-related::Jun-related"


def test_other_libraries_tell_no_family_and_matches_without_verdicts_are_judged_again(tmp_path, fasta):
    known = library(dimer=EBOX + ETS, half="ACAGCTG")
    motifdask.scan(fasta, tmp_path / "run", motif=soft("found", EBOX), known=known)
    matches, motifs = (motifdask.table(tmp_path / "run", name) for name in ("matches", "motifs"))
    assert matches.select("known", "is_like", "known_family").rows()[:2] == [
        ("half", True, None),
        ("dimer", False, None),
    ]
    old = matches.with_columns(
        pl.col("match_rank").replace({1: 2, 2: 1}),
        pl.when(False).then(pl.col("is_like", "known_similarity", "known_covered")).name.keep(),
    )
    assert with_verdicts(old.lazy(), motifs.lazy()).collect().equals(matches)


def test_a_family_of_an_older_run_keeps_the_name_of_its_motif(tmp_path, fasta):
    pytest.importorskip("pyjaspar")
    motifdask.scan(fasta, run := tmp_path / "run", motif="ACAGCTG", known="jaspar")
    (file,) = (run / "matches").glob("*.parquet")
    kept = pl.read_parquet(file).filter(match_rank=2).with_columns(match_rank=pl.lit(1, pl.Int32))
    kept.drop("is_like", "known_family", "known_similarity", "known_covered").write_parquet(file)
    assert motifdask.families(run, known="jaspar")["known_name"].to_list() == kept["known_name"].to_list()
