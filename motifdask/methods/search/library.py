"""The search over a library: each motif is tested as it is, and the loop says which are independent of the stronger."""

import functools
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import LogOdds, Probabilities, normalised, to_counts
from motifdask.methods.compare.likeness import similarity
from motifdask.methods.fitting.em import Fit
from motifdask.methods.scoring.sites import MARGIN, best_cutoff, site_odds
from motifdask.methods.search.findings import is_form_of, mask_of
from motifdask.methods.search.loop import EXPLAINED, REPORTED, Verdict, search
from motifdask.methods.search.proposals import Proposal, log_p_after_search
from motifdask.methods.search.proposers import Spread
from motifdask.methods.search.state import State

_BATCH_SCORES = 200_000
"""Matrices times sequences that are tested at once: the cost of a call against room in the processor's cache."""
_MOST_CONTROL = 0.25
"""The share of the control that may reach a cut-off. More parts the sets better, with sites that are mostly chance."""
_LEAST_BITS = 3.0
"""The lowest cut-off. Less describes the vaguest matrices better, and takes longer."""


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
    order, size = (
        sorted(range(len(known)), key=lambda k: len(known[k])),
        max(_BATCH_SCORES // len(state.pool.labels), 4),
    )
    groups = [list(group) for _, group in itertools.groupby(order, lambda k: len(known[k]))]
    batches = [[known[k] for k in group[at : at + size]] for group in groups for at in range(0, len(group), size)]
    step, parts = 4 * spread.workers, list[Measured]()
    for first in range(0, len(batches), step):
        parts += spread.map(functools.partial(_measured, state), batches[first : first + step])
        progress(0.9 * len(parts) / len(batches))
    result = Measured(*(np.concatenate(column)[np.argsort(order)] for column in zip(*parts, strict=True)))
    for k in np.flatnonzero(np.array(found_here) & (result.log_p < 0)).tolist():
        result.log_p[k], result.is_central[k] = log_p_after_search(state, _softened(state, known[k])), False
    return result


def _softened(state: State, matrix: Probabilities) -> Probabilities:
    return normalised(np.maximum(matrix, state.settings.least_probability))


def _tested(state: State, known: Sequence[Probabilities]) -> tuple[Array, Array, Array]:
    """Give the log p-values, the effects, and whether the central score gave them.

    A control may be peaks too, with the same motif at their summits, so only shuffles are compared by that score.
    """
    pool, shares = state.pool, np.full(len(known), state.settings.library_share)
    scores = pool.scores([_softened(state, one) for one in known], shares, central=state.test == "shuffles")
    log_p, effect = (one.reshape(len(scores), -1) for one in pool.regression.test(np.concatenate(scores)))
    best = log_p.argmin(0), np.arange(len(known))
    return np.minimum(log_p[best] + math.log(len(scores)), 0.0), effect[0], best[0] > 0


def _measured(state: State, known: Sequence[Probabilities]) -> Measured:
    """Measure matrices of one width."""
    counter, (log_p, effect, is_central) = state.shared.counter, _tested(state, known)
    stack = list(map(LogOdds, site_odds(np.concatenate(known), counter.frequencies).reshape(len(known), -1, 4)))
    ours, theirs = (one.best_of_each(stack, _LEAST_BITS)[1] for one in (counter.input, counter.control))
    cutoffs = np.array([_cutoff(*one) for one in zip(ours, theirs, log_p < math.log(0.05), strict=True)])
    shares = counter.shares(*((one >= cutoffs[:, None]).sum(1) for one in (ours, theirs)))
    central = np.array([one or (math.nan, math.nan) for one in counter.centralities(stack, cutoffs)])
    return Measured(log_p, effect, is_central, cutoffs, *shares, *central.T)


def _cutoff(ours: Array, theirs: Array, is_enriched: bool) -> float:
    """Give the cut-off on best scores that tells the two sets apart best.

    A motif with no sign of enrichment has no such cut-off, and one chosen by chance would make up a fold. It gets the
    one that about a tenth of all sequences reach.
    """
    scores, sizes = np.concatenate([ours, theirs]), np.array([[len(ours)], [len(theirs)]])
    kept = np.flatnonzero(scores >= _LEAST_BITS + MARGIN)

    def nats(*hits: Array) -> Array:
        seen = np.array(hits, np.float32)
        due = seen.sum(0) * sizes / len(scores)
        ratios = sum(a * np.log((a + 1e-9) / (b + 1e-9)) for a, b in ((seen, due), (sizes - seen, sizes - due)))
        return np.where((seen[0] > due[0]) & (seen[1] <= _MOST_CONTROL * len(theirs)), np.sum(ratios, 0), 0.0)

    if is_enriched and (cutoff := best_cutoff(scores[kept], kept < len(ours), nats)) < math.inf:
        return cutoff
    return max(float(np.partition(scores, tenth := len(scores) * 9 // 10)[tenth]) - MARGIN, _LEAST_BITS)


class _Searcher:
    """The significant motifs of a library as proposals. A finding is a motif's number."""

    def __init__(self, known: Sequence[Probabilities], proposals: list[Proposal]) -> None:
        self._known, self._batches, self._accepted = known, iter([proposals]), list[Proposal]()

    def propose(self, state: State, waiting: Sequence[Proposal], *, needed: bool) -> Iterator[list[Proposal]]:
        return self._batches

    def renew(self, state: State, proposal: Proposal) -> Proposal | Verdict[int]:
        for earlier in self._accepted[proposal.masks :]:
            if is_form_of(state, proposal.fit.matrix, earlier.fit.matrix):
                return Verdict(proposal, EXPLAINED, earlier.number)
        log_p = max(float(_tested(state, [self._known[proposal.number]])[0][0]), proposal.log_p or 0.0)
        return proposal._replace(masks=len(state.masks), score=-log_p, log_p=log_p)

    def test(self, state: State, proposal: Proposal) -> Proposal:
        return proposal

    def accept(self, state: State, proposal: Proposal) -> Verdict[int]:
        self._accepted.append(proposal)
        return Verdict(proposal, REPORTED, proposal.number, mask_of(state, proposal.fit))


def explainers(state: State, known: Sequence[Probabilities], found: Measured, limit: float) -> dict[int, int]:
    """Give, for each motif with a log p-value within `limit`, the one that explains it: itself, if it is independent.

    A motif is independent if it stays within the limit when the stronger independent ones are masked.
    """
    proposals, sites = [], state.settings.library_share * state.pool.inputs
    for k in np.flatnonzero(found.log_p <= limit).tolist():
        soft, log_p = _softened(state, known[k]), float(found.log_p[k])
        fit = Fit(to_counts(soft, sites), soft, False, sites, 0.0)
        proposals.append(Proposal(fit, "library", 0, -log_p, log_p, log_p=log_p, number=k))
    verdicts = search(state, _Searcher(known, proposals), limit, 0)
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
        likeness = [similarity(one.fit.matrix, other.fit.matrix, state.strands) for other in stronger]
        result[one.number] = stronger[int((covered[: len(stronger)] + likeness).argmax())].number
    return result
