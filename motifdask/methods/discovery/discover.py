"""Discovery in one dataset: motif after motif, each fitted and scored at every width."""

import functools
import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.limits import MAX_MOTIFS
from motifdask.core.matrices import single_precision
from motifdask.core.options.base import SearchOptions
from motifdask.core.sequences import Data, Sequences
from motifdask.core.wording import counted, first_few
from motifdask.methods import repeats
from motifdask.methods.compare.containment import containment_distances
from motifdask.methods.compare.likeness import SAME_MOTIF, similarity_within
from motifdask.methods.discovery import search
from motifdask.methods.discovery.candidates import Candidate, called, cover_of, fit_candidates, net_evidences
from motifdask.methods.discovery.leads import IN_PROCESS, Lead, Leads, Spread
from motifdask.methods.discovery.prepared import Prepared
from motifdask.methods.discovery.sharpening import SHARPENED_FROM, sharpened
from motifdask.methods.scanning.cutoffs import site_odds
from motifdask.methods.significance.pool import Cover

_SITES_TO_FIT = 400
"""Sites in the sample on which every width is fitted: the matrix's precision against time."""
_BEYOND_DOUBT = -15.0
"""A lead's log p-value that stands for its motif if the width stays: the last digit of a tiny p against time."""
_MOST_FAILURES = 3
"""Significant leads that may come to nothing at their best width before the search ends: late motifs against time."""


class Finding(NamedTuple):
    """One motif of a dataset."""

    candidates: list[Candidate]  # in order of width
    net_evidences: Array  # of the candidates
    containment: Array  # (candidates, candidates), above the diagonal
    log_p: float
    repeat: str | None
    conserved: int  # bases, if the sites are alike beyond the widest motif; else 0

    @property
    def best(self) -> Candidate:
        """The candidate with the most net evidence."""
        return self.candidates[int(self.net_evidences.argmax())]

    def log10_p(self, candidate: Candidate) -> float:
        """Give the p-value of the motif at one width, which is no better than that matrix alone would have."""
        return max(self.log_p, candidate.figures.nominal) / math.log(10)


class Discovery(NamedTuple):
    """All that came of one dataset."""

    findings: list[Finding]  # best first
    frequencies: Array  # of A, C, G and T in the background
    counted: Sequences  # the input without its copies and primers
    test: str
    notes: list[str]


def discover(
    data: Data, options: SearchOptions, spread: Spread = IN_PROCESS, progress: Callable[[float], None] = lambda _: None
) -> Discovery:
    """Find the significant motifs of `data`, or as many as the options ask for, but at least one."""
    prepared = Prepared(data, options)
    return follow(prepared, Leads(prepared, spread), spread, progress)


def follow(
    prepared: Prepared, leads: Leads, spread: Spread = IN_PROCESS, progress: Callable[[float], None] = lambda _: None
) -> Discovery:
    """Make a motif of one lead after another.

    The sites hidden after each motif are those of its best candidate, whatever selector is reported, so that deciding
    again later equals a new run.
    """
    options = prepared.options
    limit, wanted = math.log(options.alpha), options.motifs or MAX_MOTIFS
    findings, in_repeats = list[Finding](), np.zeros(len(prepared.sequences), bool)
    independent, failures = prepared.sequences, 0
    for _ in range(2 * MAX_MOTIFS):
        plain = [one for one in findings if one.repeat != repeats.LONG_REPEAT]
        if len(plain) >= wanted or (lead := leads.next(needed=not plain or bool(options.motifs))) is None:
            break
        if findings and (lead.log_p or 0.0) > limit and len(findings) >= (options.motifs or 0):
            break
        progress(_share(len(findings) + 0.5, options.motifs))
        sample = prepared.fitter(lead.level).sequences
        extent = prepared.extent(lead.sites, lead.fit.width, lead.level)
        carriers = prepared.levels.members(lead.level)[sample.owners(lead.sites.starts)]
        is_repeat = extent.is_repeat(lead.fit.width, options.max_width, len(carriers) / len(sample))
        if is_repeat and in_repeats[carriers].mean() > 0.5:
            cover = cover_of(prepared, lead.fit, lead.level)._replace(left=extent.left, right=extent.right)
        else:
            finding, cover = _finding(prepared, lead, spread, is_repeat=is_repeat, is_first=not plain)
            is_repeat = finding.repeat == repeats.LONG_REPEAT
            leads.accept(lead, finding.candidates, finding.best)
            fails = finding.log10_p(finding.best) > math.log10(options.alpha) and not options.motifs
            failures += fails
            if not (fails and findings):
                findings.append(finding)
                plain += [finding] if not is_repeat else []
            if len(plain) >= wanted or failures > _MOST_FAILURES or (fails and (lead.log_p or 0.0) > limit):
                break
        in_repeats[carriers] |= is_repeat
        prepared.hide(cover)
        progress(_share(len(findings), options.motifs))
    if not options.motifs and any(passed := [one.log10_p(one.best) <= math.log10(options.alpha) for one in findings]):
        findings = list(itertools.compress(findings, passed))
    findings[1:] = sorted(findings[1:], key=lambda one: one.log10_p(one.best))
    findings.sort(
        key=lambda one: (one.log10_p(one.best) > math.log10(options.alpha), one.repeat == repeats.LONG_REPEAT)
    )
    test = prepared.judge.name if prepared.has_control else "evidence"
    notes = prepared.judge.notes() + _notes(findings[:wanted], leads)
    return Discovery(findings[:wanted], prepared.frequencies, independent, test, notes)


