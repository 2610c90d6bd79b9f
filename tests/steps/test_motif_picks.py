import importlib.util
import json

import numpy as np
import pytest

import motifdask
from motifdask import Motif
from tests.support import WORD

needs_jaspar = pytest.mark.skipif(not importlib.util.find_spec("pyjaspar"), reason="pyjaspar is absent")


def identifiers(source):
    return [one.name.partition(".")[0] for one in Motif.read_all(source)]


@needs_jaspar
@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("jaspar:ma0035, ctcf,MA0139", ["MA0035", "MA0139", "MA1929", "MA1930"]),
        ("jaspar:gata1::tal1", ["MA0140"]),
        ("jaspar:GATA1", ["MA0035"]),
        ("jaspar-fungi:Gal4", ["MA0299"]),
    ],
)
def test_jaspar_is_picked_from_by_factor_or_identifier(source, expected):
    assert identifiers(source) == expected


@needs_jaspar
def test_a_stated_version_is_the_one_given():
    import pyjaspar

    theirs, ours = pyjaspar.jaspardb().fetch_motif_by_id("MA0139.1"), Motif.read("jaspar:MA0139.1")
    assert (ours.name, ours.description) == ("MA0139.1", "CTCF")
    assert pytest.approx(np.array([theirs.pwm[base] for base in "ACGT"])) == ours.probabilities.T


@needs_jaspar
@pytest.mark.parametrize(
    ("given", "advice"),
    [
        ("jaspar:GATA1,CTFC", "no motif 'CTFC'. The nearest names are 'CTCF'"),
        ("jaspar:AHR", "'Ahr::Arnt'"),
        ("jaspar:GAL4", "Another part of JASPAR has it: give jaspar-fungi:GAL4"),
        ("jaspar:MA0139.99", "The nearest names are 'MA0139."),
        ("jaspar:", "followed by the names"),
        ("CTCF", "no such file. For the matrix in JASPAR, give jaspar:CTCF"),
        ("gal4", "give jaspar-fungi:gal4"),
    ],
)
@pytest.mark.parametrize(("step", "option"), [("enrich", "--motif"), ("discover", "--known"), ("vote", "--guide")])
def test_an_unknown_name_is_refused_before_the_run(command, fasta, tmp_path, step, option, given, advice):
    result = command(step, fasta, option, given, "-o", tmp_path / "run")
    assert (result.exit_code, advice in result.stderr, (tmp_path / "run").exists()) == (2, True, False)


@needs_jaspar
def test_manifests_jobs_and_other_verbs_take_picks(command, fasta, tmp_path):
    (tmp_path / "sets.tsv").write_text(f"dataset\tpath\tmotif\na\t{fasta}\tjaspar:GATA1,SRF\nb\t{fasta}\t\n")
    (tmp_path / "job.toml").write_text(
        'inputs = ["sets.tsv"]\n[[steps]]\nstep = "scan"\nmotif = "jaspar:YY1"\n'
        '[[steps]]\nstep = "families"\nknown = "jaspar:SRF,YY1,GATA1"\n'
    )
    found = motifdask.run(tmp_path / "job.toml", tmp_path / "run", report=False)
    assert found.select("dataset", "description").rows() == [("a", "GATA1"), ("a", "SRF"), ("b", "Yy1")]
    named = motifdask.table(tmp_path / "run", "families").select("known_name", "known_family").rows()
    assert ("GATA1", "C4-GATA-related") in named
    assert command("convert", "jaspar:SRF", "--format", "jaspar").stdout.startswith(">MA0083")
    assert motifdask.families("jaspar:GATA1")["known_family"].to_list() == ["C4-GATA-related"]
    assert motifdask.simulate(tmp_path / "made", motif="jaspar:SRF", datasets=1)["dataset"][0].startswith("MA0083")
    assert json.loads((tmp_path / "made/simulation.json").read_text())["motif"] == "jaspar:SRF"


def test_a_file_is_picked_from_and_its_changes_are_seen(fasta, tmp_path):
    library, run = tmp_path / "at 10:30" / "library.txt", tmp_path / "run"
    library.parent.mkdir()
    for word in (WORD, WORD + "CA"):
        library.write_text(f">one\nAAAACCCCAAAA\n>A::B\n{word}\n>three\nGGGTTTGGGAGA\n")
        motifdask.scan(fasta, run, motif=WORD, known=f"{library}:a::b")
        assert motifdask.table(run, "matches")["known_consensus"].to_list() == [word]
    assert identifiers(f"{library}:three,a::b") == ["three", "A::B"]
    with pytest.raises(motifdask.InputError, match=r"no motif 'tree'. The nearest names are 'three'"):
        motifdask.scan(fasta, motif=f"{library}:tree")
    (tmp_path / "at 10").mkdir()
    assert (identifiers(library), identifiers(library.parent / WORD)) == (["one", "A::B", "three"], [WORD])


@pytest.mark.parametrize(
    ("word", "remedy"),
    [
        pytest.param("ARNT", "give jaspar:Arnt)", marks=needs_jaspar),
        pytest.param("AHR", "give jaspar:Ahr::Arnt)", marks=needs_jaspar),
        pytest.param("GATA", "give jaspar:GATA1)", marks=needs_jaspar),
        ("WWSN", "give jaspar:NAME"),
        ("RNNYNNRY", "give jaspar:NAME"),
    ],
)
def test_a_word_that_may_be_a_factor_gets_a_note(command, fasta, tmp_path, word, remedy):
    results = command("enrich", fasta, "--motif", word, "-o", tmp_path / "run"), command("convert", word)
    for said in (*(one.stderr for one in results), motifdask.table(tmp_path / "run", "datasets")["notes"].item()):
        assert (said.count(f"{word} was read as an IUPAC consensus"), remedy in said) == (1, True)


@pytest.mark.parametrize("word", ["TGACTCA", "TGASTCA", "CANNTG", "WGATAR", "CCAAT"])
def test_a_plain_word_gets_none(command, word):
    assert command("convert", word).stderr == ""


def test_a_file_with_a_factors_name_gets_none_and_may_be_piped(command, tmp_path):
    (tmp_path / "MYC").write_text(text := motifdask.convert("CCACGTGG"))
    assert command("convert", tmp_path / "MYC").stderr == ""
    assert "1 motif in 1 family" in command("families", "-", input=text).stdout
