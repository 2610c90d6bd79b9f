"""The p-value of a motif in one dataset. Every step asks here; docs/p-values.md explains the tests."""

import functools
import math
from typing import NamedTuple

import numpy as np

from motifdask.core.matrices import LogOdds, Probabilities
from motifdask.core.options.base import SearchOptions, SignificanceOptions
from motifdask.core.sequences import Data, Sequences
from motifdask.core.wording import counted
from motifdask.methods.compare.likeness import either_within
from motifdask.methods.fitting.levels import Levels
from motifdask.methods.scanning.best_scores import ROUNDING
from motifdask.methods.significance.blind import RANKED, BlindSearch
from motifdask.methods.significance.pool import Cover, Pool
from motifdask.methods.significance.rounding import roundings
from motifdask.methods.significance.sightings import Sightings, independent, without_flanks
from motifdask.methods.significance.strata import gc_shares
from motifdask.methods.words import WordCounts, shapes_for

_BLIND, _SPELT, _GIVEN = math.log(0.7), math.log(0.1), math.log(0.8)
"""The shares of the error rate of the ways to pay for a search. A given motif leaves the other two a fifth of theirs.
Spelling gets little because it serves motifs with evidence to spare."""
_SLACK = 3.0
"""Nats by which a Bayes factor overstates the p-value at least. Without a motif it exceeds t about f / t of the time,
where f, some 1 in 30, is the density of its logarithm with one. More gains power until false calls pass their rate."""
_DOUBTED_SITES = 100
"""The shuffles confirm a motif of this many sites at half its price, and one of very many at the whole. A slight
fault of the background adds evidence for each site, and matters only with many. Fewer is safer, and weaker."""
_STILL_THE_SAME = 0.8
"""How like a given motif its refinement must be to share its p-value."""
_LITTLE_OVERLAP = 0.3
_NOTED_COPIES = 0.02


class Figures(NamedTuple):
    """What people quote of a motif's enrichment."""

    nominal: float  # the log p-value at the best cut-off, as if there had been no search
    control_factor: float  # the control's rate of sites over the input's, among like sequences; NaN if unknown
    fold: float  # the inverse, with half a site added to each side
    telling: float = -math.inf  # the cut-off that tells the two sets apart best


