"""What is reported of a matrix with cut-offs: its sites, the shares of input and control that have one, and the fold.

These are plain counts in the sequences as they were given, so that anyone can repeat them.
"""

import functools
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import LogOdds
from motifdask.core.options.base import SignificanceOptions
from motifdask.core.sequences import VALUE, Sequences
from motifdask.core.wording import percent
from motifdask.methods.cleaning.cleaned import Cleaned
from motifdask.methods.nulls.controls import gc_shares, shuffled_by_key
from motifdask.methods.scoring.scanner import Hits, Scanner
from motifdask.methods.scoring.sites import Cutoffs, sites_at
from motifdask.methods.settings import Settings
from motifdask.methods.stats.centrality import Centrality, centralities


class Shares(NamedTuple):
    """Of the sequences with a site. Numbers, or parallel arrays."""

    input_share: Any
    control_share: Any
    fold_enrichment: Any  # a control with no site counts as having half of one


class SiteCounter:
    """One dataset, laid out for many matrices."""

    def __init__(self, sequences: Sequences, data: Cleaned, options: SignificanceOptions, settings: Settings) -> None:
        """`data` is the cleaned form of `sequences` and of their control."""
        self._data, self._options, self._settings, strands = data, options, settings, options.strand_count
        self.frequencies = (data.whole_control or sequences).base_frequencies(strands)
        self.input = Scanner(sequences, strands)

    @functools.cached_property
    def control(self) -> Scanner:
        """The control, or else shuffles of the input."""
        data, settings, control = self._data, self._settings, self._data.whole_control
        if control is None:
            copies = np.clip(settings.shuffled_bases // 2 // len(data.with_copies.codes), 1, settings.shuffles[1])
            control = shuffled_by_key(data.with_copies, self._options.seed, int(copies), settings.shuffle_block)
        return Scanner(control, self._options.strand_count)

    @functools.cached_property
    def cleaned(self) -> Scanner:
        """The input less its copies, which would count one place many times."""
        return Scanner(self._data.sequences, self._options.strand_count)

    def count(self, odds: LogOdds, cutoffs: Cutoffs) -> tuple[Hits, Shares]:
        """Find the sites in the input, and count the sequences that have one."""
        return next(self.count_each([odds], [cutoffs]))

    def count_each(self, stack: Sequence[LogOdds], cutoffs: Sequence[Cutoffs]) -> Iterator[tuple[Hits, Shares]]:
        """Do as `count` for several matrices, with one pass over the control."""
        found = map(functools.partial(sites_at, self.input), stack, cutoffs)
        if VALUE in self.input.sequences.columns:  # Numbers need no control.
            return ((sites, Shares(sites.holders() / len(self.input.sequences), None, None)) for sites in found)
        theirs = self.control.holders(stack, np.array([one.best for one in cutoffs])).tolist()
        return ((sites, self.shares(sites.holders(), count)) for sites, count in zip(found, theirs, strict=True))

    def shares(self, ours: Any, theirs: Any) -> Shares:
        """Turn counts of sequences with a site into shares."""
        inputs, controls = len(self.input.sequences), len(self.control.sequences)
        return Shares(ours / inputs, theirs / controls, ours / inputs / (np.maximum(theirs, 0.5) / controls))

    def centralities(self, stack: Sequence[LogOdds], cutoffs: Array) -> list[Centrality | None]:
        """Test whether the best sites of matrices of one width gather at the summits."""
        places, scores = self.cleaned.best_of_each(stack, cutoffs)
        return centralities(self.cleaned.sequences, len(stack[0]), places >> 1, scores >= cutoffs[:, None])

    def differences(self) -> list[str]:
        """Say in what the control, if there is one, differs from the input as a whole."""
        if self._data.whole_control is None:
            return []
        sets, differences = (self.input.sequences, self._data.whole_control), []
        lengths, shares = [np.median(one.lengths) for one in sets], [gc_shares(one).mean() for one in sets]
        if max(lengths) > 1.1 * min(lengths):
            differences.append(f"length (median {lengths[0]:,.0f} against {lengths[1]:,.0f})")
        if abs(shares[0] - shares[1]) > 0.03:
            differences.append(f"GC content ({percent(shares[0])} against {percent(shares[1])})")
        return differences

    def notes(self) -> list[str]:
        """Say what becomes of those differences."""
        allowed = ": the p-values allow for that (unless --no-match-control), and the shares and folds do not"
        effect = allowed if self._options.match_control else ", which alone can make a motif significant"
        return [f"input and control differ in {' and '.join(found)}{effect}"] if (found := self.differences()) else []
