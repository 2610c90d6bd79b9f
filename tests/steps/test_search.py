"""What the search promises of its list of motifs: its order, its steadiness, and figures that a recount gives again."""

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import motifdask
from tests.designs import mutated, uneven_dna, with_word
from tests.support import WORD, likely_counts, opposite, planted, random_dna, write_fasta

OTHER, THIRD = "CCTAAGTTCG", "ACGGATCTGA"


def peaks(seed, count=300):
    rng = np.random.default_rng(seed)
    texts = uneven_dna(rng, count, 80)
    for word, share in ((WORD, 0.4), (OTHER, 0.3), (THIRD, 0.15)):
        texts = with_word(rng, rng.permutation(texts).tolist(), word, int(share * count))
    return [mutated(rng, text, 0.04) for text in texts], uneven_dna(rng, count, 80)


def has(motifs, word):
    return sum(word in text or opposite(word) in text for text in motifs.filter("significant")["consensus"])


def notes(result):
    return motifdask.table(result, "datasets")["notes"][0] or ""


@pytest.mark.parametrize("controlled", [False, True])
def test_motifs_are_in_order_of_p_value_and_a_number_of_them_is_the_first_of_the_list(controlled):
    texts, control = peaks(0)
    lists = [motifdask.discover(texts, control=control if controlled else None, motifs=n) for n in (5, None, 2, 1)]
    assert lists[0]["log10_p"].is_sorted()
    assert lists[0]["significant"].to_list() == [True] * 3 + [False] * 2
    for shorter, count in zip(lists[1:], (3, 2, 1), strict=True):
        assert_frame_equal(shorter.drop("q_value"), lists[0].drop("q_value").head(count))


@pytest.mark.parametrize("controlled", [False, True])
@pytest.mark.parametrize(
    ("verb", "options"),
    [("discover", {}), ("vote", {"finders": "em,gibbs"}), ("refine", {"motif": WORD}), ("enrich", {"motif": OTHER})],
)
def test_order_and_strands_change_nothing(verb, options, controlled):
    def motifs(texts, control):
        found = getattr(motifdask, verb)(texts, control=control if controlled else None, **options)
        return motifdask.table(found, "motifs").drop("dataset", "name")

    rng, sets = np.random.default_rng(0), peaks(1, 150)
    mixed = ([opposite(text) if rng.random() < 0.5 else text for text in rng.permutation(one).tolist()] for one in sets)
    assert_frame_equal(motifs(*sets), motifs(*mixed), check_exact=True)


def test_max_width_does_not_change_what_is_hidden_as_copies():
    texts = planted(count=12)[0]
    texts.append(random_dna(np.random.default_rng(0), 30) + texts[0][20:55] + "ACGTTGCAGT" * 2)
    (note,) = {notes(motifdask.discover(texts, max_width=width)) for width in (14, 50)}
    assert "copies" in note


@pytest.mark.parametrize(
    "pair", [("ATGACTCAT", "ATGACGTCAT"), ("GCATTGACCA", "GCTTTGAGCA"), ("CGCCGNCAAAT", "CGCCGNNCAAAT")]
)
def test_like_motifs_are_told_apart(pair):
    def apart(seed):
        rng = np.random.default_rng(seed)
        words = ["".join(random_dna(rng, 1) if base == "N" else base for base in pair[k >= 150]) for k in range(250)]
        texts = [with_word(rng, uneven_dna(rng, 1, 60), mutated(rng, word, 0.05), 1)[0] for word in words]
        motifs = motifdask.discover(texts + uneven_dna(rng, 250, 60), control=uneven_dna(rng, 500, 60), max_width=16)
        patterns = sorted(min(text, opposite(text)) for text in motifs.filter("significant")["pattern"])
        return patterns == sorted(min(word, opposite(word)) for word in pair)

    assert sum(map(apart, range(4))) in likely_counts(4, 0.95)


def test_a_word_that_sorts_the_sequences_is_found_though_the_pool_has_no_excess_of_it():
    def found(seed):
        rng, sets = np.random.default_rng(seed), ([], [])
        word = random_dna(rng, 6)
        for text in uneven_dna(rng, 1600, 100, 0.5, 0):
            sets[rng.random() > (0.95 if word in text or opposite(word) in text else 0.48)].append(text)
        return has(motifdask.discover(sets[0], control=sets[1], max_width=12), word) == 1

    assert sum(map(found, range(6))) in likely_counts(6, 0.9)


