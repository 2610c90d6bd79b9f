"""One dataset's vote, motif after motif."""

import dataclasses
import math
from collections.abc import Sequence

import numpy as np

from motifdask.core import matrices
from motifdask.core.arrays import Array
from motifdask.methods.discovery import Search
from motifdask.methods.finders.base import Problem, Proposal, bases_of
from motifdask.methods.voter import published, weighted
from motifdask.methods.voter.align import Aligner
from motifdask.methods.voter.ballots import Ballot, Result, Verdict, overlaps
from motifdask.methods.voter.models import Model, refit, start_from

_MOST_MOTIFS = 5


def elect(problem: Problem, ballots: Sequence[Ballot], aligner: Aligner | None = None) -> Result:
    """Combine the finders' motifs. After each motif its sites are hidden, and its cluster votes no more."""
    options, result, left = problem.options, Result([], {}), dict(enumerate(ballots))
    whole = Problem(problem.data, options, whole=True) if problem.origins is not None else problem
    searches = Searches(problem.search, whole.search, problem.origins)
    while left and searches.sample.widths and len(result.verdicts) < (options.motifs or _MOST_MOTIFS):
        if options.method == "published":
            verdict = _as_published(problem, searches, left, aligner)
        else:
            verdict, evidence = _by_evidence(searches, left)
            result.evidence.update(evidence | result.evidence)
        goes_on = options.motifs or 10**verdict.log10_p <= options.alpha
        if goes_on or not result.verdicts:
            result.verdicts.append(verdict)
        if not goes_on:
            break
        spent = {*verdict.members, *_backers(verdict.motif, left)}
        left, searches = {k: one for k, one in left.items() if k not in spent}, searches.without(verdict.motif)
    return result


@dataclasses.dataclass
class Searches:
    """The sample that the finders saw and the whole dataset, which are the same if it is small."""

    sample: Search
    whole: Search
    origins: Array | None

    def in_sample(self, motif: Proposal) -> Proposal:
        """Give a motif with those of its sites that lie in the sample, as places there."""
        if self.origins is None:
            return motif
        inside = overlaps(self.origins, motif.starts, motif.stops) == motif.stops - motif.starts
        starts = np.searchsorted(self.origins, motif.starts[inside])
        stops = starts + (motif.stops - motif.starts)[inside]
        return motif._replace(starts=starts, stops=stops, reverse=motif.reverse[inside])

    def without(self, motif: Proposal) -> "Searches":
        """Hide the sites of a motif."""

        def hide(search: Search, one: Proposal) -> Search:
            return dataclasses.replace(search, hidden=[*search.hidden, (bases_of(one.starts, one.stops), 1)])

        whole = hide(self.whole, motif)
        return Searches(
            whole if self.origins is None else hide(self.sample, self.in_sample(motif)), whole, self.origins
        )


def _by_evidence(searches: Searches, left: dict[int, Ballot]) -> tuple[Verdict, dict[int, float]]:
    sample = searches.sample
    ballots = [ballot._replace(proposal=searches.in_sample(ballot.proposal)) for ballot in left.values()]
    models, evidence = refit(sample, [ballot.proposal for ballot in ballots])
    weights, centre = weighted.weigh(sample.sequences, models, ballots)
    if searches.origins is None:
        fit, sites = weighted.average(sample, models, weights, models[centre])
        best = max(models[k].fit.evidence for k in np.flatnonzero(weights))
    else:
        fit, sites = _on_everything(searches, models[centre])
        best = fit.evidence
    matrix = matrices.to_probabilities(fit.matrix)
    motif = Proposal(matrix, sites.starts, sites.starts + fit.width, sites.reverse, fit.evidence)
    verdict = Verdict(motif, _backers(motif, left), _log10_p(best, sample), fit.palindrome, *sites[2:])
    return verdict, dict(zip(left, evidence, strict=True))


def _on_everything(searches: Searches, model: Model) -> Model:
    whole = searches.whole
    scale = len(whole.sequences) / len(searches.sample.sequences)
    (fit,) = whole.fitter.improve([model.fit._replace(sites=model.fit.sites * scale)], 8)
    return Model(fit, whole.caller.sites(fit))


def _as_published(problem: Problem, searches: Searches, left: dict[int, Ballot], aligner: Aligner | None) -> Verdict:
    motif, members = published.vote_once(problem, list(left.values()), aligner)
    whole = searches.whole
    start = start_from(motif.matrix, len(motif.starts), whole)
    (fit,) = whole.fitter.improve([start], 1)
    if searches.origins is not None:  # Where no finder looked, the matrix stands in for their votes.
        starts, reverse, *_ = whole.caller.sites(fit)
        seen = np.union1d(searches.origins, bases_of(motif.starts, motif.stops))
        new = overlaps(seen, starts, starts + fit.width) == 0
        joined = [
            np.r_[old, more[new]] for old, more in zip(motif[1:4], (starts, starts + fit.width, reverse), strict=True)
        ]
        motif = Proposal(motif.matrix, *(column[np.argsort(joined[0])] for column in joined))
    numbers = list(left)
    return Verdict(motif._replace(score=fit.evidence), [numbers[k] for k in members], _log10_p(fit.evidence, whole))


def _backers(motif: Proposal, ballots: dict[int, Ballot]) -> list[int]:
    """Give the ballots that have most of their bases in the motif's sites, or cover most of these."""
    bases = bases_of(motif.starts, motif.stops)
    shares = {
        k: overlaps(bases, one.starts, one.stops).sum() / max(min((one.stops - one.starts).sum(), len(bases)), 1)
        for k, (_, _, one) in ballots.items()
    }
    return [k for k, share in shares.items() if share >= min(max(shares.values()), 0.5)]


def _log10_p(evidence: float, search: Search) -> float:
    """Bound the p-value: without a motif, the Bayes factor of each width has expectation one."""
    return min(math.log(len(search.widths)) - evidence, 0.0) / math.log(10)
