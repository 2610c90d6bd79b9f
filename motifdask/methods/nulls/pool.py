"""The input and what it is compared with, as one set of sequences in which any matrix can be tested."""

import abc
import copy
import functools
from collections.abc import Sequence
from dataclasses import replace
from typing import Self

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.limits import MAX_WIDTH
from motifdask.core.matrices import Probabilities
from motifdask.core.options.base import SignificanceOptions
from motifdask.core.sequences import UNKNOWN, Sequences, places_of
from motifdask.kernels.best import SHIFT_UNIT, add_up_shifts
from motifdask.methods.cleaning.cleaned import Cleaned
from motifdask.methods.nulls import covariates
from motifdask.methods.nulls.background import fit_background
from motifdask.methods.nulls.controls import is_gc, shuffled_by_key
from motifdask.methods.nulls.pieces import RECORD, cut_alike, cut_long, length_gap
from motifdask.methods.scoring.masks import Mask
from motifdask.methods.scoring.scanner import Scanner
from motifdask.methods.settings import Settings
from motifdask.methods.stats.regression import Regression

_LITTLE_OVERLAP = 0.3
"""The share of the information that is left to the test, below which a note says so."""
_LEAST_NATS = 2.0
"""Of a window that counts. A matrix so vague that every window counted would only measure length."""
_FEW_CHANGED = 0.15
"""The share of the pieces up to which a mask has only those laid out again, since that costs more for each."""
_USUAL_WIDTH = 10
_DRAWS = np.random.default_rng(0).random((200, MAX_WIDTH + 20)).T.copy()


class Trials(abc.ABC):
    """Pieces of sequence that are one trial each, whatever the response."""

    shuffles = 0  # of each piece of the input

    def __init__(self, pieces: Sequences, ours: Sequences, options: SignificanceOptions, settings: Settings) -> None:
        """The `pieces` start with `ours`, which are the input."""
        self._options, self._settings, self.strands = options, settings, options.strand_count
        self.pieces, self.inputs = pieces, len(ours)
        self.labels = np.arange(len(pieces)) < len(ours)
        self.background = fit_background(pieces, 2, self.strands, is_input=False)
        self._frequencies = self.background.tables[0, 0]
        self._shift_table = self.background.shift_table(SHIFT_UNIT, both_ways=self.strands == 2)
        self.windows = self.strands * float(ours.lengths.mean())  # in an average piece

    @abc.abstractmethod
    def masked(self, mask: Mask) -> Self:
        """Give the pool with a motif hidden."""

    @abc.abstractmethod
    def log_p(self, matrix: Probabilities, sites: float) -> float:
        """Test a matrix as if it had been given. It is expected to have about so many `sites` in the input."""

    def notes(self) -> list[str]:
        """Say what weakens the test."""
        return []

    def scores(self, stack: Sequence[Array], shares: Array, *, central: bool = False) -> Array:
        """Score each piece for motifs that are in these `shares` of the input: log(1 + the odds that it has a site).

        Gives (1, matrices, pieces).
        """
        return self._summed(stack, shares, None)

    def score(self, matrix: Probabilities, sites: float) -> Array:
        """Give (1, pieces) for one matrix with about so many `sites` in the input."""
        score: Array = self.scores([matrix], np.array([min(max(sites, 1.0) / self.inputs, 1.0)]))[0]
        return score

    def _summed(self, stack: Sequence[Array], shares: Array, weights: Array | None) -> Array:
        rates = shares / self.windows
        odds = np.log(np.maximum(np.concatenate(stack), 1e-5) / self._frequencies)
        widths = np.array(list(map(len, stack)))
        tops = np.add.reduceat(odds.max(1), widths.cumsum() - widths)
        floors = np.maximum(np.minimum(np.log(self._settings.least_odds / rates), tops - 1), _LEAST_NATS)
        scores = self._scanner.sum_odds(odds, widths, floors, self._shifts, weights)
        scores *= rates[:, None].astype(np.float32)
        scores += 1
        np.log(scores, out=scores)
        return scores

    def _with_pieces(self, pieces: Sequences) -> Self:
        new = copy.copy(self)
        new.pieces = pieces
        new.release()
        return new

    def release(self) -> None:
        """Forget what follows from the pieces."""
        for name in ("regression", "_scanner", "_shifts"):
            vars(self).pop(name, None)

    @functools.cached_property
    def _scanner(self) -> Scanner:
        return Scanner(self.pieces, self.strands)

    @functools.cached_property
    def _shifts(self) -> Array:
        return self._shifts_of(self.pieces)

    def _shifts_of(self, pieces: Sequences) -> Array:
        """Add up what makes log-odds against the base frequencies those against the chain. No window spans pieces."""
        add_up_shifts(pieces.codes, self._shift_table, shifts := np.empty(len(pieces.codes) + 1, np.int16))
        return shifts


