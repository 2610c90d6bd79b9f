"""The search over a library: each motif is tested as it is, and the loop says which are independent of the stronger."""

import functools
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import LogOdds, Probabilities, normalised, spans, to_counts
from motifdask.kernels.cutoffs import parting_cutoffs
from motifdask.methods.compare.likeness import similarity
from motifdask.methods.fitting.em import Fit
from motifdask.methods.nulls.pool import Pool
from motifdask.methods.scoring.sites import site_odds
from motifdask.methods.search.findings import is_form_of, mask_of
from motifdask.methods.search.loop import EXPLAINED, REPORTED, Verdict, search
from motifdask.methods.search.proposals import Proposal, log_p_after_search
from motifdask.methods.search.state import State

_BATCH_SCORES = 200_000
"""Matrices times sequences that are tested at once: the cost of a call against room in the processor's cache."""
_RETESTED = 8
"""Motifs that are tested again at once after a mask: the cost of a call, against tests that the next mask outdates."""
_MOST_CONTROL = 0.25
"""The share of the control that may reach a cut-off. More parts the sets better, with sites that are mostly chance."""
_LEAST_BITS = 3.0
"""The lowest cut-off. Less describes the vaguest matrices better, and takes longer."""


class Spread(NamedTuple):
    """Like `map`, but giving a list, and free to use other processes."""

    map: Callable[[Callable[[Any], Any], Sequence[Any]], list[Any]]
    workers: int


IN_PROCESS = Spread(lambda function, items: list(map(function, items)), 1)


class Measured(NamedTuple):
    """Parallel arrays, one item a matrix."""

    log_p: Array  # natural; allows for the scores tried, but not for the library
    effect: Array
    is_central: Array  # the p-value is that of the central score
    cutoff: Array  # in bits, as `site_odds` counts them
    input_share: Array
    control_share: Array
    fold_enrichment: Array
    central_log10_p: Array  # NaN without a site
    central_width: Array


def measured(
    state: State,
    known: Sequence[Probabilities],
    found_here: Sequence[bool],
    spread: Spread,
    progress: Callable[[float], None],
) -> Measured:
    """Test and describe each matrix on its own. Those that were `found_here` pay for the search that found them."""
    result = Measured(*in_batches(functools.partial(_measured, state), state, known, spread, progress))
    for k in np.flatnonzero(np.array(found_here) & (result.log_p < 0)).tolist():
        result.log_p[k], result.is_central[k] = log_p_after_search(state, softened(state, known[k])), False
    return result


def in_batches(
    measure: Callable[[Sequence[Probabilities]], Sequence[Array]],
    state: State,
    known: Sequence[Probabilities],
    spread: Spread,
    progress: Callable[[float], None],
) -> list[Array]:
    """Apply `measure` to batches of one width, and give its parallel arrays for all the `known` matrices."""
    order, size = sorted(range(len(known)), key=lambda k: len(known[k])), _BATCH_SCORES // len(state.pool.labels)
    groups, size = [list(group) for _, group in itertools.groupby(order, lambda k: len(known[k]))], max(size, 4)
    batches = [group[at : at + size] for group in groups for at in range(0, len(group), size)]
    step, columns = 4 * spread.workers, list[Array]()
    for first in range(0, len(batches), step):
        some = batches[first : first + step]
        for batch, part in zip(some, spread.map(measure, [[known[k] for k in one] for one in some]), strict=True):
            columns = columns or [np.empty((len(known), *one.shape[1:]), one.dtype) for one in part]
            for column, one in zip(columns, part, strict=True):
                column[batch] = one
        progress(0.9 * (first + len(some)) / len(batches))
    return columns


def odds_and_floors(known: Sequence[Probabilities], frequencies: Array) -> tuple[list[LogOdds], Array]:
    """Give the log-odds of matrices of one width, and the lowest cut-off of each."""
    odds = site_odds(np.concatenate(known), frequencies).reshape(len(known), -1, 4)
    ranked = np.sort(odds, 2)
    # A consensus is tested with mismatches, and each takes it far down: its cut-off may allow for one.
    floors = np.minimum(ranked[..., 3].sum(1) - (ranked[..., 3] - ranked[..., 2]).min(1) - 0.5, _LEAST_BITS)
    return list(map(LogOdds, odds)), floors


def softened(state: State, matrix: Probabilities) -> Probabilities:
    """Give a matrix as it is tested."""
    return normalised(np.maximum(matrix, state.settings.least_probability))


def _tested(state: State, known: Sequence[Probabilities]) -> tuple[Array, Array, Array]:
    """Give the log p-values, the effects, and whether the central score gave them.

    A control may be peaks too, with the same motif at their summits, so only shuffles are compared by that score.
    """
    assert isinstance(state.pool, Pool)
    pool, shares = state.pool, np.full(len(known), state.settings.library_share)
    soft = softened(state, Probabilities(np.concatenate(known)))
    scores = pool.scores([soft[span] for span in spans(known)], shares, central=state.test == "shuffles")
    log_p, effect = (one.reshape(len(scores), -1) for one in pool.regression.test(scores.reshape(-1, scores.shape[2])))
    best = log_p.argmin(0), np.arange(len(known))
    return np.minimum(log_p[best] + math.log(len(scores)), 0.0), effect[0], best[0] > 0


