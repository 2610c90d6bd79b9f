import numpy as np
import pytest

import motifdask
from motifdask.core.matrices import reverse_complement
from motifdask.core.motif import Motif
from motifdask.formats.motifs import read_motifs, write_motifs
from motifdask.methods.compare.known import Library
from motifdask.steps.discover.step import Discover
from motifdask.steps.motif_input import load_motifs
from tests.benchmarks.known import tomtom
from tests.recorded import recorded
from tests.support import WORD, opposite


def random_motifs(seed, count, prefix="m"):
    rng = np.random.default_rng(seed)
    return [Motif(f"{prefix}{k}", rng.dirichlet([0.3] * 4, rng.integers(6, 18)), 100) for k in range(count)]


@pytest.mark.parametrize("reverse", [False, True])
def test_offset_and_strand_put_the_known_motif_under_the_query(reverse):
    targets = random_motifs(0, 50)
    known = reverse_complement(targets[7].probabilities) if reverse else targets[7].probabilities
    longer, shorter = np.vstack([np.full((3, 4), 0.25), known[:-1]]), known[2:]
    for query, offset, overlap in ((longer, 3, len(known) - 1), (shorter, -2, len(known) - 2)):
        assert Library(targets).best_matches(Motif("query", query), 1)[0][:4] == (7, offset, reverse, overlap)


def test_p_values_of_unrelated_motifs_are_about_uniform():
    library = Library(random_motifs(1, 200))
    p_values = np.array([match.p_value for query in random_motifs(2, 30) for match in library.best_matches(query, 200)])
    for level in (0.01, 0.1, 0.5):
        assert np.mean(p_values <= level) == pytest.approx(level, rel=0.3)


def test_the_best_match_is_among_tomtoms_top_three(tmp_path):
    targets, queries = random_motifs(3, 80), random_motifs(4, 20, "q")
    library, given, agreed = Library(targets), write_motifs(targets + queries, "meme"), 0
    theirs = recorded(
        "tomtom", "matches", given, lambda: {k: v[:3] for k, v in tomtom(queries, targets, tmp_path).items()}
    )
    for query in queries:
        best = library.best_matches(query, 1)[0]
        ours = (targets[best.target].name, -best.offset, "+-"[best.reverse])
        agreed += any(ours == tuple(row[1:]) and 0.5 < best.p_value / row[0] < 2 for row in theirs[query.name][:3])
    assert agreed >= 18


def test_adding_known_to_a_finished_run_does_not_fit_again(tmp_path, fasta, monkeypatch):
    library = tmp_path / "library.meme"
    library.write_text(write_motifs([*random_motifs(5, 30), *read_motifs(f"A{opposite(WORD)}CC")], "meme"))
    options = {"min_width": 12, "max_width": 12, "motifs": 1}
    found = motifdask.discover(fasta, tmp_path / "run", **options)["consensus"][0]
    assert motifdask.table(tmp_path / "run", "matches").is_empty()
    monkeypatch.delattr(Discover, "fit")
    motifdask.discover(fasta, tmp_path / "run", known=library, **options)
    matches = motifdask.table(tmp_path / "run", "matches")
    assert matches["match_rank"].to_list() == [1, 2, 3, 4, 5]
    best = matches.row(0, named=True)
    assert best["known_consensus"][-best["offset"] :][:12] == found
    assert best["e_value"] == pytest.approx(31 * best["p_value"])
    assert best["q_value"] < 1e-4


def test_an_unreadable_library_is_refused_before_the_run(tmp_path, fasta, command):
    result = command("discover", fasta, "-o", tmp_path / "run", "--known", tmp_path / "absent.meme")
    assert (result.exit_code, "absent.meme: no such file" in result.stderr) == (2, True)
    assert not (tmp_path / "run").exists()


def test_jaspar_is_what_pyjaspar_gives_and_names_a_factor(tmp_path, fasta):
    pyjaspar = pytest.importorskip("pyjaspar")
    theirs = pyjaspar.jaspardb().fetch_motif_by_id("MA0139")
    (ours,) = [motif for motif in load_motifs("jaspar") if motif.name.startswith("MA0139")]
    assert (ours.name, ours.description) == (theirs.matrix_id, theirs.name)
    assert pytest.approx(np.array([theirs.pwm[base] for base in "ACGT"])) == ours.probabilities.T
    motifdask.scan(fasta, tmp_path / "run", motif="GCCASYAGRKGGCRS", known="jaspar")
    assert motifdask.table(tmp_path / "run", "matches")["known_name"][0] == "CTCF"