class Pool(Trials):
    """Pieces of the input, then of the control or of shuffles."""

    def __init__(self, data: Cleaned, options: SignificanceOptions, settings: Settings) -> None:
        """Without a control in `data`, the input is shuffled."""
        longest = int(np.clip(len(data.sequences.codes) // settings.fewest_pieces, *settings.piece_lengths))
        is_cut_alike = False
        if data.control is None:
            ours = cut_long(data.sequences, longest)
            self.shuffles = int(np.clip(settings.shuffled_bases // len(ours.codes), *settings.shuffles))
            theirs = shuffled_by_key(ours, options.seed, self.shuffles, settings.shuffle_block)
        elif is_cut_alike := options.match_control and length_gap(data.sequences, data.control) > settings.length_gap:
            ours, theirs = cut_alike(data.sequences, data.control, longest)
        else:
            ours, theirs = cut_long(data.sequences, longest), cut_long(data.control, longest)
        super().__init__(ours.joined(theirs), ours, options, settings)
        self._record_lengths = data.sequences.lengths
        # A mask shortens the carriers of a motif, which must not count as a difference in length.
        self._lengths = covariates.length_terms(self.pieces.tally(self.pieces.codes != UNKNOWN))
        if data.control is not None and not is_cut_alike:  # What stands at an end is rarer in the pieces of a long one.
            whole = np.r_[data.sequences.lengths[ours.columns[RECORD]], data.control.lengths[theirs.columns[RECORD]]]
            self._lengths = np.vstack([self._lengths, covariates.length_terms(whole)])
        self._composition = self._composition_of(self.pieces)
        self._room, self.lost = _room(self.pieces), np.zeros(len(self.pieces), np.float32)  # the share that masks took

    def masked(self, mask: Mask) -> Self:
        """Give the pool with a motif hidden in both sets. Shuffles are drawn again where their sequence changed."""
        before, copies = self.pieces, self.shuffles + 1
        after = mask.applied(before.first(self.inputs) if self.shuffles else before, self.strands)
        touched = after.changed_from(before.codes)
        if not len(touched):
            return self
        if len(touched) > _FEW_CHANGED * len(after):
            self.release()  # Masking needs the memory.
        changed, own = after.take(touched), places_of(before.bounds[touched], before.bounds[touched + 1])
        if self.shuffles:  # Shuffles that kept the hidden bases would differ in composition.
            again = shuffled_by_key(changed, self._options.seed, self.shuffles, self._settings.shuffle_block)
            changed = changed.joined(again)
            touched = (self.inputs * np.arange(copies)[:, None] + touched).ravel()
        new = self._with_pieces(replace(before, codes=before.codes.copy()))
        for codes, part in zip(new.pieces.codes.reshape(copies, -1), changed.codes.reshape(copies, -1), strict=True):
            codes[own] = part
        if {"_scanner", "_shifts"} <= vars(self).keys():  # This pool is seldom tested again, and hands them on.
            places = (len(after.codes) * np.arange(copies)[:, None] + own).ravel()
            new._scanner, new._shifts = self._scanner, self._shifts
            new._scanner.follow(new.pieces, changed, places)
            new._shifts[places] = self._shifts_of(changed)[:-1]
        self.release()
        new._composition = self._composition.copy()
        new._composition[:, touched] = self._composition_of(changed)
        new.lost = self.lost.copy()
        new.lost[touched] = 1 - _room(changed) / self._room[touched]
        return new

    def _composition_of(self, pieces: Sequences) -> Array:
        """Give the covariates of `pieces`. Against shuffles, those are some of the input and then their shuffles."""
        if not self.shuffles:
            return covariates.composition_terms(pieces, self.strands)
        # Shuffles have the input's dinucleotides, and its trinucleotides would stand in for a common motif.
        # What they lose is how G and C clump, and gather at the summit.
        ours = pieces.first(len(pieces) // (self.shuffles + 1))
        weights, starts = self._weights_of(ours), ours.bounds[:-1]
        copies = pieces.codes.reshape(self.shuffles + 1, -1)
        known = np.maximum(np.add.reduceat(weights * (copies[0] != UNKNOWN), starts), 1e-9)
        central = np.concatenate([np.add.reduceat(weights * is_gc(one), starts) / known for one in copies])
        return np.vstack([covariates.gc_terms(pieces), central])

    @functools.cached_property
    def regression(self) -> Regression:
        """The fit of the labels to length and composition."""
        terms = np.vstack([self._lengths, self._composition])
        tiers = [len(self._lengths) + size for size in covariates.tier_sizes(self.strands)]
        tiers = [len(terms)] if self.shuffles else tiers if self._options.match_control else [0]
        return Regression.chosen(self.labels, terms, tiers, self._settings)

    def _weights_of(self, ours: Sequences) -> Array:
        """Give each code of some pieces of the input a weight that falls with its distance from the summit."""
        sizes, halves = ours.lengths + 1, self._record_lengths[ours.columns[RECORD]].clip(1).astype(np.float32) / 2
        offsets = np.arange(len(ours.codes), dtype=np.int32) - ours.bounds[:-1].astype(np.int32).repeat(sizes)
        away = np.abs(offsets.astype(np.float32) - ours.summits.astype(np.float32).repeat(sizes))
        weights: Array = np.exp2(-self._settings.central_bits * np.minimum(away / halves.repeat(sizes), 1))
        return weights

    @functools.cached_property
    def _central_weights(self) -> Array:
        """Those of all codes, with a mean of 1."""
        weights = self._weights_of(self.pieces.first(self.inputs))
        return np.tile(weights / np.float32(weights.mean(dtype=float)), self.shuffles + 1)

    def scores(self, stack: Sequence[Array], shares: Array, *, central: bool = False) -> Array:
        """Against shuffles a second, `central` score favours sites near the summit."""
        scores, rates = self._summed(stack, shares, self._central_weights if central else None), shares / self.windows
        if not self.shuffles and self.lost.any():
            # Masks take more of the input, and chance matches with it. Each piece gets back what chance would have
            # given it. A motif that both sets truly hold must not count towards that, nor a word that both avoid.
            usual = scores[0, :, self.inputs :].mean(1) / (1 - self.lost[self.inputs :].mean() + 1e-9)
            chance = [
                share * _chance_score(one, self._frequencies, rate)
                for one, share, rate in zip(stack, shares, rates, strict=True)
            ]
            scores += np.minimum(usual, chance).astype(np.float32)[:, None] * self.lost
        return scores

    def log_p(self, matrix: Probabilities, sites: float) -> float:
        """Test whether the input scores higher."""
        return float(self.regression.test(self.score(matrix, sites)).log_p[0])

    def notes(self) -> list[str]:
        """Say if the covariates alone tell input from control so well that little is left to test."""
        chances, share = self.regression.chances, self.labels.mean()
        if (chances * (1 - chances)).mean() > _LITTLE_OVERLAP * share * (1 - share):
            return []
        advice = "choose a closer control, or compare them as they are with --no-match-control"
        return [f"input and control overlap too little to compare, so real motifs may be missed: {advice}"]


def _room(pieces: Sequences) -> Array:
    """Count the windows of each piece, and one more."""
    gaps = np.flatnonzero(pieces.codes == UNKNOWN)
    return np.bincount(pieces.owners(gaps), (np.diff(gaps, prepend=-1) - _USUAL_WIDTH).clip(0), len(pieces)) + 1


def _chance_score(matrix: Array, frequencies: Array, rate: float) -> float:
    """Give the mean score of random sequence, for each site that is expected in it: E[log(1 + x) / x] over sites."""
    bases = (_DRAWS[: len(matrix)] > matrix.cumsum(1).T[:3, :, None]).sum(0, np.uint8)
    odds = rate * (matrix / frequencies).take(bases + np.arange(0, matrix.size, 4)[:, None]).prod(0)
    return float((np.log1p(odds) / odds).mean())
