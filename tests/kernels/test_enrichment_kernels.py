"""The scores, tests and places of a whole library, against plain arithmetic and the code for one matrix."""

import numpy as np
import pytest
from scipy import stats

from motifdask.kernels.enrichment import BEST, NO_SITE, SUM
from motifdask.methods.enrichment.losses import LossComparison
from motifdask.methods.enrichment.places import DISTANCE_BITS, Placer, distance_classes, spans_of
from motifdask.methods.enrichment.stack import Scales, Stack
from motifdask.methods.stats.centrality import centrality
from motifdask.methods.scoring.scanner import Scanner
from motifdask.methods.scoring.sites import is_best
from motifdask.methods.significance.comparison import Comparison
from motifdask.methods.significance.strata import cut_long, stratify
from tests.methods.test_enrichment import LIBRARY, bases, encoded, ragged

UNIFORM = np.full(4, 0.25)


def window_bits(row, odds, strands):
    if len(row) < len(odds):
        return np.array([])
    words = np.lib.stride_tricks.sliding_window_view(row, len(odds))
    tables = [np.c_[one, np.full(len(odds), -1e3)] for one in (odds, odds[::-1, ::-1])[:strands]]
    return np.max([table[np.arange(len(odds)), words].sum(1) for table in tables], 0)


@pytest.mark.parametrize("strands", [1, 2])
def test_the_scores_are_those_of_plain_arithmetic(strands):
    rows, matrices = ragged(1), LIBRARY[:6]
    sequences, scales = encoded(rows), Scales.of(Stack.of(matrices, UNIFORM))
    distances = np.random.default_rng(2).integers(16, size=len(sequences.codes)).astype(np.int8)
    comparison = LossComparison(sequences, np.arange(len(rows)) % 2 == 0, np.zeros(len(rows), int), distances)
    losses, compared = comparison.losses(scales, strands), 0
    for m, matrix in enumerate(matrices):
        for lane, k in enumerate(comparison.order):
            bits = window_bits(rows[k], np.log2(4 * matrix), strands)
            central = bits - DISTANCE_BITS[distances[sequences.bounds[k] + len(matrix) // 2 :][: len(bits)]]
            for kind, scores in ((BEST, np.sort(bits)[-1:]), (SUM, central)):
                if scores.max(initial=-9) < -0.5:
                    assert losses[kind, m, lane] == NO_SITE
                elif scores.max() > 2:
                    found = scales.tops[m] - losses[kind, m, lane] * scales.steps[m]
                    assert found == pytest.approx(np.logaddexp2.reduce(scores[scores > 0]), abs=0.4)
                    compared += 1
    assert compared > 200


def test_p_values_are_fishers_and_those_of_the_shared_test():
    sequences, is_input = encoded(ragged(3, 300)), np.arange(300) < 140
    nowhere, scales = np.zeros(len(sequences.codes), np.int8), Scales.of(Stack.of(LIBRARY, UNIFORM))
    for stratified in (False, True):
        ours = LossComparison(sequences, is_input, stratify(sequences) * stratified, nowhere)
        shared, losses = Comparison(sequences, is_input, stratified=stratified), ours.losses(scales, 2)[SUM]
        cuts = ours.cuts(losses)
        found, rates = ours.log_p(losses, cuts.loss, cuts.nats > 0), np.transpose(ours.rates(losses, cuts.loss))
        assert found.argmin() == 0
        for m in np.flatnonzero(cuts.nats):
            hits = np.zeros(300, bool)
            hits[ours.order] = losses[m, : len(ours.order)] <= cuts.loss[m]
            assert found[m] == pytest.approx(shared.log_p(hits, 1))
            assert rates[m] == pytest.approx(shared.rates(hits, 1))
            if not stratified:
                assert found[m] == pytest.approx(stats.hypergeom.logsf(hits[:140].sum() - 1, 300, 140, hits.sum()))


@pytest.mark.parametrize("with_summits", [False, True])
def test_centrality_is_that_of_the_other_steps(with_summits):
    sequences = encoded(ragged(4))
    summits = sequences.lengths * 2 // 5 if with_summits else None
    stack = Stack.of(LIBRARY[:8], UNIFORM)
    found = Placer(sequences, spans_of(sequences, summits), 2).places(stack, np.array([9.0, *[3.0] * 7]))
    assert found.central_log_p[0] < -10
    for m, cutoff in enumerate([9.0, *[3.0] * 7]):
        hits = Scanner(sequences, 2).above(np.log2(4 * LIBRARY[m]), cutoff)
        assert found.carriers[m] == len(set(hits.owners))
        expected = centrality(sequences, hits.take(is_best(hits)), summits)
        assert found.central_log_p[m] / np.log(10) == pytest.approx(expected.log10_p, abs=0.05)
        assert found.central_width[m] == expected.width or expected.log10_p == 0


def test_the_pieces_of_long_sequences_keep_their_distance_from_the_summit():
    sequences = encoded(bases(np.random.default_rng(0), 2, 3000))
    pieces = cut_long(sequences, sequences)
    owners = np.arange(len(pieces)) // (len(pieces) // 2)
    classes = distance_classes(spans_of(sequences, np.array([1500, 400])), pieces, owners)[pieces.codes < 4]
    for some, summit in zip(np.split(classes, 2), (1500, 400), strict=True):
        assert np.flatnonzero(some == 0).mean() == pytest.approx(summit, abs=10)
        assert np.count_nonzero(some == 0) == pytest.approx(3000 / 16, abs=2)
