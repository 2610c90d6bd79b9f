"""The E-step, the M-step and the evidence, against plain Python."""

import itertools
import math

import numba
import numpy as np
import pytest
from scipy.special import gammaln, logsumexp

from motifdask.core.sequences import Sequences, encode
from motifdask.kernels import columns, em, windows
from motifdask.methods.fitting.em import Fit, Fitter, Start, flat
from motifdask.methods.fitting.priors import column_prior
from tests.support import WORD, planted, random_dna

BACKGROUND = np.array([0.3, 0.2, 0.2, 0.3])


@numba.njit
def integrate(prior, counts, width, tie, scratch, matrix):
    return columns.integrate(prior, counts, width, tie, scratch.fits, scratch.kinds, matrix)


def fitter_of(texts, strands=2, model="zoops", prior="flat"):
    sequences = Sequences.from_texts(texts)
    logs = np.log([*BACKGROUND, 1.0])[sequences.codes].astype(np.float32)
    return Fitter(sequences, logs, strands, model, prior, False)


def plain_scores(codes, matrix, strands):
    """Log-odds by (position, strand) of every window without an N."""
    width, scores = len(matrix), {}
    for i in range(len(codes) - width + 1):
        word = codes[i : i + width]
        if word.max() < 4:
            for strand, read in enumerate((word, 3 - word[::-1])[:strands]):
                scores[i, strand] = np.log(matrix[np.arange(width), read] / BACKGROUND[word]).sum()
    return scores


def run_e_step(fitter, matrix, sites):
    found = em.weigh_windows(fitter.text, fitter.model, flat(matrix), len(matrix), sites, 0.0, fitter.scratch)
    return fitter.scratch.hits, fitter.scratch.hits.positions[:found].tolist()


@pytest.mark.parametrize("strands", [1, 2])
@pytest.mark.parametrize("width", [2, 7, 12, 33, 100])
def test_every_window_is_scored_and_none_spans_a_gap(width, strands):
    rng = np.random.default_rng(width)
    texts = [random_dna(rng, 130) + "N" + random_dna(rng, width), "A", random_dna(rng, 257)]
    fitter, matrix = fitter_of(texts, strands), rng.dirichlet([6] * 4, width)
    expected = plain_scores(fitter.sequences.codes, matrix, strands)
    hits, positions = run_e_step(fitter, matrix, 1.0)
    assert positions == sorted({position for position, _ in expected})
    got = [hits.scores[positions.index(position), strand] / windows.SCALE for position, strand in expected]
    assert got == pytest.approx(list(expected.values()), abs=width / windows.SCALE)


@pytest.mark.parametrize("model", ["zoops", "oops"])
def test_posteriors_of_one_site_a_sequence(model):
    rng = np.random.default_rng(1)
    fitter, matrix = fitter_of([random_dna(rng, n) for n in (30, 50, 9)], model=model), rng.dirichlet([1] * 4, 6)
    scores = plain_scores(fitter.sequences.codes, matrix, 2)
    hits, positions = run_e_step(fitter, matrix, 2.0)
    for start, stop in itertools.pairwise(fitter.sequences.bounds):
        odds = {key: math.exp(score) for key, score in scores.items() if start <= key[0] < stop}
        no_site = 0.0 if model == "oops" else len(odds) * (1 + 0.25) / (2 + 1)
        expected = [value / (sum(odds.values()) + no_site) for value in odds.values()]
        got = [hits.weights[positions.index(position), strand] for position, strand in odds]
        assert got == pytest.approx(expected, rel=0.05)


def test_tcm_posteriors_sum_over_all_placements_without_overlap():
    rng = np.random.default_rng(2)
    fitter, matrix = fitter_of([random_dna(rng, 14)], 1, "tcm"), rng.dirichlet([1] * 4, 4)
    odds = {i: math.exp(score) for (i, _), score in plain_scores(fitter.sequences.codes, matrix, 1).items()}
    rate = (3.0 + 1) / 2 / len(odds)
    placements = {
        chosen: math.prod(rate * odds[i] for i in chosen)
        for size in range(4)
        for chosen in itertools.combinations(odds, size)
        if all(b - a >= 4 for a, b in itertools.pairwise(chosen))
    }
    expected = [sum(w for chosen, w in placements.items() if i in chosen) / sum(placements.values()) for i in odds]
    hits, positions = run_e_step(fitter, matrix, 3.0)
    assert hits.weights[: len(positions), 0] == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize("name", ["flat", "mixture"])