@pytest.mark.parametrize("controlled", [False, True])
@pytest.mark.parametrize("width", [40, 60])
def test_a_long_shared_element_is_reported_once_as_that(width, controlled):
    rng = np.random.default_rng(width)
    element, texts = random_dna(rng, width), uneven_dna(rng, 200, 100)
    texts[::5] = [with_word(rng, [text], mutated(rng, element, 0.01), 1)[0] for text in texts[::5]]
    motifs = motifdask.discover(texts, control=uneven_dna(rng, 200, 100) if controlled else None)
    assert motifs.select("significant", "repeat", "width").rows() == [(True, "long repeat", 30)]
    assert motifs["site_count"][0] >= 38
    assert motifs["consensus"][0] in f"{element} {opposite(element)}"
    assert f"alike over about {width} bases" in notes(motifs)


def recount(texts, motif):
    """Count the sites by the documented rule, and the sequences that have one."""
    odds, width = np.log2(np.maximum(motif["matrix"], 1e-6) / motif["background"]), motif["width"]
    sites = carriers = 0
    for text in texts:
        words = [text[at : at + width] for at in range(len(text) - width + 1)]
        scores = [
            max(odds[range(width), ["ACGT".index(base) for base in one]].sum() for one in (word, opposite(word)))
            for word in words
        ]
        kept = []
        for at in sorted(range(len(words)), key=lambda at: -round(scores[at], 6)):
            if scores[at] >= motif["cutoff"] and all(abs(at - other) >= width for other in kept):
                kept.append(at)
        lowest = min(max(scores) - 1e-6, motif["further_cutoff"] or np.inf)
        sites += sum(scores[at] >= lowest for at in kept) if motif["further_cutoff"] else bool(kept)
        carriers += bool(kept)
    return sites, carriers / len(texts)


@pytest.mark.parametrize(
    ("verb", "options"),
    [
        ("discover", {}),
        ("vote", {"finders": "em,gibbs"}),
        ("refine", {"motif": "TTGACGC"}),
        ("enrich", {"motif": "TTGACGC"}),
    ],
)
def test_a_recount_gives_the_sites_both_shares_and_the_fold(verb, options):
    texts, control = peaks(2, 120)
    control = with_word(np.random.default_rng(0), control, WORD, 10)
    for motif in motifdask.table(getattr(motifdask, verb)(texts, control=control, **options), "motifs").to_dicts():
        (sites, ours), theirs = recount(texts, motif), recount(control, motif)[1]
        assert (motif["site_count"], motif["input_share"], motif["control_share"]) == (sites, ours, theirs)
        assert motif["fold_enrichment"] == pytest.approx(ours / max(theirs, 0.5 / 120))


def test_the_matrix_is_no_sharper_than_its_sites():
    rng = np.random.default_rng(0)
    texts = [with_word(rng, [text], mutated(rng, OTHER, 0.2), 1)[0] for text in uneven_dna(rng, 800, 60)]
    matrix = np.array(motifdask.discover(texts, min_width=10, max_width=10)["matrix"][0].to_list())
    assert matrix.max(1).mean() == pytest.approx(0.8, abs=0.025)


@pytest.mark.parametrize("verb", ["discover", "enrich"])
@pytest.mark.parametrize("shift", [0, 7])
def test_a_control_that_holds_the_input_gives_the_answer_of_the_rest(verb, shift):
    rng, (texts, rest) = np.random.default_rng(0), peaks(3, 100)
    again = [opposite(text[shift:] + random_dna(rng, shift)) for text in texts]
    options = {"motif": WORD} if verb == "enrich" else {}
    clean, mixed = (getattr(motifdask, verb)(texts, control=control, **options) for control in (rest, again + rest))
    assert_frame_equal(clean, mixed)
    assert "100 of the control's sequences are in the input too" in notes(mixed)


def test_a_control_that_is_the_input_is_named():
    motifs = motifdask.discover(texts := peaks(3, 60)[0], control=texts)
    assert not motifs["significant"].any()
    assert "every sequence of the control is in the input" in notes(motifs)


def test_a_width_at_the_limit_gets_a_note():
    assert "--max-width" in notes(motifdask.discover(planted()[0], max_width=10))
    assert "--max-width" not in notes(motifdask.discover(planted()[0], max_width=16))


@pytest.mark.parametrize("seed", range(3))
def test_a_few_long_sequences_show_all_their_sites(seed):
    rng = np.random.default_rng(seed)
    texts = ["".join(with_word(rng, uneven_dna(rng, 10, 2000, 0.5, 0), OTHER, 10)) for _ in range(5)]
    (motif,) = motifdask.discover(texts).to_dicts()
    assert motif["consensus"] in (OTHER, opposite(OTHER))
    assert 50 <= motif["site_count"] <= 53