def _measured(state: State, known: Sequence[Probabilities]) -> Measured:
    """Measure matrices of one width."""
    counter, (log_p, effect, is_central) = state.shared.counter, _tested(state, known)
    stack, floors = odds_and_floors(known, counter.frequencies)
    ours, theirs = (one.best_of_each(stack, floors)[1] for one in (counter.input, counter.control))
    ours.sort()
    theirs.sort()
    # A motif with no sign of enrichment has no best cut-off, and one chosen by chance would make up a fold.
    cutoffs, counts = np.empty(len(known)), np.arange(ours.shape[1] + theirs.shape[1] + 1.0)
    limit, entropies = _MOST_CONTROL * theirs.shape[1], counts * np.log(np.maximum(counts, 1))
    parting_cutoffs(ours, theirs, floors, log_p < math.log(0.05), limit, entropies, cutoffs)
    shares = counter.shares(*((one >= cutoffs[:, None]).sum(1) for one in (ours, theirs)))
    central = np.array([one or (math.nan, math.nan) for one in counter.centralities(stack, cutoffs)])
    return Measured(log_p, effect, is_central, cutoffs, *shares, *central.T)


class _Searcher:
    """The significant motifs of a library as proposals. A finding is a motif's number."""

    def __init__(self, known: Sequence[Probabilities], proposals: list[Proposal], limit: float) -> None:
        self._limit = limit
        self._known, self._batches, self._accepted = known, iter([proposals]), list[Proposal]()
        self._waiting = {one.number: one.score for one in proposals}  # that may be tested again
        self._log_p: dict[int, float] = {}  # since the last mask

    def propose(self, state: State, waiting: Sequence[Proposal], *, needed: bool) -> Iterator[list[Proposal]]:
        return self._batches

    def renew(self, state: State, proposal: Proposal) -> Proposal | Verdict[int]:
        del self._waiting[proposal.number]
        if proposal.number not in self._log_p:  # The next few will be asked for too.
            stale = sorted((k for k in self._waiting if k not in self._log_p), key=self._waiting.__getitem__)
            numbers = [proposal.number, *stale[-_RETESTED:]]
            self._log_p |= zip(numbers, _tested(state, [self._known[k] for k in numbers])[0].tolist(), strict=True)
        if (log_p := max(self._log_p[proposal.number], proposal.log_p or 0.0)) <= self._limit:
            for earlier in self._accepted[proposal.masks :]:
                if is_form_of(state, proposal.fit.matrix, earlier.fit.matrix):
                    return Verdict(proposal, EXPLAINED, earlier.number)
            self._waiting[proposal.number] = -log_p
        return proposal._replace(masks=len(state.masks), score=-log_p, log_p=log_p)

    def test(self, state: State, proposal: Proposal) -> Proposal:
        return proposal

    def accept(self, state: State, proposal: Proposal) -> Verdict[int]:
        self._accepted.append(proposal)
        self._log_p.clear()
        del self._waiting[proposal.number]
        return Verdict(proposal, REPORTED, proposal.number, mask_of(state, proposal.fit))


def explainers(state: State, known: Sequence[Probabilities], found: Measured, limit: float) -> dict[int, int]:
    """Give, for each motif with a log p-value within `limit`, the one that explains it: itself, if it is independent.

    A motif is independent if it stays within the limit when the stronger independent ones are masked.
    """
    proposals, sites = [], state.settings.library_share * state.pool.inputs
    for k in np.flatnonzero(found.log_p <= limit).tolist():
        soft, log_p = softened(state, known[k]), float(found.log_p[k])
        fit = Fit(to_counts(soft, sites), soft, False, sites, 0.0)
        proposals.append(Proposal(fit, "library", 0, -log_p, log_p, log_p=log_p, number=k))
    verdicts = search(state, _Searcher(known, proposals, limit), limit, 0)
    accepted = [(one.proposal, one.mask) for one in verdicts if one.fate == REPORTED and one.mask]
    result = {one.proposal.number: one.finding for one in verdicts if one.finding is not None}
    counter, holders = state.shared.counter, np.full(len(state.shared.data.sequences.codes), len(accepted))
    for place, (_, mask) in reversed(list(enumerate(accepted))):
        hits = counter.input.above(mask.odds, mask.cutoff)
        holders[hits.starts[:, None] + np.arange(hits.width)] = place
    for one in (one.proposal for one in verdicts if one.finding is None):
        # Of the motifs that were masked when it failed, it is the one that covers most of its sites.
        hits = counter.input.above(site_odds(known[one.number], counter.frequencies), found.cutoff[one.number])
        covered = np.bincount(holders[hits.starts[:, None] + np.arange(hits.width)].ravel(), minlength=len(accepted))
        stronger = [other for other, _ in accepted[: max(one.masks, 1)]]
        if not (covered := covered[: len(stronger)]).any():
            covered = np.array([similarity(one.fit.matrix, other.fit.matrix, state.strands) for other in stronger])
        result[one.number] = stronger[int(covered.argmax())].number
    return result
