import json
import subprocess
import sys

import numpy as np
import polars as pl
import pytest

import motifdask
from tests.support import SHARED, WORD, assert_same_tables, needs_shared, opposite, planted, random_dna, write_fasta

TEXTS, TRUTH = planted(count=200, length=60, mutation=0.1)
ROUGH = "TTGACCCATG"
STARTS = SHARED / "data" / "start-motifs"


@pytest.fixture
def peaks(tmp_path):
    return write_fasta(tmp_path / "peaks.fa", TEXTS)


def library(path, *words):
    rows = {word: [f"{b} [{' '.join('14' if b == x else '2' for x in word)}]\n" for b in "ACGT"] for word in words}
    path.write_text("".join(f">{word}\n{''.join(lines)}" for word, lines in rows.items()))
    return path


def test_a_rough_matrix_is_improved_and_the_best_stage_reported(peaks, tmp_path, command):
    run = tmp_path / "run"
    assert command("refine", peaks, "-o", run, "--motif", library(tmp_path / "m.txt", ROUGH)).exit_code == 0
    stages, (motif,) = motifdask.table(run, "refine_matrices"), motifdask.table(run, "motifs").to_dicts()
    assert stages["stage"].to_list() == ["initial", "refined", "optimised", "tuned"]
    assert set(stages["test_sequences"]) == {40}
    (best,) = stages.filter("reported").to_dicts()
    assert best["auc"] == stages["auc"].max() > stages["auc"][0]
    assert np.trapezoid(best["roc_tpr"], best["roc_fpr"]) == pytest.approx(best["auc"], abs=0.005)
    assert (motif["matrix"], motif["significant"], WORD[:10] in motif["consensus"]) == (best["matrix"], True, True)
    assert motif["consensus"] in motifdask.export(run, "meme")
    assert motifdask.table(run, "refine_rounds")["matrix"].to_list()[-1] == stages["matrix"].to_list()[1]
    (window,) = motifdask.table(run, "refine_windows").filter("chosen")["shift", "width", "rank_sum"].rows()
    assert window == (*stages["shift", "width"].row(2), motifdask.table(run, "refine_windows")["rank_sum"].min())
    sites = motifdask.table(run, "sites")
    assert len(sites) == sites["sequence"].n_unique() == motif["site_count"] > 180
    for site in sites.iter_rows(named=True):
        text = TEXTS[int(site["sequence"][1:])][site["start"] : site["stop"]]
        assert site["text"] == (text if site["strand"] == "+" else opposite(text))
        score = sum(
            np.log2(4 * column["ACGT".index(b)]) for column, b in zip(motif["matrix"], site["text"], strict=True)
        )
        assert best["cutoff"] < site["score"] == pytest.approx(score)


def test_held_out_sequences_show_that_nothing_was_learnt_from_noise(tmp_path):
    rng = np.random.default_rng(0)
    noise = write_fasta(tmp_path / "noise.fa", [random_dna(rng, 60) for _ in range(200)])
    assert not motifdask.refine(noise, tmp_path / "run", motif=WORD, holdout=0.5)["significant"][0]
    last = motifdask.table(tmp_path / "run", "refine_matrices").row(-1, named=True)
    assert last["auc"] < min(0.58, last["training_auc"])


def test_a_library_is_ranked_and_does_not_depend_on_the_workers(peaks, tmp_path):
    motifs = library(tmp_path / "m.txt", "CCCCCCCCCCCCCCCCCCCC", ROUGH, "A" * 70)
    found = motifdask.refine(peaks, tmp_path / "one", motif=motifs, workers=1, stage="refined")
    assert found["name"][0] == f"peaks_1_{ROUGH}"
    assert found.filter(width=70)["method", "site_count", "significant"].rows() == [("refine-initial", 0, False)]
    motifdask.refine(peaks, tmp_path / "two", motif=motifs, workers=2, stage="refined")
    assert_same_tables(tmp_path / "one", tmp_path / "two")


