"""Discovery in one dataset: the search, with each accepted proposal fitted and scored at every width."""

import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from motifdask.core.matrices import Probabilities
from motifdask.core.wording import counted, first_few
from motifdask.methods.cleaning.repeats import LONG_REPEAT, MICROSATELLITE
from motifdask.methods.fitting.frames import reshape
from motifdask.methods.scoring.sites import site_odds
from motifdask.methods.search.findings import Finding, Widths, at_every_width, is_form_of, labelled, mask_of, oriented
from motifdask.methods.search.loop import EXPLAINED, REPORTED, Searcher, Verdict, search
from motifdask.methods.search.proposals import Proposal, rated, tested
from motifdask.methods.search.proposers import Proposer, refitted
from motifdask.methods.search.splitting import split
from motifdask.methods.search.state import State

_MOST_SPLITS = 3
BEYOND = "beyond --motifs"


class Discovery(NamedTuple):
    """All that came of one dataset."""

    findings: list[Finding]  # in order of p-value
    verdicts: list[Verdict[Finding]]  # on every proposal
    test: str
    notes: list[str]


class Discoverer:
    """The searcher of `discover`."""

    def __init__(self, details: Callable[[Finding, Widths], Any] = lambda *_: None) -> None:
        """`details` makes those of each motif that may be reported."""
        self.proposers, self._details = defaultdict[int, Proposer](Proposer), details
        self._findings: list[Finding] = []
        self._repeats: list[tuple[Finding, set[int]]] = []  # each with the sequences that hold it

    def propose(self, state: State, waiting: Sequence[Proposal], *, needed: bool) -> Iterator[list[Proposal]]:
        """Give windows and words."""
        sides = [self.proposers[side.sign].propose(side, waiting, needed=needed) for side in state.sides]
        return ([one for batch in batches for one in batch or ()] for batches in itertools.zip_longest(*sides))

    def renew(self, state: State, proposal: Proposal) -> Proposal | Verdict[Finding]:
        """Fit a proposal to what is left, unless it has become a motif in another form."""
        state = state.toward(proposal.sign)
        if (earlier := self.earlier_form(state, proposal.fit.matrix)) or proposal.fit.width not in state.widths:
            return Verdict(proposal, EXPLAINED, earlier)
        return rated(state, refitted(state, proposal.fit, 2), proposal.proposer, proposal.words)

    def test(self, state: State, proposal: Proposal) -> Proposal:
        """Give a proposal its p-value."""
        return tested(state.toward(proposal.sign), proposal)

    def accept(self, state: State, proposal: Proposal, *, may_split: bool = True) -> Verdict[Finding]:
        """Fit every width, and part two like motifs. A form of an earlier motif is only masked."""
        state = state.toward(proposal.sign)
        if proposal.unit:
            return Verdict(proposal, MICROSATELLITE, mask=mask_of(state, proposal.fit))
        if earlier := self.earlier_form(state, proposal.fit.matrix):
            return Verdict(proposal, EXPLAINED, earlier, mask_of(state, proposal.fit))
        (finding, widths), offspring = at_every_width(state, proposal), list[Proposal]()
        finding = labelled(state, finding)
        # With numbers, a like motif shows in the residuals.
        may_split &= (proposal.log_p or 0.0) <= math.log(state.options.alpha) and not state.has_values
        while may_split and len(offspring) < _MOST_SPLITS and (parts := self._parted(widths.state, finding)):
            widths, proposal, finding, other = parts
            offspring.append(other._replace(masks=len(state.masks), log_p=None))
        best = finding.best
        mask = mask_of(state, best.fit, best.calling.cutoffs.best, [one.fit for one in offspring])
        mask = mask._replace(scores=finding.scores)
        if finding.repeat == LONG_REPEAT:
            mask = mask._replace(left=finding.extent.left, right=finding.extent.right)
        if finding.repeat == MICROSATELLITE and not state.has_control:
            return Verdict(proposal._replace(unit=finding.unit), MICROSATELLITE, mask=mask)
        if earlier := self.earlier_form(state, best.fit.matrix) or self._same_repeat(state, finding):
            return Verdict(proposal, EXPLAINED, earlier, mask)
        return Verdict(proposal, REPORTED, self.reported(finding, widths), mask, offspring)

    def reported(self, finding: Finding, widths: Widths) -> Finding:
        """Take a motif as one of the dataset's. It gets no details if as many as were asked for come before it."""
        finding, most = oriented(widths.state.shared.counter, finding), widths.state.options.motifs or math.inf
        if sum(one.log_p <= finding.log_p for one in self._findings) < most:
            finding = finding._replace(details=self._details(finding, widths))
        self._findings.append(finding)
        return finding

    def _parted(self, state: State, finding: Finding) -> tuple[Widths, Proposal, Finding, Proposal] | None:
        """Split a motif whose sites are of two kinds, if each is significant with the other masked.

        Gives the commoner, with the rarer masked: its widths, and it as a proposal and as a motif. Then the rarer.
        """
        if finding.repeat or not (pair := split(state, finding.best.fit)):
            return None
        parts = []
        for one, other in (pair[::-1], pair):
            if not (alone := state.masked(mask_of(state, other, spared=[one]))).widths:
                return None
            fitter, share = alone.fitter_for(one)
            fit = reshape(fitter, one.scaled(share), alone.widths[0], alone.widths[-1], 2, 5).scaled(1 / share)
            parts.append(proposal := tested(alone, rated(alone, fit, "split")))
            if proposal.unit or (proposal.log_p or 0.0) > math.log(state.options.alpha):
                return None
        finding, widths = at_every_width(alone, proposal)
        if is_form_of(state, parts[0].fit.matrix, finding.best.fit.matrix):
            return None
        return widths, proposal, labelled(alone, finding), parts[0]

    def earlier_form(self, state: State, matrix: Probabilities) -> Finding | None:
        """Give the motif of which `matrix` is a form or a part, such as a half site."""
        return next((one for one in self._findings if is_form_of(state, matrix, one.best.fit.matrix)), None)

    def _same_repeat(self, state: State, finding: Finding) -> Finding | None:
        """Give the earlier long repeat that most carriers of this one hold. If there is none, note this one."""
        if finding.repeat != LONG_REPEAT:
            return None
        counter, best = state.shared.counter, finding.best
        hits = counter.input.above(site_odds(best.fit.matrix, counter.frequencies), best.calling.cutoffs.best)
        carriers = set(np.unique(hits.owners).tolist())
        for earlier, theirs in self._repeats:
            if 2 * len(carriers & theirs) > len(carriers):
                theirs |= carriers
                return earlier
        self._repeats.append((finding, carriers))
        return None


