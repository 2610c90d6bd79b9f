"""One dataset's vote, motif after motif."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from motifdask.core.arrays import Array
from motifdask.methods.align import Aligner
from motifdask.methods.compare.likeness import SAME_MOTIF, either_within
from motifdask.methods.discovery.discover import Discovery, follow
from motifdask.methods.finders.base import Problem
from motifdask.methods.voter.ballots import Ballot
from motifdask.methods.voter.guide import Guide
from motifdask.methods.voter.poll import Outcome
from motifdask.methods.voter.published import Published
from motifdask.methods.voter.weighted import Weighted

_EVEN, _SLOPE = -1.5, 0.35
"""The evidence, in nats, at which a motif is as likely real as not, and the log-odds that each further nat adds.

Fitted to the share of true sites in natural, promoters, planted-076 and ecoli.
"""
_SLACK = 3.0
"""Nats by which a p-value overstates the evidence; and the most evidence that counts beyond what it shows."""


class Verdict(NamedTuple):
    """One motif of the vote, tested."""

    outcome: Outcome
    log10_p: float
    repeat: str | None
    probabilities: Array  # of each site, allowing for the doubt that the motif is real


class Result(NamedTuple):
    """All that came of a vote."""

    verdicts: list[Verdict]
    voted: set[int]  # the ballots that were submitted
    evidence: dict[int, float]  # of each ballot, after a short EM
    discovery: Discovery


def elect(
    problem: Problem, ballots: Sequence[Ballot], aligner: Aligner | None = None, guide: Guide | None = None
) -> Result:
    """Combine the finders' motifs. After each motif its sites are hidden, and its cluster votes no more."""
    options = problem.options
    poll = (
        Published(problem, ballots, guide, aligner)
        if options.method == "published"
        else Weighted(problem, ballots, guide)
    )
    discovery, verdicts = follow(poll.search, poll), []
    for finding in discovery.findings:
        best, lead, outcome = next(one for one in poll.outcomes if one[0] is finding.best)
        same = either_within(outcome.motif.matrix, best.fit.matrix, options.strand_count) > SAME_MOTIF
        log_p = max(finding.log_p, outcome.figures.nominal, -math.inf if same else lead.log_p or 0.0)
        real = _chance_to_be_real(log_p, None if problem.data.control else max(best.fit.evidence, lead.fit.evidence))
        verdicts.append(Verdict(outcome, log_p / math.log(10), finding.repeat, real * outcome.probabilities))
    while len(verdicts) > 1 and not options.motifs and 10 ** verdicts[-1].log10_p > options.alpha:
        verdicts.pop()
    return Result(verdicts, poll.voted, poll.evidence, discovery)


def _chance_to_be_real(log_p: float, evidence: float | None) -> float:
    """Go by the `evidence` as far as the p-value bears it out. With a control there is only the p-value."""
    nats = -log_p - _SLACK if evidence is None else min(evidence, _SLACK - log_p)
    return 0.5 + 0.5 * math.tanh(_SLOPE * (nats - _EVEN) / 2)