def test_it_follows_discover_in_a_job_or_from_its_run(fasta, tmp_path):
    steps = '[[steps]]\nstep = "discover"\nmax_width = 14\nmotifs = 1\n[[steps]]\nstep = "refine"\n'
    (tmp_path / "job.toml").write_text(f'inputs = "{fasta.name}"\n{steps}')
    chained = motifdask.run(tmp_path / "job.toml", tmp_path / "job").filter(params=1).drop("params")
    motifdask.discover(fasta, tmp_path / "found", max_width=14, motifs=1)
    assert motifdask.refine(fasta, tmp_path / "run", motif=tmp_path / "found").drop("params").equals(chained)
    assert chained["name"].to_list() == ["promoters_1"]


def test_the_users_window_and_control(peaks, tmp_path):
    control = write_fasta(tmp_path / "control.fa", planted(5, word=WORD[:6], count=50, length=60)[0])
    found = motifdask.refine(peaks, tmp_path / "run", motif=WORD[2:-2], window="-2,12", control=control, tune=False)
    assert found["method", "consensus"].rows() == [("refine-optimised", WORD)]
    assert motifdask.table(tmp_path / "run", "refine_matrices")["test_controls"].to_list() == [10] * 3


@pytest.mark.parametrize(("count", "holdout"), [(1, 0.2), (2, 0.2), (50, 0)])
def test_with_nothing_held_out_there_is_no_auc_but_a_verdict(tmp_path, command, count, holdout):
    fasta = write_fasta(tmp_path / "few.fa", TEXTS[:count])
    assert command("refine", fasta, "-o", tmp_path / "run", "--motif", WORD, "--holdout", holdout).exit_code == 0
    assert motifdask.table(tmp_path / "run", "motifs")["significant"].to_list() == [
        count > 1
    ]  # Two copies against twenty shuffles will do.
    assert motifdask.table(tmp_path / "run", "refine_matrices")["auc"].count() == 0


def test_what_cannot_work_is_refused(peaks, tmp_path):
    short = write_fasta(tmp_path / "short.fa", ["ACGTA"])
    for options, cause in [
        ({}, "--motif"),
        ({"motif": library(tmp_path / "m.txt", "A" * 70)}, "shorter than the motif width 70"),
        ({"motif": WORD, "control": short}, "short.fa: every control"),
        ({"motif": WORD, "window": 5}, "a shift and a width"),
        ({"motif": WORD, "stage": "tuned", "tune": False}, "tune is off"),
    ]:
        with pytest.raises(motifdask.MotifdaskError, match=cause):
            motifdask.refine(peaks, tmp_path / "run", **options)


def test_a_changed_matrix_is_not_mixed_with_old_results(peaks, tmp_path):
    motifdask.refine(peaks, tmp_path / "run", motif=library(tmp_path / "m.txt", ROUGH))
    with pytest.raises(motifdask.MotifdaskError, match="changed"):
        motifdask.refine(peaks, tmp_path / "run", motif=library(tmp_path / "m.txt", WORD))


@needs_shared
@pytest.mark.parametrize(("kind", "target"), [("", 0.895), (".blurred", 0.88)])
def test_the_chip_suite(tmp_path, kind, target):
    suite = SHARED / "data" / "suites" / "chip"
    names = pl.read_csv(suite / "datasets.tsv", separator="\t")["dataset"]
    rows = "".join(f"{name}\t{suite / name}.fa\t{STARTS / name}{kind}.jaspar\n" for name in names)
    (tmp_path / "sets.tsv").write_text("dataset\tpath\tmotif\n" + rows)
    motifdask.refine(tmp_path / "sets.tsv", tmp_path / "run", workers=1)
    for name in names:
        (tmp_path / f"{name}.meme").write_text(motifdask.export(tmp_path / "run", "meme", dataset=name))
    assert (
        json.loads(subprocess.check_output([sys.executable, SHARED / "tools/score.py", suite, tmp_path]))["auroc"]
        >= target
    )


@needs_shared
def test_p53_improves_on_held_out_p73_peaks(tmp_path):
    motifdask.refine(SHARED / "data/peaks/TAp73alpha.fa", tmp_path / "run", motif=STARTS / "MA0106.1.jaspar")
    areas = dict(motifdask.table(tmp_path / "run", "refine_matrices")["stage", "auc"].rows())
    assert min(areas["refined"], areas["tuned"]) > areas["initial"] + 0.02