def _share(found: float, wanted: int | None) -> float:
    """Guess how much of the work is done. Unless a number is `wanted`, how many motifs are left is not known."""
    return min(found / wanted, 1.0) if wanted else 1 - 0.85**found


def _finding(
    prepared: Prepared, lead: Lead, spread: Spread, *, is_repeat: bool, is_first: bool
) -> tuple[Finding, Cover]:
    """Fit a lead at every width. Also gives what to hide of it."""
    widths, levels, options = prepared.widths, prepared.levels, prepared.options
    level = levels.holding(lead.fit.sites / levels.share(lead.level), _SITES_TO_FIT * (4 if is_first else 1))
    fitter = prepared.fitter(level)
    origin = search.oriented(fitter, lead.fit if level == lead.level else prepared.moved(lead.fit, lead.level, fitter))
    dealt = [widths[first :: spread.workers] for first in range(min(spread.workers, len(widths)))]
    parts = spread.map(functools.partial(fit_candidates, prepared, origin, level), dealt)
    candidates = sorted((one for part in parts for one in part), key=lambda one: one.fit.width)
    net = net_evidences(candidates, origin, has_control=prepared.has_control)
    containment = containment_distances([one.fit.matrix for one in candidates], options.strand_count)
    best = candidates[chosen := int(net.argmax())]
    fit = best.fit._replace(sites=best.fit.sites * levels.share(level))
    sites, cover = fitter.sites(fit), cover_of(prepared, fit, level)
    log_p = (lead.log_p or 0.0) if similarity_within(lead.fit.matrix, fit.matrix) > SAME_MOTIF else 0.0
    if log_p > _BEYOND_DOUBT or fit.width != lead.fit.width or prepared.has_many:
        log_p = min(log_p, prepared.log_p(fit, level))
    extent = prepared.extent(sites, fit.width, level)
    is_repeat |= extent.is_repeat(fit.width, options.max_width, len(sites.starts) / len(fitter.sequences))
    conserved = (
        sum(extent) + fit.width if any(extent) and (is_repeat or sum(extent) + fit.width > options.max_width) else 0
    )
    repeat = repeats.LONG_REPEAT if is_repeat else None
    if repeats.repeat_unit(fitter.sequences, sites, fit.matrix):
        repeat, conserved, log_p = repeats.MICROSATELLITE, 0, log_p if prepared.has_control else 0.0
    if conserved:
        cover = cover._replace(left=extent.left, right=extent.right)
    if is_first and not is_repeat and len(prepared.sequences) >= SHARPENED_FROM:
        matrix = single_precision(sharpened(fit, prepared.judge.pool))
        found, cutoffs, figures = called(prepared, fit._replace(matrix=matrix), sites, level)
        candidates[chosen] = best._replace(
            fit=best.fit._replace(matrix=matrix), sites=found, cutoffs=cutoffs, figures=figures
        )
    else:  # The widths were compared in a narrowed pool.
        odds = site_odds(fit.matrix, prepared.frequencies)
        candidates[chosen] = best._replace(figures=prepared.judge.figures(odds, best.cutoffs.best))
    return Finding(candidates, net, containment, log_p, repeat, conserved), cover


def _notes(findings: list[Finding], leads: Leads) -> list[str]:
    notes = []
    if hidden := [f"({unit})n at {counted(sites, 'site')}" for unit, sites in leads.microsatellites.items()]:
        notes.append(
            f"microsatellites were hidden, since only a control can test them (--control): {first_few(hidden, 3)}"
        )
    for rank, one in enumerate(findings, 1):
        if one.conserved:
            what = "a piece of a long repeat, reported once" if one.repeat else "cut short"
            notes.append(
                f"motif {rank} is {what}: its sites are alike over about {one.conserved} bases "
                "(--max-width sets the limit)"
            )
    return notes
