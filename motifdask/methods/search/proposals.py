"""A model that may become a motif: its place in the one ranking, and its p-value."""

import math
from typing import NamedTuple

from motifdask.core.matrices import Probabilities
from motifdask.core.sites import Sites
from motifdask.methods.align import read_sites
from motifdask.methods.cleaning.repeats import in_repeats, repeat_unit
from motifdask.methods.compare.likeness import either_within
from motifdask.methods.fitting import explore
from motifdask.methods.fitting.em import Fit, Fitter
from motifdask.methods.positions.preference import placing
from motifdask.methods.search.state import State
from motifdask.methods.search.words import Words

_GIVEN = 0.8
"""A refined motif's share of the error rate that goes to the matrix which it started from."""


class Proposal(NamedTuple):
    """A model, rated in one state."""

    fit: Fit  # its sites and evidence are those of all the sequences
    proposer: str
    masks: int  # how many that state had
    score: float  # nats: the search takes up the highest first
    nominal: float | None  # the regression's log p-value, as if there had been no search
    words: Words | None = None  # from which it was, or could have been, found
    log_p: float | None = None  # once it is tested
    unit: str | None = None  # of the microsatellite that it is, if nothing can test that
    number: int = 0  # among its proposer's own
    sign: int = 0  # with numbers: 1 if it raises them, and -1 if it lowers them


def rated(state: State, fit: Fit, proposer: str, words: Words | None = None) -> Proposal:
    """Score a model by the lesser of its evidence and its enrichment, and by where its sites stand.

    A positive score counts only as far as its sites lie outside old repeats.
    """
    fitter, share = state.fitter_for(fit)
    sites = fitter.sites(fit.scaled(share))
    placed, freed = _further_evidence(state, fitter, sites, fit.width, share)
    evidence = fit.evidence + placed + state.trust * freed
    score = explore.plausibility(fit._replace(evidence=evidence), len(state.sequences), state.settings)
    if evidence + state.settings.faint_nats * fit.sites < state.settings.hopeless_evidence and not state.has_control:
        return Proposal(fit, proposer, len(state.masks), score, None, log_p=0.0)
    nominal = state.pool.log_p(fit.matrix, fit.sites)
    if (score := min(score, placed - _against_shuffles(state, fit, nominal))) > 0:
        score *= 1 - in_repeats(fitter.sequences.codes, sites, fit.width)
    return Proposal(fit, proposer, len(state.masks), score, nominal, words, sign=state.sign)


def _against_shuffles(state: State, fit: Fit, nominal: float) -> float:
    """Charge a `nominal` log p-value for the fit. A fault of the background adds evidence with each site."""
    (least, most), half = state.settings.shuffle_correction, state.settings.half_corrected_sites
    return nominal + least + (most - least) * fit.sites / (fit.sites + half)


def tested(state: State, proposal: Proposal) -> Proposal:
    """Give a proposal its p-value. With a control that is the regression's; without, it needs the evidence too."""
    fit, settings, nominal = proposal.fit, state.settings, proposal.nominal or 0.0
    if state.has_control:
        words = state.correction.words_of(fit.matrix, fit.sites, proposal.words)
        return proposal._replace(log_p=state.correction.log_p(fit.matrix, words, nominal), words=words)
    fitter, share = state.fitter_for(fit)
    enriched = _against_shuffles(state, fit, nominal)
    if len((sites := fitter.sites(fit.scaled(share))).starts) and (
        unit := repeat_unit(fitter.sequences, sites, fit.matrix)
    ):
        return proposal._replace(log_p=min(enriched, 0.0), unit=unit)
    fitter = state.subsamples.fitter()
    steps, negligible = 2 if fit.sites >= explore.PLENTY else 6, explore.negligible_for(fitter, fit)
    (full,) = fitter.improve([fit], steps, negligible=negligible)
    placed, freed = _further_evidence(state, fitter, fitter.sites(full), fit.width, 1.0)
    evidence = full.evidence + freed - math.log(len(state.widths)) + settings.evidence_slack
    evidence -= settings.second_opinion * (1 - state.trust) * max(full.evidence - fit.evidence, 0.0)
    return proposal._replace(log_p=min(max(-evidence, enriched) - placed, 0.0))


def log_p_after_search(state: State, matrix: Probabilities, given: Probabilities | None = None) -> float:
    """Give the regression's log p-value of a matrix that was found in this dataset, or refined from a `given` one."""
    sites, pool = state.settings.library_share * state.pool.inputs, state.pool
    nominal = pool.log_p(matrix, sites)
    log_p = state.correction.log_p(matrix, state.correction.words_of(matrix, sites), nominal)
    if given is not None:
        log_p -= math.log1p(-_GIVEN)
        if either_within(given, matrix, state.strands) >= state.settings.same_motif:
            log_p = min(log_p, pool.log_p(given, sites) - math.log(_GIVEN))
    return min(max(log_p, nominal), 0.0)


def _further_evidence(state: State, fitter: Fitter, sites: Sites, width: int, share: float) -> tuple[float, float]:
    """Give the nats for where a model's sites stand, and those that the background gains by not explaining them.

    `fitter` has this `share` of the sequences.
    """
    sequences = fitter.sequences
    placed = placing(sequences, sites, width, fitter.text.room) / share
    if state.foreground.control is not None:
        return placed, 0.0
    words = read_sites(sequences.codes, sites.starts - 1, sites.reverse, width + 2)
    return placed, state.subsamples.background.gain_without(words, sites.probabilities / share)
