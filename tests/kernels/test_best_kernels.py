import numpy as np
import pytest

from motifdask.core.sequences import Sequences, decode
from motifdask.kernels import best, chain
from motifdask.methods.scoring.scanner import Scanner
from tests.support import opposite, random_dna


@pytest.mark.parametrize("strands", [1, 2])
@pytest.mark.parametrize("width", [2, 7, 20, 100])
def test_best_hits_are_those_of_a_plain_search(width, strands):
    rng = np.random.default_rng(width)
    texts = [random_dna(rng, n) for n in (0, width - 1, width, width + 1, 150, 300)]
    texts += [texts[4][:70] + "N" + texts[4][70:], "N" * 120]
    matrix = rng.dirichlet([0.3] * 4, width) + 1e-7
    odds = [dict(zip("ACGT", np.log2(4 * column), strict=True)) for column in matrix]

    def score(word):
        return sum(column[base] for column, base in zip(odds, word, strict=True))

    scanner = Scanner(Sequences.from_texts(texts), strands)
    hits = scanner.scan(matrix)
    for text, found in zip(texts, hits.scores, strict=True):
        words = [t[i : i + width] for t in (text, opposite(text))[:strands] for i in range(len(t) - width + 1)]
        assert found == pytest.approx(max((score(w) for w in words if "N" not in w), default=-np.inf), abs=0.05)
    hits = hits.above(-np.inf)
    for owner, minus, found, codes in zip(hits.owners, hits.reverse, hits.scores, scanner.bases(hits, 3), strict=True):
        assert score(decode(codes)[3:-3]) == pytest.approx(found)
        assert (opposite if minus else str)(decode(codes)) in f"NNN{texts[owner]}NNN"


def test_pair_sums_are_a_product_of_one_hot_rows():
    rng = np.random.default_rng(0)
    bases, weights, sums = rng.integers(0, 4, (50, 5)).astype(np.uint8), rng.random(50), np.zeros((20, 20))
    best.pair_sums(bases, weights, sums)
    rows = np.eye(4)[bases].reshape(50, 20)
    assert np.allclose(sums, np.tril(rows.T * weights @ rows))


def test_a_chain_draws_each_base_from_its_context():
    rng = np.random.default_rng(0)
    cumulative, uniforms = rng.dirichlet([1] * 4, (3, 16)).cumsum(2), rng.random((4, 30))
    codes = np.empty((4, 30), np.uint8)
    chain.draw(cumulative, uniforms, codes)
    for (row, i), code in np.ndenumerate(codes):
        context = int("0" + "".join(map(str, codes[row, max(i - 2, 0) : i])), 4)
        assert code == np.searchsorted(cumulative[min(i, 2), context], uniforms[row, i])
