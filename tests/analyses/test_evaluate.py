import json
import math
import shutil
import subprocess
import sys

import numpy as np
import polars as pl
import pytest
from sklearn.metrics import roc_auc_score

import motifdask
from tests.support import SHARED, WORD, needs_shared, opposite, planted, random_dna, write_fasta


@pytest.fixture(scope="module")
def suite(tmp_path_factory):
    """Weak and strong motifs, with one dataset that has no site and one that cannot be read."""
    folder = tmp_path_factory.mktemp("suite")
    names = motifdask.simulate(folder, datasets=3, conservation="1.49,0.6", length=80, sequences=12, margin=2)[
        "dataset"
    ]
    truth = pl.read_csv(folder / "truth.tsv", separator="\t")
    truth.filter(pl.col("dataset") != names[0]).write_csv(folder / "truth.tsv", separator="\t")
    path = folder / f"{names[1]}.fa"
    text = path.read_text()
    path.write_text("not FASTA")
    motifdask.discover(folder / "datasets.tsv", folder / "run", motifs=2, workers=1)
    path.write_text(text)
    return folder


@pytest.fixture
def own(run, tmp_path):
    return shutil.copytree(run, tmp_path / "run")


def as_table(sites):
    return "dataset\tsequence\tstart\tstop\n" + "".join(f"promoters\t{s}\t{a}\t{b}\n" for s, a, b, _ in sites)


def scored(run, text, **options):
    (run.parent / "truth.txt").write_bytes(text if isinstance(text, bytes) else text.encode())
    return motifdask.evaluate(run, run.parent / "truth.txt", **options)


@needs_shared
def test_it_agrees_with_the_independent_scorer(suite):
    (ours,) = motifdask.evaluate(suite / "run", suite / "truth.tsv").filter("reported").to_dicts()
    sites = motifdask.table(suite / "run", "sites").filter(rank=1).select("dataset", "sequence", "start", "stop")
    sites.write_csv(suite / "sites.tsv", separator="\t")
    theirs = json.loads(
        subprocess.check_output([sys.executable, SHARED / "tools/score.py", suite, suite / "sites.tsv"])
    )
    del theirs["answered"]
    # The run does not know the size of the dataset that failed, which the pooled nCC needs.
    assert ours["nCC"] == pytest.approx(theirs.pop("nCC"), abs=0.02)
    assert {name: ours[name] for name in theirs} == pytest.approx(theirs, abs=6e-4)


def test_the_auc_is_that_of_scikit_learn(suite):
    motifdask.evaluate(suite / "run", suite / "truth.tsv")
    row = motifdask.table(suite / "run", "metrics").filter("reported").sort("AUC", nulls_last=True).row(0, named=True)
    motif = motifdask.table(suite / "run", "motifs").filter(dataset=row["dataset"], rank=1).row(0, named=True)
    truth = pl.read_csv(suite / "truth.tsv", separator="\t").filter(dataset=row["dataset"])
    odds = [
        dict(zip("ACGT", [p / q for p, q in zip(c, motif["background"], strict=True)], strict=True))
        for c in motif["matrix"]
    ]
    labels, scores, width = [], [], motif["width"]
    for name, text in (
        motifdask.table(suite / "run", "sequences").filter(dataset=row["dataset"])["sequence", "bases"].rows()
    ):
        ((start, stop),), inside = truth.filter(sequence=name)["start", "stop"].rows(), []
        for i in range(len(text) - width + 1):
            words = text[i : i + width], opposite(text[i : i + width])
            score = max(math.fsum(math.log(c[b]) for c, b in zip(odds, word, strict=True)) for word in words)
            (inside if min(stop, i + width) - max(start, i) >= 3 else scores).append(score)
        labels += [False] * (len(scores) - len(labels)) + [True]
        scores.append(max(inside))
    assert row["AUC"] < 0.999
    assert row["AUC"] == pytest.approx(roc_auc_score(labels, scores), abs=1e-6)