@pytest.mark.parametrize("sites", [3, 40, 900])
def test_evidence_and_posterior_mean_match_the_dirichlet_formulas(name, sites):
    prior, counts = column_prior(name), np.random.default_rng(sites).dirichlet([0.7] * 4, 9) * sites
    alphas = prior.alphas[:4].T.astype(float)
    summed = counts[:, None] + alphas

    def log_beta(x):
        return gammaln(x).sum(-1) - gammaln(x.sum(-1))

    with np.errstate(divide="ignore"):
        weighted = (log_beta(summed) - log_beta(alphas))[None] + np.log(prior.by_kind[: prior.kinds])[:, None]
    by_column = logsumexp(weighted, axis=2)
    by_kind = by_column.sum(1) + prior.log_kinds[: prior.kinds]
    shares = np.exp(weighted - by_column[..., None] + (by_kind - logsumexp(by_kind))[:, None, None]).sum(0)
    mean = (shares[..., None] * summed / summed.sum(-1, keepdims=True)).sum(1)
    matrix = flat(np.zeros((9, 4)))
    got = integrate(prior, flat(counts), 9, 0, fitter_of(["ACGT"]).scratch, matrix)
    assert got == pytest.approx(logsumexp(by_kind) + counts.sum() * math.log(4), abs=0.05)
    assert matrix[:36] == pytest.approx(mean.ravel(), abs=2e-3)


