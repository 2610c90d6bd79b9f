"""One dataset's vote, motif after motif."""

import dataclasses
import math
from collections.abc import Sequence

import numpy as np

from motifdask.core import matrices
from motifdask.core.arrays import Array
from motifdask.core.limits import MAX_MOTIFS
from motifdask.methods.align import Aligner
from motifdask.methods.compare.likeness import SAME_MOTIF, similarity
from motifdask.methods.discovery.candidates import cover_of
from motifdask.methods.discovery.search import distinct, oriented
from motifdask.methods.discovery.sharpening import SHARPENED_FROM, sharpened
from motifdask.methods.finders.base import Problem, Proposal, bases_of
from motifdask.methods.finders.search import Search
from motifdask.methods.fitting.em import Fit
from motifdask.methods.fitting.frames import reshape
from motifdask.methods.voter import published, weighted
from motifdask.methods.voter.ballots import Ballot, Result, Verdict, overlaps
from motifdask.methods.voter.models import as_models, refit, start_from


def elect(problem: Problem, ballots: Sequence[Ballot], aligner: Aligner | None = None) -> Result:
    """Combine the finders' motifs. After each motif its sites are hidden, and its cluster votes no more."""
    options, result, left = problem.options, Result([], {}), dict(enumerate(ballots))
    searches = Searches(problem.search, problem.whole_search, problem.origins)
    while left and searches.sample.widths and len(result.verdicts) < (options.motifs or MAX_MOTIFS):
        published_one = options.method == "published"
        verdict = (
            _as_published(problem, searches, left, aligner) if published_one else _by_evidence(searches, left, result)
        )
        if verdict is None:
            break
        goes_on = options.motifs or 10**verdict.log10_p <= options.alpha
        if goes_on or not result.verdicts:
            result.verdicts.append(verdict)
        if not goes_on:
            break
        spent = {*verdict.members, *_backers(verdict.motif, left)}
        left = {k: one for k, one in left.items() if k not in spent}
        searches.hide(verdict.motif)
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

    def hide(self, motif: Proposal) -> None:
        """Hide the sites of a motif."""
        (fit,) = self.whole.fitter().improve([start_from(motif.matrix, len(motif.starts), self.whole)], 1)
        cover = cover_of(self.whole, fit, 0)
        for search in {self.sample, self.whole}:
            search.hide(cover)


def _by_evidence(searches: Searches, left: dict[int, Ballot], so_far: Result) -> Verdict | None:
    """Give the next motif, unless all that is left resembles the earlier ones. Adds to `so_far.evidence`."""
    sample, whole = searches.sample, searches.whole
    ballots = [ballot._replace(proposal=searches.in_sample(ballot.proposal)) for ballot in left.values()]
    first, moved = refit(sample, [ballot.proposal for ballot in ballots])
    for number, fit in zip(left, first, strict=True):
        so_far.evidence.setdefault(number, fit.evidence)
    earlier = [verdict.motif.matrix for verdict in so_far.verdicts]
    fits = [fit for fit in (*moved, *first) if all(similarity(fit.matrix, matrix) < SAME_MOTIF for matrix in earlier)]
    if fits and (
        whole.has_control or whole.has_many
    ):  # The control says which motif wins, and the vote which form of it.
        winner = max(
            distinct(fits, 6), key=lambda fit: min(fit.evidence, whole.judge.nats(fit.matrix)) + 0.01 * fit.evidence
        )
        winner = _moved(winner, 1.0, sample)
        fits = [reshape(sample.fitter(), winner, sample.widths[0], sample.widths[-1])] + [
            fit for fit in fits if similarity(fit.matrix, winner.matrix) > SAME_MOTIF
        ]
    if not (models := as_models(sample, fits)):
        return None
    weights, centre = weighted.weigh(sample.caller.sequences, models, ballots)
    fit, sites = weighted.average(sample, models, weights, models[centre])
    if whole is not sample:
        fit = _moved(fit, len(whole.sequences) / len(sample.sequences), whole)
        if len(whole.sequences) >= SHARPENED_FROM and not whole.covers:
            fit = fit._replace(matrix=matrices.single_precision(sharpened(fit, whole.judge.pool)))
        sites = whole.caller.sites(fit)
    log10_p = whole.log_p(fit) / math.log(10)
    if (turned := oriented(whole.caller, fit)) is not fit:
        fit, sites = turned, sites._replace(reverse=~sites.reverse)
    motif = Proposal(
        matrices.normalised(fit.matrix), sites.starts, sites.starts + fit.width, sites.reverse, fit.evidence
    )
    return Verdict(motif, _backers(motif, left), log10_p, fit.palindrome, fit.period, sites.scores, sites.probabilities)


def _moved(fit: Fit, scale: float, target: Search) -> Fit:
    """Fit a model to other sequences, of which there are `scale` times as many."""
    return target.fitter().improve([fit._replace(sites=min(fit.sites * scale, len(target.sequences)))], 8)[0]


def _as_published(problem: Problem, searches: Searches, left: dict[int, Ballot], aligner: Aligner | None) -> Verdict:
    motif, members = published.vote_once(problem, list(left.values()), aligner)
    whole = searches.whole
    start = start_from(motif.matrix, len(motif.starts), whole)
    (fit,) = whole.fitter().improve([start], 1)
    if searches.origins is not None:  # Where no finder looked, the matrix stands in for their votes.
        starts, reverse, *_ = whole.caller.sites(fit)
        seen = np.union1d(searches.origins, bases_of(motif.starts, motif.stops))
        new = overlaps(seen, starts, starts + fit.width) == 0
        joined = [
            np.r_[old, more[new]] for old, more in zip(motif[1:4], (starts, starts + fit.width, reverse), strict=True)
        ]
        motif = Proposal(motif.matrix, *(column[np.argsort(joined[0])] for column in joined))
    numbers = list(left)
    log10_p = whole.log_p(fit) / math.log(10)
    return Verdict(motif._replace(score=fit.evidence), [numbers[k] for k in members], log10_p)


def _backers(motif: Proposal, ballots: dict[int, Ballot]) -> list[int]:
    """Give the ballots that have most of their bases in the motif's sites, or cover most of these."""
    bases = bases_of(motif.starts, motif.stops)
    shares = {
        k: overlaps(bases, one.starts, one.stops).sum() / max(min((one.stops - one.starts).sum(), len(bases)), 1)
        for k, (_, _, one) in ballots.items()
    }
    return [k for k, share in shares.items() if share >= min(max(shares.values()), 0.5)]
