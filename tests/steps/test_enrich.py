"""`enrich` as a user meets it."""

import shlex

import numpy as np
import polars as pl
import pytest
from scipy import stats

import motifdask
from motifdask.formats.motifs import parse_motifs
from tests.support import WORD, assert_same_tables, opposite, planted, random_dna, write_fasta
from tests.test_docs import blocks

SHARED, SECOND = "GGCCTTAAGC", "CACGTTTGCC"
_RNG = np.random.default_rng(7)
WORDS = {"word": WORD, "turned": opposite(WORD)[1:], "shared": SHARED, "second": SECOND}
WORDS |= {f"other{k}": random_dna(_RNG, 9) for k in range(11)}


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    path = tmp_path_factory.mktemp("library") / "library.jaspar"
    rows = {
        name: [f"{base} [ {' '.join(str(20 * (one == base)) for one in word)} ]" for base in "ACGT"]
        for name, word in WORDS.items()
    }
    path.write_text("".join(f">{name} {name.upper()}\n" + "\n".join(lines) + "\n" for name, lines in rows.items()))
    return path


def peaks(seed, *words):
    """Each of `words` is in its own part of each of 40 sequences."""
    parts = [planted(10 * seed + k, word, 40, 50)[0] for k, word in enumerate(words)]
    return ["".join(some) for some in zip(*parts, strict=True)]


@pytest.fixture
def sweep(tmp_path):
    """All have SHARED. The four of the liver have WORD too, and the two of the brain SECOND."""
    tissues = ["liver"] * 4 + ["brain"] * 2
    for k, tissue in enumerate(tissues):
        write_fasta(tmp_path / f"d{k}.fa", peaks(k, SHARED, WORD if tissue == "liver" else SECOND))
    rows = "".join(f"d{k}\td{k}.fa\t{tissue}\n" for k, tissue in enumerate(tissues))
    (path := tmp_path / "datasets.tsv").write_text(f"dataset\tpath\ttissue\n{rows}")
    return path


def significant(table):
    return {name: set(motifs) for name, motifs in table.filter("significant").group_by("dataset").agg("motif").rows()}


def test_the_table_has_the_whole_library_and_agrees_with_the_sites(library):
    texts, truth = planted(count=30, mutation=0)
    texts += [random_dna(np.random.default_rng(seed), 100) for seed in range(1, 31)]
    table = motifdask.enrich({f"s{k}": text for k, text in enumerate(texts)}, motif=library)
    assert sorted(table["motif"]) == sorted(WORDS)
    assert table["log10_p"].is_sorted()
    assert table.select("independent", "explained_by")[:2].rows() == [(True, None), (False, table["motif"][0])]
    np.testing.assert_allclose(table["q_value"], stats.false_discovery_control(10 ** table["log10_p"].to_numpy()))
    np.testing.assert_allclose(10 ** table["adjusted_log10_p"], (10 ** table["log10_p"] * len(WORDS)).clip(0, 1))
    assert set(table["motif"][:2]) == {"word", "turned"}
    assert table["independent"].sum() == 1
    motifs, sites = (motifdask.table(table, name) for name in ("motifs", "sites"))
    assert motifs["name"].to_list() == table.filter("significant")["motif"].to_list()
    word = table.row(by_predicate=pl.col("motif") == "word", named=True)
    found = sites.filter(rank=word["rank"])
    assert set(truth) <= set(found.select("sequence", "start", "stop", "strand").rows())
    assert found["score"].min() >= word["cutoff"]
    assert word["input_share"] == found["sequence"].n_unique() / 60 == pytest.approx(0.5, abs=0.04)
    assert word["control_share"] < 0.02 < 20 < word["fold_enrichment"]
    assert motifs["site_count"].sum() == len(sites)


def test_the_summary_has_one_line_for_like_motifs_and_the_export_all_its_motifs(command, fasta, library, tmp_path):
    result = command("enrich", fasta, "-o", tmp_path / "run", "--motif", library)
    (line,) = (line for line in result.stdout.splitlines() if "WORD" in line or "TURNED" in line)
    assert "WORD" in line
    assert "TURNED" in line
    exported = parse_motifs(command("export", tmp_path / "run").stdout, "export")
    assert [one.name for one in exported] == motifdask.table(tmp_path / "run", "enrichment")["motif"][:2].to_list()
    assert set(np.concatenate([one.probabilities for one in exported]).ravel()) == {0, 1}


def test_others_leave_out_what_all_have(sweep, library):
    assert significant(motifdask.enrich(sweep, motif=library))["d0"] == {"word", "turned", "shared"}
    found = significant(motifdask.enrich(sweep, motif=library, control="others"))
    assert found["d4"] == found["d5"] == {"second"}
    assert not any("shared" in names for names in found.values())


