import itertools
from collections import Counter

import numpy as np
import polars as pl
import pytest
from Bio import SeqIO

import motifdask
from motifdask.core.matrices import information
from motifdask.formats.motifs import read_motifs
from motifdask.methods import simulate
from tests.support import opposite, random_dna, write_fasta


def sequences(folder, path):
    return {record.id: str(record.seq) for record in SeqIO.parse(folder / path, "fasta")}


def planted_sites(folder):
    """Cut the sites out of the files, each on its own strand. Gives them by dataset."""
    truth, found = pl.read_csv(folder / "truth.tsv", separator="\t"), {}
    for name, path in pl.read_csv(folder / "datasets.tsv", separator="\t").select("dataset", "path").rows():
        texts, rows = sequences(folder, path), truth.filter(dataset=name).drop("dataset").rows()
        found[name] = [(str if strand == "+" else opposite)(texts[s][a:b]) for s, a, b, strand in rows]
    return found


def test_the_mcoin_levels_mutate_an_exact_share_of_each_column(tmp_path):
    manifest = motifdask.simulate(tmp_path, preset="mcoin", datasets=10, strands="both")
    assert manifest.select("min_width", "max_width", "true_width").unique().rows() == [(8, 16, 12)]
    found = planted_sites(tmp_path)
    for level, unchanged in zip((2.0, 1.49, 1.08, 0.76, 0.51), (20, 18, 16, 14, 12), strict=True):
        names = manifest.filter(conservation=level)["dataset"]
        counts = np.array([[column.count(b) for b in "ACGT"] for n in names for column in zip(*found[n], strict=True)])
        assert counts.shape == (120, 4)
        assert set(counts.max(1)) == {unchanged}
        assert information(counts / 20).mean() == pytest.approx(level, abs=0.06)
    assert set(pl.read_csv(tmp_path / "truth.tsv", separator="\t")["strand"]) == {"+", "-"}


def test_given_sites_are_each_planted_once(tmp_path):
    sites = ["TTGACGCA", "TTGACGCATG", "CCGACGCA", "TTGAAGCAT"]
    (tmp_path / "sites.txt").write_bytes("\r\n".join(sites).lower().encode("utf-16"))
    motifdask.simulate(tmp_path / "out", sites=tmp_path / "sites.txt", datasets=5, length=30, copies=2)
    assert [sorted(some) for some in planted_sites(tmp_path / "out").values()] == [sorted(sites)] * 5


def test_copies_fill_a_sequence_without_overlap(tmp_path):
    motifdask.simulate(tmp_path, motif="TTGACGCA", datasets=1, length=25, copies=3, occupancy=0.5)
    assert list(planted_sites(tmp_path).values()) == [["TTGACGCA"] * 30]


def test_sites_follow_their_matrix_whose_name_stays_text(tmp_path):
    (tmp_path / "m.jaspar").write_text(">../up\nA [70 0 25]\nC [10 0 25]\nG [20 100 25]\nT [0 0 25]\n")
    motifdask.simulate(tmp_path / "out", motif=tmp_path / "m.jaspar", datasets=1, sequences=4000, length=5)
    (sites,) = planted_sites(tmp_path / "out").values()
    shares = [[column.count(base) / 4000 for base in "ACGT"] for column in zip(*sites, strict=True)]
    assert np.allclose(shares, [[0.7, 0.1, 0.2, 0], [0, 0, 1, 0], [0.25] * 4], atol=0.03)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["m.jaspar", "out"]


def test_backgrounds_are_separate_stretches_without_n(tmp_path):
    rng = np.random.default_rng(0)
    texts = [random_dna(rng, 130) + "N" + random_dna(rng, 260), random_dna(rng, 49), random_dna(rng, 50)]
    settings = {"background": write_fasta(tmp_path / "bg.fa", texts), "length": 50, "occupancy": 0}
    for path in motifdask.simulate(tmp_path / "out", sequences=8, **settings)["path"]:
        starts = sorted(map("N".join(texts).index, sequences(tmp_path / "out", path).values()))
        assert min(np.diff(starts)) >= 50
        assert "N" not in "".join(sequences(tmp_path / "out", path).values())
    with pytest.raises(motifdask.InputError, match="holds 8 separate stretches"):
        motifdask.simulate(tmp_path / "more", sequences=9, **settings)