def test_groups_selectors_failures_and_datasets_without_sites(suite):
    summary = motifdask.evaluate(suite / "run", suite / "truth.tsv", by="conservation")
    assert summary["selector"].to_list() == ["evidence", "mcoin", "evalue", "bic", "known"] * 2
    assert summary.filter("reported")["conservation", "datasets", "answered"].rows() == [("0.60", 3, 3), ("1.49", 3, 2)]
    metrics = motifdask.table(suite / "run", "metrics")
    assert pl.read_parquet(suite / "run" / "metrics").equals(metrics)
    picks = motifdask.table(suite / "run", "selections").filter(rank=1).join(metrics, on=["dataset", "selector"])
    assert len(picks) == 20
    assert picks["width"].equals(picks["width_right"])
    empty, failed = (metrics.filter("reported", dataset=f"w12-c149-{k}").row(0, named=True) for k in (0, 1))
    assert (empty["sSn"], empty["nTP"], empty["nFP"] > 0) == (None, 0, True)
    assert (failed["sSn"], failed["nFN"], failed["nTN"]) == (0, 144, None)
    both = motifdask.evaluate(suite / "run", suite / "truth.tsv", top=2, by=["dataset", "t_sim"])
    assert len(both) == len(metrics)
    assert motifdask.table(suite / "run", "metrics")["predicted_sites"].sum() > metrics["predicted_sites"].sum()
    with pytest.raises(motifdask.OptionError, match="Did you mean 'conservation'"):
        motifdask.evaluate(suite / "run", suite / "truth.tsv", by="conservaton")


def test_every_form_of_the_truth_gives_the_same(own):
    texts, sites = planted()
    expected = scored(own, as_table(sites))
    assert expected.filter("reported")["nCC"][0] > 0.9
    answers = "".join(f"{s[1:]},{a - 100},{texts[int(s[1:])][a:b]}\n" for s, a, b, _ in sites)
    forms = [
        "track name=known\n" + "".join(f"{s}\t{a}\t{b}\tsite\t0\t{strand}\n" for s, a, b, strand in sites),
        as_table((s, f"{a:.1e}", b, strand) for s, a, b, strand in sites),
        "".join(f"{s} {a} {b} promoters\n" for s, a, b, _ in sites),
        ("Sequence;Start;End\r\n" + "".join(f'"{s}";{a};{b}.0\r\n' for s, a, b, _ in sites) + ";;\r\n").encode(
            "utf-16"
        ),
        f">program name\nnone\n>data set\nother\n>instances\n0,-9,ACGT\n>data set\npromoters\n>instances\n{answers}",
    ]
    for text in forms:
        assert scored(own, text).equals(expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("dataset\tsequence\tstart\n", "no column 'stop'"),
        (as_table([("s0", 1, 9, ""), ("s99", 1, 9, "")]), "line 3: the dataset 'promoters' has no sequence 's99'"),
        (as_table([("s0", 95, 101, "")]), "line 2: 95 to 101 lies outside 's0', which has 100 bases"),
        (as_table([("s0", 9, 1, "")]), "line 2: 9 to 1 is no site"),
        (as_table([("s0", "x", 1, "")]), "line 2: start and stop must be whole numbers"),
        (as_table([("s0", 1, 9, "")]).replace("promoters", "others"), "none of its datasets is in the run"),
        (as_table([("s0", "1.23E+08", 1, "")]), "line 2: start and stop must be whole numbers"),
        ("chr1\t5\t9\n", "line 1: the run has no sequence or contig 'chr1'"),
        (">data set\npromoters\n>instances\n20,-9,ACGT\n", "line 4: promoters has no sequence number 20"),
        (">data set\npromoters\n>instances\n0;9\n", "line 4: expected"),
    ],
)
def test_bad_truth_is_refused_with_its_place(own, text, cause):
    with pytest.raises(motifdask.InputError, match=f"truth.txt.*{cause}"):
        scored(own, text)
    assert motifdask.table(own, "metrics").is_empty()