def test_others_by_a_label_leave_out_the_like_datasets(sweep, library):
    table = motifdask.enrich(sweep, motif=library, control="others", others_by="tissue")
    assert significant(table) == {f"d{k}": {"word", "turned"} if k < 4 else {"second"} for k in range(6)}
    assert table.filter(rank=1)["fold_enrichment"].min() > 5


def test_two_workers_and_a_job_file_give_the_same_tables(command, sweep, library, tmp_path):
    motifdask.enrich(sweep, tmp_path / "one", motif=library, control="others", workers=1)
    job = f'inputs = ["{sweep.name}"]\noutput = "two"\n[[steps]]\nstep = "enrich"\ncontrol = "others"\n'
    (tmp_path / "job.toml").write_text(f'{job}motif = "{library}"\n')
    assert command("run", tmp_path / "job.toml", "--workers", 2).exit_code == 0
    assert_same_tables(tmp_path / "one", tmp_path / "two")


def test_a_run_resumes_and_notices_what_has_changed(sweep, library, tmp_path):
    (mine := tmp_path / "library.jaspar").write_text(library.read_text())
    paths = sorted(tmp_path.glob("d?.fa"))
    for run, some in (("grown", paths[:2]), ("grown", paths), ("whole", paths)):
        motifdask.enrich(some, tmp_path / run, motif=mine)
    assert_same_tables(tmp_path / "grown", tmp_path / "whole")
    motifdask.enrich(paths[:2], tmp_path / "others", motif=mine, control="others")
    with pytest.raises(motifdask.MotifdaskError, match="datasets cannot be added"):
        motifdask.enrich(paths, tmp_path / "others", motif=mine, control="others")
    mine.write_text(library.read_text().replace(" 0 ", " 9 ", 1))
    with pytest.raises(motifdask.MotifdaskError, match="changed"):
        motifdask.enrich(paths, tmp_path / "whole", motif=mine)


def test_motifs_that_were_found_in_the_dataset_pay_for_the_search(tmp_path):
    texts = [random_dna(np.random.default_rng(seed), 150) for seed in range(30)]
    found = motifdask.discover(
        path := write_fasta(tmp_path / "noise.fa", texts), tmp_path / "found", max_width=14, min_width=12
    )
    motifdask.families(tmp_path / "found")
    for library in ("found", "found/families"):
        assert not motifdask.enrich(path, motif=tmp_path / library)["significant"].any()
    as_if_known = motifdask.Motif("known", np.array(found["matrix"][0].to_list()))
    assert motifdask.enrich(path, motif=as_if_known)["significant"].item()


def test_nothing_significant_is_said_and_the_best_is_kept(command, library, tmp_path):
    path = write_fasta(tmp_path / "noise.fa", planted(mutation=1)[0])
    result = command("enrich", path, "-o", tmp_path / "run", "--motif", library)
    assert result.exit_code == 0
    assert "Nothing significant was found" in result.stdout
    assert motifdask.table(tmp_path / "run", "motifs").select("rank", "significant").rows() == [(1, False)]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ((), "give the motifs with --motif"),
        (("--motif", "empty.meme"), "empty"),
        (("--motif", "bare.meme"), "no motif"),
        (("--motif", WORD, "--control", "others"), "'promoters' is the only one"),
        (("--motif", WORD, "--others-by", "tissue"), "only with --control others"),
    ],
)
def test_refusals(command, fasta, tmp_path, monkeypatch, options, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "empty.meme").touch()
    (tmp_path / "bare.meme").write_text("MEME version 4\n\nALPHABET= ACGT\n")
    result = command("enrich", fasta, "-o", "run", *options)
    assert result.exit_code == 2
    assert message in result.stderr
    assert not (tmp_path / "run").exists()


def test_an_unknown_label_is_refused_with_the_likely_one(sweep):
    with pytest.raises(motifdask.InputError, match=r"no label 'tisue'.*tissue"):
        motifdask.enrich(sweep, motif=WORD, control="others", others_by="tisue")


@pytest.mark.parametrize("texts", [[WORD], [WORD, "N" * 30, "A"], [WORD * 400], [WORD + "ACGT"] * 5])
@pytest.mark.parametrize("control", [None, ["GC" * 200], ["ACGTTGCATGCCATAG"]])
def test_the_least_of_input_gives_a_table(texts, control):
    table = motifdask.enrich(texts, motif=[motifdask.Motif.read(one) for one in (WORD, "ACGT" * 10)], control=control)
    assert table["log10_p"].is_between(-50, 0).to_list() == [True, True]
    assert table["input_share"].is_between(0, 1).all()


def test_the_examples_of_the_manual_run(sweep, tmp_path, command, library, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_fasta(tmp_path / "peaks.fa", planted()[0])
    for language, text in blocks("enrich.md"):
        if language == "python":
            exec(text, {})
        for line in text.replace("jaspar", str(library)).splitlines() if language == "sh" else ():
            assert command(*shlex.split(line)[1:]).exit_code == 0, line