def test_a_markov_background_keeps_the_words_of_its_source(tmp_path):
    source = random_dna(np.random.default_rng(0), 50_000).replace("ACG", "AAT")
    settings = {"datasets": 1, "length": 2500, "occupancy": 0, "markov_order": 2}
    (path,) = motifdask.simulate(tmp_path / "o", background=write_fasta(tmp_path / "b.fa", [source]), **settings)[
        "path"
    ]
    ours, theirs = (
        Counter(text[i : i + 3] for i in range(len(text)))
        for text in ("".join(sequences(tmp_path / "o", path).values()), source)
    )
    for word in map("".join, itertools.product("ACGT", repeat=3)):
        assert abs(ours[word] - theirs[word]) < 5 * (theirs[word] + 10) ** 0.5


def test_the_dispare_sets_and_their_distorted_matrices(tmp_path):
    manifest = motifdask.simulate(tmp_path, preset="dispare-wm", distortion=[0, 10])
    texts = list(sequences(tmp_path, manifest.filter(paper_set="B")["path"][0]).values())
    assert (len(texts), len(texts[0])) == (1000, 2000)
    assert sum(map("".join(texts).count, "GC")) / 2e6 == pytest.approx(0.6, abs=0.005)
    rows = manifest.filter(paper_set="A")
    clean, noisy = (read_motifs(str(tmp_path / name))[0].probabilities for name in rows["motif"])
    bits = [28 + (matrix * np.log2(matrix)).sum() for matrix in (clean, noisy)]
    assert bits[0] == pytest.approx(12.14, abs=0.01)
    assert rows["attenuation"][1] == pytest.approx(10 * np.log10(bits[0] / bits[1]), abs=0.01)
    assert rows["frobenius"][1] == pytest.approx((((clean - noisy) ** 2).sum() / (clean**2).sum()) ** 0.5, abs=0.01)
    assert "ACGTGC" in simulate.dispare_matrix("wm").consensus[4:10]


def test_a_dataset_depends_only_on_the_seed_and_its_name(tmp_path):
    for name, settings in {"a": {}, "b": {"width": "8,12"}, "c": {"seed": 1}}.items():
        motifdask.simulate(tmp_path / name, datasets=2, **settings)
    a, b, c = ((tmp_path / name / "w12-c149-1.fa").read_text() for name in "abc")
    assert a == b != c


def test_nothing_is_overwritten(tmp_path, command):
    def state():
        return {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.*")}

    (tmp_path / "notes.txt").write_text("mine")
    assert command("simulate", "-o", tmp_path / "out").exit_code == 0
    before = state()
    assert command("simulate", "-o", tmp_path / "out").exit_code == 0
    for place, cause in [("out", "other settings"), (".", "other files"), ("notes.txt", "is a file")]:
        result = command("simulate", "-o", tmp_path / place, "--seed", 1)
        assert (result.exit_code, cause in result.stderr) == (2, True)
    assert state() == before


def test_an_interrupted_simulation_is_completed(tmp_path):
    whole = motifdask.simulate(tmp_path)
    for name in ("datasets.tsv", whole["path"][-1]):
        (tmp_path / name).unlink()
    assert motifdask.simulate(tmp_path).equals(whole)
    assert [len(sites) for sites in planted_sites(tmp_path).values()] == [20] * 10


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"length": 10}, "do not fit"),
        ({"conservation": 2.5}, "between 0 and 2"),
        ({"markov_order": 2}, "needs a background"),
        ({"motif": "ACGTAC", "width": 8}, "width has no effect"),
        ({"datasets": 10**6, "width": "8,9"}, "limit"),
        ({"sequences": 10**6, "length": 10**6}, "limit"),
        ({"lenght": 5}, "Did you mean 'length'"),
    ],
)
def test_bad_options_are_refused_before_anything_is_written(tmp_path, settings, cause):
    with pytest.raises(motifdask.OptionError, match=cause):
        motifdask.simulate(tmp_path / "out", **settings)
    assert not (tmp_path / "out").exists()