def test_one_iteration_counts_bases_by_their_posterior():
    texts, _ = planted(count=6, length=40)
    fitter = fitter_of(texts, model="oops")
    start = np.random.default_rng(3).dirichlet([2] * 4, 11).astype(np.float32) * 6
    scores, codes = plain_scores(fitter.sequences.codes, (start + 0.25) / 7, 2), fitter.sequences.codes
    expected = np.zeros((11, 4))
    for (i, strand), score in scores.items():
        rivals = [other for (j, _), other in scores.items() if j // 41 == i // 41]
        word = 3 - codes[i : i + 11][::-1] if strand else codes[i : i + 11]
        expected[np.arange(11), word] += math.exp(score - logsumexp(rivals))
    (fit,) = fitter.improve([Fit(start, start, False, 6.0, 0.0)], 1, negligible=1e-9)
    assert fit.counts == pytest.approx(expected, abs=0.05)


def test_the_classifier_follows_equations_1_to_4():
    texts, truth = planted(count=8, length=60, mutation=0, both=False)
    fitter, matrix = fitter_of(texts, 1), np.full((12, 4), 0.02)
    codes = fitter.sequences.codes
    matrix[np.arange(12), codes[truth[0][1] : truth[0][2]]] = 0.94
    scores = plain_scores(codes, matrix, 1)
    share = 8 / len(scores)
    called = {i: score for (i, _), score in scores.items() if score > math.log((1 - share) / share)}
    likelihood = sum(
        np.log(BACKGROUND[codes[i : i + 12]]).sum() + math.log(share * math.exp(score) + 1 - share)
        for i, score in called.items()
    )
    fit = Fit(matrix, matrix, False, 8.0, 0.0)
    assert fitter.classified_sites(fit)[1:] == (len(called), pytest.approx(likelihood, rel=0.01))
    assert fitter.sites(fit).starts.tolist() == [61 * k + site[1] for k, site in enumerate(truth)]


def test_frames_find_the_columns_that_a_narrow_model_misses():
    texts, truth = planted(count=30, length=80, mutation=0, both=False)
    fitter = fitter_of(texts, 1, prior="mixture")
    word = fitter.sequences.codes[truth[0][1] : truth[0][2]]
    core = np.eye(4, dtype=np.float32)[word[1:9]] * 30
    frames = fitter.frames(fitter.improve([Fit(core, core, False, 30.0, 0.0)], 3)[0], 20)
    assert frames.scores[0].argmax() == 12
    assert frames.start(12, 0).counts.argmax(1).tolist() == word.tolist()


@pytest.mark.parametrize(("tie", "partners"), [(columns.MIRROR, {6: 2, 7: 1, 8: 0, 5: 3}), (6, {6: 0, 7: 1, 8: 2})])
def test_tied_columns_score_as_one_column_with_all_their_counts(tie, partners):
    counts, scratch = np.random.default_rng(0).dirichlet([0.7] * 4, 9) * 20, fitter_of(["ACGT"]).scratch
    read = slice(None, None, -1 if tie == columns.MIRROR else 1)
    pooled = counts[: 9 - len(partners)].copy()
    for column, partner in partners.items():
        pooled[partner] += counts[column, read]
    tied, plain, prior = flat(counts), flat(counts), column_prior("mixture")
    expected = integrate(prior, flat(pooled), len(pooled), 0, scratch, plain)
    assert integrate(prior, flat(counts), 9, tie, scratch, tied) == pytest.approx(expected, abs=1e-3)
    for column, partner in partners.items():
        assert tied.reshape(-1, 4)[column, read] == pytest.approx(plain.reshape(-1, 4)[partner], abs=1e-5)


def test_em_around_a_rare_motif_gives_what_em_on_all_windows_does():
    rng = np.random.default_rng(0)
    texts = planted(count=80, length=100)[0] + ["".join(row) for row in rng.choice(list("ACGT"), (2500, 100))]
    sequences = Sequences.from_texts(texts)
    fitter = Fitter(sequences, np.full(len(sequences.codes), -math.log(4), np.float32), 2, "zoops", "mixture", False)
    (whole,) = fitter.improve([Start(50 * np.eye(4, dtype=np.float32)[encode(WORD)], 0, 50.0)], 20)
    near = fitter.around(whole, 20)
    (part,) = near.improve([whole], 20)
    assert len(near.sequences) == len(sequences)
    assert len(near.sequences.codes) < len(sequences.codes) / 4
    assert (near.places[near.sequences.bounds[1:] - 1] == sequences.bounds[1:] - 1).all()
    assert (np.diff(near.places) > 0).all()
    assert [part.sites, part.evidence] == pytest.approx([whole.sites, whole.evidence], rel=0.02)
    assert part.matrix == pytest.approx(whole.matrix, abs=0.01)
    owners = [one.sequences.owners(one.sites(whole).starts).tolist() for one in (fitter, near)]
    assert owners[0] == owners[1]


@pytest.mark.parametrize("seed", range(20))
def test_what_is_cut_out_is_near_a_start_or_ends_a_sequence(seed):
    rng = np.random.default_rng(seed)
    sequences = Sequences.from_texts(["".join(rng.choice(list("ACGT"), size)) for size in rng.integers(0, 30, 12)])
    codes, ends = sequences.codes, sequences.bounds[1:] - 1
    starts = np.sort(rng.choice(np.flatnonzero(codes < 4), 8, replace=False))
    places, kept, bounds = windows.cut_out(codes, sequences.bounds, starts, 3, 7)
    wanted = sorted({*ends, *(at for start in starts for at in range(start - 3, start + 7) if 0 <= at < len(codes))})
    assert places.tolist() == wanted
    assert kept.tolist() == [codes[at] if at + 1 in wanted else 4 for at in wanted]
    assert bounds.tolist() == [0, *(wanted.index(end) + 1 for end in ends)]


@pytest.mark.parametrize("seed", range(5))
def test_em_stops_after_one_iteration_if_nothing_moves_and_otherwise_near_its_end(seed):
    fitter = fitter_of(planted(count=60, length=100, seed=seed)[0], prior="mixture")
    start = Start(np.eye(4, dtype=np.float32)[encode(WORD)] * 2 + 1, 0, 5.0)
    (first,), (stopped,) = fitter.improve([start], 1), fitter.improve([start], 50)
    (end,) = fitter.improve([start], 50, tolerance=-math.inf)
    assert first.evidence + 10 < stopped.evidence == pytest.approx(end.evidence, abs=1)
    assert fitter.improve([end], 50)[0].counts.tolist() == fitter.improve([end], 1)[0].counts.tolist()
