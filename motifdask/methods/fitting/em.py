"""EM on one dataset: the Python face of the kernels."""

import copy
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import Counts, Probabilities, reverse_complement
from motifdask.core.sequences import Sequences
from motifdask.core.sites import Sites
from motifdask.kernels import calls, columns, em, frames, posterior, windows
from motifdask.methods.align import count_bases
from motifdask.methods.fitting.priors import column_prior
from motifdask.methods.settings import DEFAULTS, Settings

_MODELS = {"auto": posterior.ZOOPS, "zoops": posterior.ZOOPS, "oops": posterior.OOPS, "tcm": posterior.TCM}
_LOG_SHAPES = np.log([0.55, 0.15 / 12, 0.3])
"""The prior of a plain motif, a direct repeat of one of a dozen periods, and a palindrome.

More for symmetry finds fainter dimers, and forces it on more motifs that lack it.
"""


class Start(NamedTuple):
    """All that EM needs to begin."""

    counts: Counts  # float32 (width, 4)
    tie: int  # as in `Fit`
    sites: float

    @property
    def width(self) -> int:
        """The number of columns."""
        return len(self.counts)


class Fit(NamedTuple):
    """A motif model. EM goes on from its counts, and sites are called with its matrix."""

    counts: Counts  # float32 (width, 4): expected counts of each base
    matrix: Probabilities  # float32 (width, 4): the posterior mean
    palindrome: bool
    sites: float  # the expected number
    evidence: float  # natural log of the Bayes factor against the background alone
    period: int = 0  # of a direct repeat: columns this far apart are equal

    @property
    def tie(self) -> int:
        """Which columns are equal, as the kernels spell it."""
        return columns.MIRROR if self.palindrome else self.period

    @property
    def width(self) -> int:
        """The number of columns."""
        return len(self.counts)

    def scaled(self, factor: float) -> Self:
        """Give the model as it would be in `factor` times as many sequences."""
        return self._replace(sites=self.sites * factor, evidence=self.evidence * factor)

    def turned(self) -> Self:
        """Give the model as read on the other strand."""
        return self._replace(counts=reverse_complement(self.counts), matrix=reverse_complement(self.matrix))


class Frames(NamedTuple):
    """The best frames around one motif's sites, by shape (plain, direct repeat, palindrome) and width."""

    profile: Array  # float32 (columns, 5)
    scores: Array  # float64 (3, widest + 1): a guess at the evidence, up to a constant
    places: Array  # int64 (3, widest + 1, 2): the first column and the tie
    sites: float

    def start(self, width: int, shape: int) -> Start:
        """Give the counts in one frame, for EM to start from."""
        first, tie = self.places[shape, width].tolist()
        return Start(Counts(self.profile[first : first + width, :4]), tie, self.sites)


