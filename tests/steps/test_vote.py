"""`vote` as users run it."""

import os
import subprocess
import sys

import numpy as np
import polars as pl
import pytest

import motifdask
from motifdask.core.options.vote import BUILT_IN
from motifdask.core.sequences import decode, encode
from motifdask.steps.vote import entrants as vote_finders
from tests.support import WORD, assert_same_tables, opposite, planted, random_dna, write_fasta

PLUGIN = """
import os

def words(problem):
    word = "TTGACGCA"
    yield problem.propose([(k, text.find(word), text.find(word) + 8, "+") for k, text in enumerate(problem.texts)
                           if word in text], score=1.5, name="mine")

def broken(problem):
    raise RuntimeError("out of luck")

def astray(problem):
    yield problem.propose([(0, 95, 105, "+")])

def fatal(problem):
    os._exit(1)
"""


@pytest.fixture
def fasta(tmp_path):
    return write_fasta(tmp_path / "set.fa", planted(mutation=0.03)[0])


@pytest.fixture
def plugin(tmp_path, monkeypatch):
    """Install a package with some finders, for this process and its children."""
    info = tmp_path / "site" / "my_finders-1.dist-info"
    info.mkdir(parents=True)
    (info / "METADATA").write_text("Name: my-finders\nVersion: 1\n")
    points = "".join(f"{name} = my_finders:{name}\n" for name in ("words", "broken", "astray", "fatal"))
    (info / "entry_points.txt").write_text(f"[motifdask.finders]\n{points}")
    (info.parent / "my_finders.py").write_text(PLUGIN)
    monkeypatch.syspath_prepend(info.parent)
    monkeypatch.setenv("PYTHONPATH", str(info.parent), prepend=os.pathsep)


def covered(sites):
    return {
        (name, i) for name, start, stop in sites.select("sequence", "start", "stop").rows() for i in range(start, stop)
    }


def test_the_tables_tell_who_found_what(fasta, tmp_path):
    run, (texts, truth) = tmp_path / "run", planted(mutation=0.03)
    (motif,) = motifdask.vote(fasta, run).rows(named=True)
    assert motif["consensus"] in (WORD, opposite(WORD))
    assert motif["significant"]
    sites, said, theirs = (motifdask.table(run, name) for name in ("sites", "finder_motifs", "finder_sites"))
    assert sites.select("sequence", "start", "stop").rows() == [site[:3] for site in truth]
    assert set(said.filter(rank=1, finder_rank=1)["finder"]) == set(BUILT_IN)
    assert said["site_count"].sum() == len(theirs)
    for name, start, stop, strand, text in theirs.select("sequence", "start", "stop", "strand", "text").rows():
        assert texts[int(name[1:])][start:stop] == (text if strand == "+" else opposite(text))
    cluster = theirs.filter(rank=1)
    for finder, rank, confidence in said.filter(rank=1).select("finder", "finder_rank", "confidence").rows():
        own = covered(cluster.filter(finder=finder, finder_rank=rank))
        assert confidence == pytest.approx(len(own & covered(cluster.filter(pl.col("finder") != finder))) / len(own))
    for site in sites.iter_slices(1):
        backers = [name for name in sorted(BUILT_IN) if covered(site) & covered(cluster.filter(finder=name))]
        assert site["finders"][0].to_list() == backers


@pytest.mark.parametrize(
    "options",
    [
        {"method": "published", "top_n": 2, "w_form": "unscaled", "min_finders": 4},
        {"voters": "gibbs,dyads", "random_finders": 5},
    ],
)
def test_voting_again_runs_no_finder_and_equals_a_new_run(fasta, tmp_path, monkeypatch, options):
    common = {"motifs": 1, "keep": 4, "control": "shuffle"}
    fresh = motifdask.vote(fasta, tmp_path / "fresh", **common, **options)
    motifdask.vote(fasta, tmp_path / "run", **common)
    monkeypatch.delattr(vote_finders, "run_finders")
    motifdask.vote(fasta, tmp_path / "run", **common, **options)
    assert_same_tables(tmp_path / "fresh", tmp_path / "run")
    assert any(word[2:-2] in fresh["consensus"][0] for word in (WORD, opposite(WORD)))
    voted = motifdask.table(tmp_path / "run", "finder_motifs").filter("voted")
    assert (voted["finder"].n_unique(), voted["finder_rank"].max()) == ((6, 2) if "top_n" in options else (7, 4))


def test_further_motifs_are_different_ones(tmp_path):
    other = "CCATATAAGGCTC"
    halves = zip(planted(mutation=0.0)[0], planted(seed=1, word=other, mutation=0.0)[0], strict=True)
    found = motifdask.vote(write_fasta(tmp_path / "two.fa", map("".join, halves)), tmp_path / "run", keep=8)
    assert {min(text, opposite(text)) for text in found["consensus"]} == {other, opposite(WORD)}