def test_one_tompa_answer_serves_all_three_backgrounds(tmp_path, caplog):
    texts, sites = planted(mutation=0)
    files = [write_fasta(tmp_path / f"dm01{kind}.fa", texts) for kind in "rg"]
    motifdask.discover(files, tmp_path / "run", min_width=12, max_width=12, motifs=1)
    answers = ">data set\ndm01\n>instances\n" + "".join(f"{s[1:]},{a - 100},{WORD}\n" for s, a, _, _ in sites)
    assert scored(tmp_path / "run", answers).filter("reported")["datasets", "nCC"].row(0) == (2, pytest.approx(1))
    assert "differ" not in caplog.text
    scored(tmp_path / "run", answers + "0,-4,NNNN\n")
    assert "first on line 24" in caplog.text


def test_a_sequence_name_in_several_datasets_needs_the_dataset(suite):
    with pytest.raises(motifdask.InputError, match="several datasets have a sequence 's0'"):
        scored(suite / "run", "s0\t1\t9\n")


def test_sites_in_a_genome_are_found_on_its_peaks(tmp_path):
    texts, sites = planted(mutation=0)
    spacer = random_dna(np.random.default_rng(1), 50)
    genome = write_fasta(tmp_path / "genome.fa", [spacer.join(texts)]).read_text().replace(">s0", ">chr1")
    (tmp_path / "genome.fa").write_text(genome)
    (tmp_path / "p.bed").write_text(
        "".join(f"chr1\t{150 * i}\t{150 * i + 100}\tp{i}\t0\t{'+-'[i % 2]}\n" for i in range(20))
    )
    motifdask.discover(tmp_path / "p.bed", tmp_path / "run", genome=tmp_path / "genome.fa", min_width=12, max_width=12)
    truth = "".join(f"chr1\t{150 * i + a}\t{150 * i + b}\n" for i, (_, a, b, _) in enumerate(sites))
    assert scored(tmp_path / "run", truth + "chr1\t110\t122\n").filter("reported")["nCC"][0] == pytest.approx(1)


def test_a_vote_is_scored_with_each_finder_and_their_union(fasta, tmp_path):
    motifdask.vote(fasta, tmp_path / "run", min_width=10, max_width=14)
    summary = scored(tmp_path / "run", as_table(planted()[1]))
    finders = motifdask.table(tmp_path / "run", "finder_runs")["finder"]
    assert summary["method"].to_list() == ["vote", *sorted(finders), "union"]
    assert summary["nSn"][-1] == summary["nSn"][1:].max()
    theirs = motifdask.table(tmp_path / "run", "finder_sites").filter(finder=finders[0], finder_rank=1)
    assert motifdask.table(tmp_path / "run", "metrics").filter(method=finders[0])["predicted_sites"][0] == len(theirs)


@pytest.mark.parametrize("step", ["scan", "refine"])
def test_other_steps_are_scored_by_their_sites(fasta, tmp_path, step):
    getattr(motifdask, step)(fasta, tmp_path / "run", motif=WORD)
    (row,) = scored(tmp_path / "run", as_table(planted()[1])).to_dicts()
    assert (row["method"], row["sSn"] > 0.5) == (step, True)


def test_the_command_prints_a_table_or_writes_a_file(suite, command, tmp_path):
    result = command("evaluate", suite / "run", "--truth", suite / "truth.tsv")
    assert result.stdout.splitlines()[2].split()[:3] == ["*", "discover", "evidence"]
    assert "1 dataset(s) failed" in result.stderr
    command("evaluate", suite / "run", "--truth", suite / "truth.tsv", "--by", "dataset", "-o", tmp_path / "m.csv")
    assert pl.read_csv(tmp_path / "m.csv")["dataset"].n_unique() == 6