class Fitter:
    """Sequences with their background and scratch space. Not for use by two threads at once."""

    def __init__(
        self,
        sequences: Sequences,
        log_background: Array,
        strands: int,
        model: str,
        prior: str,
        palindromes: bool,
        settings: Settings = DEFAULTS,
    ) -> None:
        """Prepare `sequences`; `log_background` has the log-probability of each of their codes."""
        self.sequences, self.palindromes, self.settings = sequences, palindromes, settings
        self.places: Array | None = None  # after `around`: where each code stood
        self._further, self._log_background = model == "auto", log_background
        self.model, self.prior = _MODELS[model], column_prior(prior)
        self.text = windows.make_text(sequences.codes, sequences.bounds, log_background, strands)
        self.scratch = em.make_scratch(self.text, windows.make_hits(self.text))
        self._log_shapes = _LOG_SHAPES if palindromes else np.array([0.0, -np.inf, -np.inf])

    def improve_batch(
        self, models: em.Models, steps: int, *, quick: int = 0, tolerance: float = 0.05, negligible: float = 0.01
    ) -> None:
        """Run EM on `models` in place. See `kernels.em.run_em` for the settings."""
        em.run_em(self.text, self.prior, self.model, models, quick, steps, tolerance, negligible, self.scratch)
        models.evidence[:] += self._log_shapes[np.sign(models.ties)]

    def improve(
        self, starts: Sequence[Start | Fit], steps: int, *, tolerance: float = 0.05, negligible: float = 0.01
    ) -> list[Fit]:
        """Run up to `steps` iterations from each of `starts`."""
        if not starts:
            return []
        models = new_models([fit.width for fit in starts])
        for m, fit in enumerate(starts):
            models.counts[m, : fit.counts.size] = fit.counts.ravel()
            models.ties[m], models.sites[m] = fit.tie, fit.sites
        self.improve_batch(models, steps, tolerance=tolerance, negligible=negligible)
        return [unpack(models, m) for m in range(len(starts))]

    def frames(self, fit: Fit, widest: int) -> Frames:
        """Find the frames of up to `widest` columns that suit the sites of `fit`."""
        flank = max(widest - fit.width // 2, 4)
        profile = np.zeros((fit.width + 2 * flank, 5), np.float32)
        frames.profile_sites(self.text, self.scratch.hits, self._weigh(fit, 0.003), fit.width, profile)
        scores, places = np.full((3, widest + 1), -np.inf), np.zeros((3, widest + 1, 2), np.int64)
        frames.best_frames(self.prior, profile, 4 if self.palindromes else 0, self.scratch, scores, places)
        return Frames(profile, scores + self._log_shapes[:, None], places, fit.sites)

    def around(self, fit: Fit, widest: int) -> Self:
        """Give EM on only the best windows of `fit` and their flanks, if those are a small part of the sequences.

        The other windows still count as places without a site. Positions are those of the new `sequences`.
        """
        count, flank = (
            max(self.settings.fewest_places, int(self.settings.places_for_a_site * fit.sites)),
            max(widest - fit.width, 4),
        )
        codes, hits = self.sequences.codes, self.scratch.hits
        if 2 * count * (fit.width + 2 * flank) > len(codes) or self.model == posterior.OOPS:
            return self
        if not (found := self._weigh(fit, 0.01)):
            return self
        weights = hits.weights[:found, 0] + hits.weights[:found, 1]
        best = hits.positions[:found][weights >= np.partition(weights, last := max(found - count, 0))[last]]
        near = copy.copy(self)
        near.places, kept, bounds = windows.cut_out(codes, self.sequences.bounds, best, flank, fit.width + flank + 1)
        near.sequences = replace(self.sequences, codes=kept, bounds=bounds)
        near._log_background = self._log_background.take(near.places)
        text = windows.make_text(kept, bounds, near._log_background, self.text.strands)
        near.text = text._replace(runs=self.text.runs)
        return near.apart()

    def apart(self) -> Self:
        """Give the same EM with scratch space of its own, for another thread."""
        other = copy.copy(self)
        other.scratch = em.make_scratch(self.text, windows.make_hits(self.text))
        return other

    def sites(self, fit: Fit) -> Sites:
        """Call the sites of a model. They do not overlap."""
        return self._called(fit, self._weigh_for_sites(fit))

    def classified_sites(self, fit: Fit) -> tuple[Sites, int, float]:
        """Give also how many sites the MCOIN paper's classifier predicts, and their log-likelihood."""
        # The paper's threshold is odds of windows / sites, less one. Those that are weighed reach further down.
        found, scratch = self._weigh_for_sites(fit), self.scratch
        share = min(max(fit.sites, 1e-9) / max(int(scratch.windows.sum()), 1), 0.5)
        predicted, likelihood = calls.classify(
            scratch.hits, found, fit.width, self.text.cost, share, scratch.kept, scratch.kept_weights
        )
        return self._called(fit, found), predicted, likelihood

    def _weigh_for_sites(self, fit: Fit) -> int:
        rarity = len(self.sequences) / max(fit.sites, 1.0)  # A rare motif's faint windows are no sites.
        return self._weigh(
            fit, 0.0 if self.model == posterior.OOPS else min(0.001 * max(rarity, 1.0), 0.4 * rarity, 1.0)
        )

    def _called(self, fit: Fit, found: int) -> Sites:
        hits, kept, chances = self.scratch.hits, self.scratch.kept, self.scratch.kept_weights
        size = calls.call_sites(hits, found, fit.width, self.model, self._further, self.scratch.windows, kept, chances)
        starts, reverse, bits = np.empty(size, np.int64), np.empty(size, bool), np.empty(size)
        calls.describe(hits.positions, hits.scores, kept, starts, reverse, bits)
        return Sites(starts, reverse, bits, chances[:size].copy())

    def count(self, sites: Sites, width: int) -> Counts:
        """Count the bases of `sites`: int64 (width, 4)."""
        return count_bases(self.text.codes, sites.starts, sites.reverse, width)

    def _weigh(self, fit: Fit, negligible: float) -> int:
        matrix = flat(fit.matrix)
        return em.weigh_windows(self.text, self.model, matrix, fit.width, float(fit.sites), negligible, self.scratch)


def new_models(widths: Sequence[int]) -> em.Models:
    """Allocate a batch of plain models with zero counts."""
    size = len(widths)
    counts, matrices = np.zeros((2, size, -(-max(widths) // 8) * 32), np.float32)
    return em.Models(
        np.array(widths, np.int64), np.zeros(size, np.int64), counts, matrices, np.zeros(size), np.zeros(size)
    )


def unpack(models: em.Models, m: int) -> Fit:
    """Take one model out of a batch."""
    size = 4 * int(models.widths[m])
    counts = Counts(models.counts[m, :size].reshape(-1, 4))
    matrix = Probabilities(models.matrices[m, :size].reshape(-1, 4))
    tie = int(models.ties[m])
    return Fit(counts, matrix, tie == columns.MIRROR, float(models.sites[m]), float(models.evidence[m]), max(tie, 0))


def flat(matrix: Probabilities) -> Array:
    """Lay out a (width, 4) matrix as the kernels read it: flat float32, padded to whole vectors."""
    out = np.zeros(-(-matrix.size // 16) * 16, np.float32)
    out[: matrix.size] = matrix.ravel()
    return out