def test_random_sequence_gives_one_motif_that_is_not_significant(tmp_path):
    fasta = write_fasta(tmp_path / "null.fa", planted(mutation=1.0)[0])
    assert motifdask.vote(fasta, tmp_path / "run", keep=5)["significant"].to_list() == [False]


@pytest.mark.parametrize("method", ["evidence", "published"])
@pytest.mark.parametrize("texts", [["ACGTTGCA"], ["ACGGTCATTG" * 30], ["ACGTAC", "NNNN", "GT"], ["A" * 25, "CA" * 12]])
def test_tiny_and_dull_inputs_get_an_answer(tmp_path, texts, method):
    found = motifdask.vote(write_fasta(tmp_path / "x.fa", texts), tmp_path / "run", method=method, motifs=2)
    assert motifdask.table(tmp_path / "run", "failures").rows() == []
    assert not found["significant"][0]


@pytest.mark.usefixtures("plugin")
def test_finders_of_other_packages_vote_or_are_recorded(fasta, tmp_path):
    motifdask.vote(fasta, tmp_path / "run", finders=["words", "broken", "astray"])
    errors = dict(motifdask.table(tmp_path / "run", "finder_runs").select("finder", "error").rows())
    assert errors["words"] is None
    assert errors["broken"] == "RuntimeError: out of luck"
    assert "not a site of these sequences" in errors["astray"]
    assert motifdask.table(tmp_path / "run", "finder_motifs").select("name", "score", "rank").rows() == [
        ("mine", 1.5, 1)
    ]
    assert len(motifdask.table(tmp_path / "run", "sites")) == 20
    motifdask.vote(fasta, tmp_path / "none", finders="broken")
    assert "broken: RuntimeError: out of luck" in motifdask.table(tmp_path / "none", "failures")["message"][0]


@pytest.mark.usefixtures("plugin")
def test_workers_give_the_same_vote_though_a_finder_kills_them(fasta, tmp_path):
    motifdask.vote(fasta, tmp_path / "here", finders="gibbs,dyads", motifs=1)
    words = [
        "vote",
        fasta,
        "-o",
        tmp_path / "there",
        "--finders",
        "gibbs,dyads,fatal",
        "--motifs",
        "1",
        "--workers",
        "2",
    ]
    subprocess.run([sys.executable, "-m", "motifdask", *words], check=True, capture_output=True)
    for table in ("motifs", "sites", "finder_motifs", "finder_sites"):
        assert motifdask.table(tmp_path / "here", table).equals(motifdask.table(tmp_path / "there", table))
    assert motifdask.table(tmp_path / "there", "finder_runs").drop_nulls("error")["finder"].to_list() == ["fatal"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"finders": "gibs"}, "Did you mean 'gibbs'"),
        ({"finders": "em,em"}, "twice"),
        ({"finders": ""}, "no finder"),
        ({"finders": "em", "voters": "gibbs"}, "not a finder of this run"),
        ({"keep": 5, "top_n": 6}, "greater than keep"),
        ({"finders": "em,gibbs", "min_finders": 3}, "only 2 finders"),
    ],
)
def test_bad_options_are_refused_before_the_run(fasta, tmp_path, options, message):
    with pytest.raises(motifdask.OptionError, match=message):
        motifdask.vote(fasta, tmp_path / "run", **options)
    assert not (tmp_path / "run").exists()


def test_peaks_are_sampled_for_the_finders_and_all_get_sites(tmp_path):
    rng = np.random.default_rng(0)
    peaks, control = ([decode(row) for row in rng.integers(4, size=(3000, 60), dtype=np.uint8)] for _ in range(2))
    shared = "GGCCTTAACGCGTA"
    peaks = [
        text[:5] + shared + text[5:30] + (WORD if k % 3 == 0 else text[:12]) + text[30:] for k, text in enumerate(peaks)
    ]
    control = write_fasta(tmp_path / "control.fa", [text[:5] + shared + text[5:] + text[:12] for text in control])
    fasta, run = write_fasta(tmp_path / "peaks.fa", peaks), tmp_path / "run"
    settings = {"finders": "dyads,discriminative", "keep": 4, "motifs": 1, "control": control, "workers": 1}
    (motif,) = motifdask.vote(fasta, run, **settings).rows(named=True)
    assert WORD in motif["consensus"] or opposite(WORD) in motif["consensus"]
    assert motif["significant"]
    assert motifdask.table(run, "finder_runs")["sequence_count"].max() < 1500
    real = {(f"s{k}", 50) for k in range(0, 3000, 3)}
    assert real <= covered(motifdask.table(run, "sites"))
    assert motif["site_count"] < 1100
    motifdask.vote(fasta, run, **settings, method="published", voters="discriminative", top_n=1)
    assert len(real & covered(motifdask.table(run, "sites"))) > 950