@pytest.mark.parametrize("seed", range(5))
def test_a_second_exact_copy_in_a_sequence_is_a_site(seed):
    rng = np.random.default_rng(seed)
    texts = with_word(rng, uneven_dna(rng, 30, 120), "TGACTCA", 26)
    texts[:2] = [f"{text}TGACTCA{random_dna(rng, 9)}" for text in texts[:2]]
    sites = motifdask.table(motifdask.discover(texts, motifs=1, min_width=7, max_width=7), "sites")
    copies = sum(text.count("TGACTCA") + text.count("TGAGTCA") for text in texts)
    assert sites["text"].is_in(["TGACTCA", "TGAGTCA"]).sum() == copies


def test_a_common_microsatellite_is_in_the_headline_and_shuffles_test_it(command, tmp_path):
    rng = np.random.default_rng(0)
    path = write_fasta(tmp_path / "peaks.fa", with_word(rng, uneven_dna(rng, 200, 100), "AG" * 7, 140))
    headline = command("discover", path, "-o", tmp_path / "run").stdout.partition("Motif 1")[0]
    assert any(f"microsatellite ({unit})n" in headline for unit in ("AG", "GA", "CT", "TC"))
    assert "--control shuffle" in headline
    assert has(motifdask.discover(path, control="shuffle"), "GAGAGA")


@pytest.mark.parametrize("verb", ["enrich", "refine"])
@pytest.mark.parametrize("form", ["run", "export", "object"])
def test_a_motif_knows_its_sequences_under_any_name_and_in_any_order(tmp_path, verb, form):
    texts = uneven_dna(np.random.default_rng(0), 30, 150)
    motifdask.discover(write_fasta(tmp_path / "a.fa", texts), run := tmp_path / "run", min_width=12, max_width=14)
    (tmp_path / "found.meme").write_text(motifdask.export(run, "meme"))
    motif = {"run": run, "export": tmp_path / "found.meme", "object": motifdask.motifs(run)}[form]
    renamed = write_fasta(tmp_path / "b.fa", [opposite(text) for text in texts[:1:-1]])
    assert not getattr(motifdask, verb)(renamed, motif=motif)["significant"].any()


def test_proposals_say_why_a_motif_is_not_listed():
    proposals = motifdask.table(motifs := motifdask.discover(peaks(0)[0], motifs=2), "proposals")
    assert proposals.filter(fate="reported")["log10_p"].to_list() == pytest.approx(motifs["log10_p"].to_list())
    (third,) = proposals.filter(fate="beyond --motifs")["consensus"]
    assert third in (THIRD, opposite(THIRD))
    assert proposals.filter(fate="not significant")["log10_p"].min() > np.log10(0.05)


def test_enrich_puts_the_independent_motifs_first_and_names_what_explains_the_rest():
    words = {
        "whole": WORD,
        "left": WORD[:9],
        "right": WORD[3:],
        "echo": WORD[2:9],
        "third": THIRD,
        "absent": "GGGTTTAAAC",
    }
    library = [motifdask.Motif(name, motifdask.Motif.read(word).probabilities) for name, word in words.items()]
    texts, control = peaks(4)
    table = motifdask.enrich(texts, control=control, motif=library)
    assert table["independent"].to_list() == [True, True, False, False, False, None]
    assert table["motif"][1] == "third"
    assert table["explained_by"].drop_nulls().to_list() == [table["motif"][0]] * 3
    assert (
        table.filter("significant").select((pl.col("effect") > 0) & (pl.col("fold_enrichment") > 2)).to_series().all()
    )
    assert motifdask.table(table, "motifs")["name"].to_list() == table["motif"][:5].to_list()
    assert motifdask.enrich(control, control=texts, motif=WORD)["effect"][0] < 0


def test_the_reading_frame_of_coding_sequence_is_no_motif():
    rng, codons = (
        np.random.default_rng(0),
        ["AGC", "AGT", "ACC", "ACT", "GCT", "GCC", "TCT", "AAC", "GGT", "GTC", "ACA"],
    )
    coding = ["".join(rng.choice(codons, 34))[k % 3 :] for k in range(100)]
    texts = with_word(rng, uneven_dna(rng, 200, 100), WORD, 40) + coding
    found = motifdask.discover(texts)
    assert has(found, WORD[1:-1]) == found["significant"].sum() == 1
    assert "microsatellites were hidden" in notes(found)