def discover(
    state: State, discoverer: Discoverer | None = None, searcher: Searcher[Finding] | None = None
) -> Discovery:
    """Find the significant motifs, or the first so many that the options ask for, but at least one.

    The sites masked after each motif are those of its best candidate, whatever selector is reported, so that deciding
    again later equals a new run. A `searcher` may stand in for the `discoverer`, which accepts its motifs.
    """
    options, notes, discoverer = state.options, state.notes(), discoverer or Discoverer()
    verdicts = search(state, searcher or discoverer, math.log(options.alpha), options.motifs or 1)
    findings = [one.finding for one in verdicts if one.fate == REPORTED and one.finding]
    if not findings and verdicts:  # Nothing but microsatellites.
        side = state.toward((first := verdicts[0].proposal).sign)
        only, widths = at_every_width(side, first._replace(log_p=0.0))
        findings = [discoverer.reported(labelled(side, only), widths)]
    findings = sorted(findings, key=lambda one: one.log_p)[: options.motifs]
    verdicts = [
        one._replace(fate=BEYOND) if one.fate == REPORTED and not any(one.finding is kept for kept in findings) else one
        for one in verdicts
    ]
    test = state.test if state.has_control else "evidence"
    return Discovery(findings, verdicts, test, notes + _notes(findings, verdicts, options.max_width))


def _notes(findings: list[Finding], verdicts: list[Verdict[Finding]], widest: int) -> list[str]:
    notes, units = [], {one.proposal.unit: one.proposal for one in verdicts[::-1] if one.fate == MICROSATELLITE}
    if hidden := [f"({unit})n at {counted(round(one.fit.sites), 'site')}" for unit, one in units.items() if unit]:
        advice = "since only a control can test them (--control shuffle will do)"
        notes.append(f"microsatellites were hidden, {advice}: {first_few(hidden[::-1], 3)}")
    for rank, one in enumerate(findings, 1):
        width = one.best.fit.width
        alike = f": its sites are alike over about {width + sum(one.extent)} bases" if any(one.extent) else ""
        if one.repeat == LONG_REPEAT:
            notes.append(
                f"motif {rank} is a long repeat, reported once and cut short{alike} (--max-width sets the limit)"
            )
        elif width + sum(one.extent) > widest or width == widest > one.fits[0].width:
            notes.append(f"motif {rank} reaches the limit of --max-width, and may be cut short{alike}")
    return notes