class Judge:
    """One dataset, less its copies and the motifs hidden so far, and what it is compared with."""

    def __init__(self, data: Data, options: SignificanceOptions) -> None:
        """Nothing is prepared before it is needed."""
        self._data, self._options, self._strands = data, options, options.strand_count
        self._search = options if isinstance(options, SearchOptions) else SearchOptions(strands=options.strands)
        self.control = None if options.control == "shuffle" else data.control

    @functools.cached_property
    def _sightings(self) -> Sightings:
        return independent(self._data.sequences, self._search.max_width)

    @functools.cached_property
    def _hides(self) -> bool:
        return self._options.hides_copies and self._sightings.sequences.longest_run() >= self._search.min_width

    @functools.cached_property
    def sequences(self) -> Sequences:
        """The input as it is searched and tested."""
        return self._sightings.sequences if self._hides else self._data.sequences

    @functools.cached_property
    def with_copies(self) -> Sequences:
        """The input with only its constant flanks hidden."""
        return without_flanks(self._data.sequences)[0] if self._hides else self._data.sequences

    @functools.cached_property
    def pool(self) -> Pool:
        """The input with its control or, without one, with its shuffles."""
        options = self._options
        if self.control is None:
            return Pool.with_shuffles(self.sequences, self._strands, options.seed)
        widest = self._search.max_width if options.hides_copies else None
        settings = self._strands, options.seed
        return Pool.with_control(
            self._data.sequences, self.control, *settings, matched=options.match_control, widest=widest
        )

    @property
    def name(self) -> str:
        """What the column `test` calls a test without evidence."""
        if self.control is None:
            return "shuffles"
        return "matched-control" if self._options.match_control else "control"

    @functools.cached_property
    def words(self) -> list[WordCounts]:
        """The words of the input and, if there is one, of the control."""
        shapes = shapes_for(len(self.sequences.codes), self._search.max_width)
        return [WordCounts(sequences, shapes, self._strands) for sequences in self._sides()]

    @functools.cached_property
    def shuffled_words(self) -> WordCounts:
        """The words of the first shuffles, for an input without a control. They know of its CpG islands."""
        return WordCounts(self.pool.side(of_input=False), self.words[0].shapes, self._strands)

    def _sides(self) -> list[Sequences]:
        return [self.sequences] if self.control is None else [self.pool.side(of_input=side) for side in (True, False)]

    @functools.cached_property
    def _pool_levels(self) -> Levels:
        return Levels(self.pool.pieces, None, SearchOptions(strands=self._options.strands, seed=self._options.seed))

    @functools.cached_property
    def _blind(self) -> BlindSearch:
        ours, theirs = self.words
        self._pool_levels.update(self.pool.pieces)
        return BlindSearch(self.pool, self._pool_levels, ours.plus(theirs).best(RANKED), self._search)

    def hide(self, cover: Cover) -> None:
        """Hide a motif from all later searches and tests."""
        self.sequences, prepared = cover.applied(self.sequences, self._strands), vars(self)
        prepared.pop("_blind", None)
        if self.control is None:
            prepared.pop("pool", None)  # Shuffles that kept the hidden bases would differ in composition.
        else:
            self.pool.hide(cover)
        if "words" in prepared:
            for counts, sequences in zip(self.words, self._sides(), strict=True):
                counts.update(sequences)

    def nats(self, matrix: Probabilities) -> float:
        """Say how well a matrix tells the input from the control, as a log-likelihood ratio. For ranking."""
        return self.pool.comparison.best(self.pool.matrix_scores(matrix)).nats

    def log_p(self, matrix: Probabilities, given: Probabilities | None = None) -> float:
        """Give the log p-value of a motif that was found in this dataset, or refined from a `given` one."""
        comparison, scores = self.pool.comparison, self.pool.matrix_scores(matrix)
        best = comparison.best(scores)
        nominal, tests = comparison.log_p(scores, best.cutoff), [0.0, self._spelt(matrix, 1.0) - _SPELT]
        if self.control is not None and nominal < -5:
            tests.append(self._blind.log_p(matrix, best.hits, nominal) - _BLIND)
        if given is not None:
            tests = [one - math.log1p(-math.exp(_GIVEN)) for one in tests]
            if either_within(given, matrix, self._strands) >= _STILL_THE_SAME:
                tests.append(comparison.log_p_at_best(self.pool.matrix_scores(given)) - _GIVEN)
        return min(max(min(tests), nominal), 0.0)

    def log_p_of_evidence(self, matrix: Probabilities, sites: float, evidence: float, placing: float) -> float:
        """Give the log p-value of a motif without a control, from its log Bayes factor against the background.

        The shuffles must confirm it. `placing` is the log Bayes factor of where the sites stand, and counts for both.
        """
        if (bound := -(evidence + placing + _SLACK)) >= 0:
            return 0.0
        return min(max(bound, self._spelt(matrix, sites / (sites + _DOUBTED_SITES)) - placing), 0.0)

    def _spelt(self, matrix: Probabilities, share: float) -> float:
        """Test the roundings of `matrix`, paying this `share` of their price."""
        test = self.pool.comparison.log_p_at_best
        return min(
            (test(self.pool.matrix_scores(one)) + share * price for one, price in roundings(matrix)), default=0.0
        )

    def figures(self, odds: LogOdds, cutoff: float, pool: Pool | None = None) -> Figures:
        """Compare the two sets for a motif whose sites reach `cutoff` by `odds`. `pool` may be a narrowed one."""
        comparison, scores = self.pool.comparison, (pool or self.pool).scores(odds)
        telling = comparison.best(scores).cutoff
        hits, expected = comparison.rates(scores, cutoff - ROUNDING)
        ratios = (expected / hits, (hits + 0.5) / (expected + 0.5)) if hits else (math.nan, math.nan)
        return Figures(comparison.log_p(scores, telling), *ratios, telling - ROUNDING)

    def notes(self) -> list[str]:
        """Say what was done to the data, and which option undoes it."""
        notes, (_, flanks, bases, touched, whole) = [], self._sightings
        size, advice = len(self._data.sequences), "--keep-copies keeps them"
        if any(flanks) and self._hides:
            ends = [f"the {end} {count} bases" for end, count in zip(("first", "last"), flanks, strict=True) if count]
            notes.append(
                f"{' and '.join(ends)} are the same in nearly all sequences, like a primer, and were hidden ({advice})"
            )
        if (share := bases / max(self._data.sequences.lengths.sum(), 1)) > 0 and (
            whole or share >= _NOTED_COPIES or self._hides
        ):
            found = f"{counted(bases, 'base')} ({_percent(share)}) in {touched:,} of {counted(size, 'sequence')}"
            found += " are copies of other sequence"
            found += f", {whole:,} of them whole" if whole else ""
            if self._hides:
                notes.append(f"{found}: hidden, so that each counts once ({advice})")
            else:
                notes.append(f"{found}: all were counted, so p-values may be far too small")
        if self.control is not None:
            notes += self._control_notes()
        return notes

    def differences(self) -> list[str]:
        """Say in what the control, if there is one, differs from the input as a whole."""
        if self.control is None:
            return []
        sets, differences = (self._data.sequences, self.control), []
        lengths, shares = [np.median(one.lengths) for one in sets], [gc_shares(one).mean() for one in sets]
        if max(lengths) > 1.1 * min(lengths):
            differences.append(f"length (median {lengths[0]:,.0f} against {lengths[1]:,.0f})")
        if abs(shares[0] - shares[1]) > 0.03:
            differences.append(f"GC content ({_percent(shares[0])} against {_percent(shares[1])})")
        return differences

    def _control_notes(self) -> list[str]:
        matched, differences = self._options.match_control, self.differences()
        opening = f"input and control differ in {' and '.join(differences) or 'the spread of length or GC content'}"
        if matched and self.pool.comparison.overlap < _LITTLE_OVERLAP:
            advice = "choose a closer control, or compare them as they are with --no-match-control"
            return [f"{opening}, and overlap too little to compare, so real motifs may be missed: {advice}"]
        if differences and matched:
            return [f"{opening}: only like sequences were compared (--no-match-control compares all)"]
        return [f"{opening}, which alone can make a motif significant"] if differences else []


def _percent(share: float) -> str:
    return f"{100 * share:.0f} %" if share >= 0.01 else "under 1 %"