@pytest.mark.parametrize("method", ["evidence", "published"])
def test_columns_and_notes_are_those_of_discover_and_survive_another_vote(tmp_path, method):
    rng, (texts, truth) = np.random.default_rng(1), planted(mutation=0.0)
    texts = [text[:a] + text[a:b].lower() + text[b:] for text, (_, a, b, _) in zip(texts, truth, strict=True)]
    fasta = write_fasta(tmp_path / "set.fa", [*texts, *texts[:3], *(random_dna(rng, 100) for _ in range(7))])
    control = write_fasta(tmp_path / "control.fa", [random_dna(rng, 160) for _ in range(60)])
    settings = {"control": control, "min_width": 12, "max_width": 12}
    (theirs,) = motifdask.discover(fasta, tmp_path / "discover", **settings).rows(named=True)
    motifdask.vote(fasta, tmp_path / "run", finders="gibbs,greedy", top_n=2, **settings)
    motifdask.select(tmp_path / "run", method=method, top_n=1)
    (ours,) = motifdask.table(tmp_path / "run", "motifs").rows(named=True)
    for name in ("significant", "test", "site_count", "input_share", "repeat", "central_width"):
        assert ours[name] == theirs[name]
    for name in ("log10_p", "control_share", "fold_enrichment", "central_log10_p", "cutoff"):
        assert ours[name] == pytest.approx(theirs[name], rel=0.1)
    (notes,) = motifdask.table(tmp_path / "run", "datasets")["notes"]
    assert [notes] == motifdask.table(tmp_path / "discover", "datasets")["notes"].to_list()
    assert all(option in notes for option in ("--keep-copies", "--no-match-control", "--mask-lowercase"))


@pytest.mark.parametrize("method", ["evidence", "published"])
def test_copies_of_random_reads_are_no_motif(tmp_path, method):
    texts = planted(mutation=1.0, count=6)[0] * 4
    found = motifdask.vote(write_fasta(tmp_path / "x.fa", texts), tmp_path / "run", method=method, keep=5)
    assert found["significant"].to_list() == [False]
    assert motifdask.table(tmp_path / "run", "sites")["probability"].max() < 0.5


def test_published_hears_only_the_motifs_that_carry_evidence(fasta, tmp_path):
    motifdask.vote(fasta, tmp_path / "run", method="published", random_finders=5, keep=10)
    truth = planted(mutation=0.03)[1]
    real = {(name, i) for name, start, stop, _ in truth for i in range(start, stop)}
    found = covered(motifdask.table(tmp_path / "run", "sites"))
    assert len(real & found) > 0.85 * len(real | found)
    said = motifdask.table(tmp_path / "run", "finder_motifs")
    assert said.filter(pl.col("rank") == 1)["voted"].all()
    assert said["voted"].mean() < 0.3


def library_of(words):
    rng = np.random.default_rng(7)
    words = [*words, *(random_dna(rng, int(width)) for width in rng.integers(4, 36, size=40))]
    return [motifdask.Motif(word, 0.96 * np.eye(4)[encode(word)] + 0.01, 50) for word in words]


def test_a_guide_finds_a_known_motif_that_is_too_faint_and_does_not_make_it_significant(tmp_path):
    word, rng = "TGACGCA", np.random.default_rng(3)
    texts = {f"s{k}": random_dna(rng, 50 + 90 * k) + word + random_dna(rng, 950 - 90 * k) for k in range(6)}
    plain = motifdask.vote(texts, tmp_path / "run", finders="gibbs,greedy")
    assert not any(one in plain["consensus"][0] for one in (word, opposite(word)))
    motifdask.select(tmp_path / "run", guide=library_of([word]))
    (motif,) = motifdask.table(tmp_path / "run", "motifs").rows(named=True)
    assert any(one in motif["consensus"] for one in (word, opposite(word)))
    assert not motif["significant"]
    assert motifdask.table(tmp_path / "run", "finder_motifs").filter(finder="guide", rank=1)["name"][0] == word


def test_a_clear_novel_motif_beats_a_known_one(tmp_path):
    known = "GGATCCAAT"
    texts = [text + known * (k % 3 == 0) + "C" for k, text in enumerate(planted()[0])]
    found = motifdask.vote(texts, guide=library_of([known]), finders="gibbs,greedy", motifs=2)
    for word, consensus in zip((WORD, known), found["consensus"], strict=True):
        assert word in consensus or opposite(word) in consensus


def test_a_missing_guide_is_refused_before_the_run(fasta, tmp_path):
    with pytest.raises(motifdask.InputError, match=r"absent\.meme"):
        motifdask.vote(fasta, tmp_path / "run", guide=tmp_path / "absent.meme")
    assert not (tmp_path / "run").exists()
