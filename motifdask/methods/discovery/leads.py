"""The models that may become a dataset's next motif: where they come from, and which one is next.

Leads are kept from one motif to the next. More are sought only as long as none of the best is significant.
"""

import functools
import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from motifdask.core.matrices import Probabilities, normalised
from motifdask.core.sites import Sites
from motifdask.methods import repeats
from motifdask.methods.compare.likeness import SAME_MOTIF, similarity, similarity_within
from motifdask.methods.discovery import search
from motifdask.methods.discovery.candidates import Candidate, cover_of
from motifdask.methods.discovery.prepared import Prepared
from motifdask.methods.fitting.em import Fit

_FIRST_WORDS, _MORE_WORDS, _LISTED = 3, 8, 300
"""Words that are grown before the best lead is tested, words more before the search ends, and words to choose them
from. Each trades faint motifs, and the right order of motifs, against time."""
_SIMPLE = 4
"""Without a control, one in so many words grown may have just two kinds of base. Real DNA has so many such words
that they would crowd out the rest; fewer miss motifs like SP1's."""
_SHUFFLED_FROM = 300
"""Sequences from which words are rated against shuffles too. That passes over words of a skewed few, and takes time."""
_WORDS_DOUBLE_AT = 20_000
"""Sequences at which twice as many words are grown before the search ends. More hold more motifs, and take longer."""
_FAINTEST_WORD = -3.0
"""The least surprise of a word that is grown: faint motifs against time."""
_RIVALS = 6
"""Models from `explore` that become leads: an enriched motif with little evidence, against time."""
_TESTED = 3
"""Leads that may fail the test before more are sought."""
_FEW_BASES = 12_000
"""Up to this size, trying every window as a seed is as quick as counting words, and finds fainter motifs."""
_CLEAR, _CLEAR_SEQUENCES = 15.0, 50
"""A first motif with this much merit, and a nat more for each of up to 50 sequences, is not looked for any harder:
time, against a better motif missed."""
_PART = 0.85
"""A model this like a stretch of an earlier motif is a part of it, such as a half site. Lower drops related factors."""
_MOST_SET_ASIDE = 12
"""Microsatellites and forms of earlier motifs that are hidden on the way to one motif, which bounds the time."""


class Spread(NamedTuple):
    """Like `map`, but giving a list, and free to use other processes."""

    map: Callable[[Callable[[Any], Any], Sequence[Any]], list[Any]]
    workers: int


IN_PROCESS = Spread(lambda function, items: list(map(function, items)), 1)


class Lead(NamedTuple):
    """A model, fitted and rated on one level."""

    fit: Fit
    level: int
    sites: Sites
    merit: float
    covers: int  # how many motifs were hidden at that time
    log_p: float | None = None


class Leads:
    """The leads of one dataset."""

    def __init__(self, prepared: Prepared, spread: Spread) -> None:
        """Start with none."""
        self._prepared, self._spread = prepared, spread
        self._leads: list[Lead] = []
        self._grown: Counter[bytes] = Counter()
        self.earlier: list[Probabilities] = []  # the motifs so far
        self.microsatellites: dict[str, int] = {}  # hidden for want of a control: sites by unit

    def next(self, *, needed: bool) -> Lead | None:
        """Give the best significant lead or, if there is none, the best. One is looked for harder if it is `needed`."""
        prepared, limit = self._prepared, math.log(self._prepared.options.alpha)
        budget = len(prepared.covers) + _MOST_SET_ASIDE
        while prepared.widths:
            covers = len(prepared.covers)
            for _ in self._gather(needed=needed):
                for place in range(_TESTED):
                    lead = self._tested(place, set_aside=covers < budget)
                    if lead is None or (lead.log_p or 0.0) <= limit:
                        break
                if lead is not None and (lead.log_p or 0.0) <= limit:
                    return self._leads.pop(place)
                if len(prepared.covers) > covers:
                    break
            else:
                return self._leads.pop(0) if self._leads else None
        return None

    def accept(self, lead: Lead, candidates: Sequence[Candidate], best: Candidate) -> None:
        """Take note of the motif that `lead` became, before it is hidden."""
        self.earlier.append(normalised(best.fit.counts, 0.1))  # Its matrix may have been sharpened.

    def _gather(self, *, needed: bool) -> Iterator[None]:
        """Add leads, each time at a higher cost, and pause for the best to be tested."""
        prepared = self._prepared
        few = len(prepared.sequences.codes) <= _FEW_BASES or not prepared.has_many
        widths, clear = (
            search.seed_widths(prepared.widths[0], prepared.widths[-1]),
            _CLEAR + min(len(prepared.sequences), _CLEAR_SEQUENCES),
        )

        def is_open() -> bool:
            return not any(lead.merit > clear and lead.covers == len(prepared.covers) for lead in self._leads)

        if few:
            self._explore(search.QUICK, widths[len(widths) // 2 :][:1])
        grows = not few or prepared.has_control or len(prepared.sequences.codes) > _FEW_BASES / 2
        if few and is_open() and (needed or not grows):
            self._explore(search.QUICK, widths[: len(widths) // 2] + widths[len(widths) // 2 + 1 :])
        if grows:
            self._grow(_FIRST_WORDS)
        if few and needed and is_open():
            self._explore(search.THOROUGH, widths)
        yield
        if not few or prepared.has_control:
            self._grow(round(_MORE_WORDS * (1 + math.sqrt(len(prepared.sequences) / _WORDS_DOUBLE_AT))))
            yield
        if needed and not few:
            self._explore(search.QUICK, widths)
            yield

    def _explore(self, effort: search.Effort, widths: list[int]) -> None:
        prepared = self._prepared
        explore = functools.partial(prepared.explore, effort=effort)
        fits = [fit for some in self._spread.map(explore, widths) for fit in some]
        level = prepared.explored_level
        for fit in search.distinct(fits, _RIVALS, len(prepared.fitter(level).sequences)):
            # A motif with few sites in the sample shows its worth only in more sequences.
            better = min(level, prepared.levels.holding(fit.sites / prepared.levels.share(level), 100))
            self._add(fit if better == level else prepared.moved(fit, level, prepared.fitter(better), 4), better)

    def _grow(self, count: int) -> None:
        """Grow the best `count` words that no lead accounts for. Workers guess ahead, which changes no result."""
        prepared, (ours, *theirs) = self._prepared, self._prepared.judge.words
        if not theirs and len(prepared.sequences) >= _SHUFFLED_FROM:
            theirs = [prepared.judge.shuffled_words]
        words = ours.best(_LISTED, *theirs)
        free = (words.surprises > _FAINTEST_WORD) & np.array(
            [not self._grown[one.tobytes()] for one in words.bases], bool
        )

        if not prepared.has_control:
            kinds = (words.bases[:, :, None] == np.arange(4)).any(1).sum(1)
            free[np.flatnonzero(free & (kinds <= 2))[max(count // _SIMPLE, 1) :]] = False

        def strike(lead: Lead) -> None:
            sites, left = lead.fit.sites / prepared.levels.share(lead.level), np.flatnonzero(free)
            free[left[words.take(left).explained_by(lead.fit.matrix, sites, prepared.options.strand_count)]] = False

        for lead in self._leads:
            strike(lead)
        while count and len(batch := np.flatnonzero(free)[: min(self._spread.workers, 2 * count)].tolist()):
            for k, grown in zip(batch, self._spread.map(prepared.grow, [words.word(k) for k in batch]), strict=True):
                if count and free[k]:
                    self._grown[words.bases[k].tobytes()] += 1
                    free[k], count = False, count - 1
                    strike(self._add(*grown))

    def _add(self, fit: Fit, level: int) -> Lead:
        prepared = self._prepared
        fitter, share = prepared.fitter(level), prepared.levels.share(level)
        sites = fitter.sites(fit)
        placing = prepared.placing(sites, fit.width, level)
        if not (prepared.has_many or prepared.has_control):
            merit = search.merit(fit._replace(evidence=fit.evidence + placing), len(fitter.sequences))
        elif (merit := min(fit.evidence / share, prepared.judge.nats(fit.matrix))) > 0:
            # Motifs in every sequence are equally enriched, so the evidence keeps a small say.
            merit = merit**0.9 * (fit.evidence / share) ** 0.1 + placing / share
        else:
            merit += placing
        self._leads.append(lead := Lead(fit, level, sites, merit, len(prepared.covers)))
        self._leads.sort(key=lambda one: -one.merit)
        return lead

    def _tested(self, place: int, *, set_aside: bool) -> Lead | None:
        """Bring the lead at `place` up to date, and test it. Those before it are tested already.

        Gives None if there is none, or if something was hidden that is no motif, since that changes all leads.
        """
        prepared, leads = self._prepared, self._leads
        while place < len(leads):
            lead = leads[place]
            if lead.covers < len(prepared.covers):
                del leads[place]
                if not self._is_known(lead.fit.matrix) and lead.fit.width in prepared.widths:
                    self._add(prepared.moved(lead.fit, lead.level, prepared.fitter(lead.level)), lead.level)
                place = next((k for k, one in enumerate(leads[:place]) if one.log_p is None), place)
            elif lead.log_p is not None:
                return lead
            elif not len(lead.sites.starts) and len(leads) > 1:
                del leads[place]
            elif len(leads) == 1 and lead.merit <= 0 and not self.earlier:  # Something must be left to report.
                leads[place] = lead._replace(
                    log_p=0.0 if self._untestable(lead) else prepared.log_p(lead.fit, lead.level)
                )
            elif (unit := self._untestable(lead)) or self._is_known(lead.fit.matrix):
                del leads[place]
                if set_aside and lead.merit > 0:
                    if unit:
                        self.microsatellites[unit] = round(len(lead.sites.starts) / prepared.levels.share(lead.level))
                    prepared.hide(cover_of(prepared, lead.fit, lead.level))
                    return None
            else:
                leads[place] = lead._replace(log_p=prepared.log_p(lead.fit, lead.level))
        return None

    def _untestable(self, lead: Lead) -> str | None:
        """Give the unit of a microsatellite. Genomes have more than any background expects: it takes a control."""
        if self._prepared.has_control:
            return None
        return repeats.repeat_unit(self._prepared.fitter(lead.level).sequences, lead.sites, lead.fit.matrix)

    def _is_known(self, matrix: Probabilities) -> bool:
        strands = self._prepared.options.strand_count
        return any(
            similarity(matrix, one, strands) >= SAME_MOTIF or similarity_within(matrix, one, strands) >= _PART
            for one in self.earlier
        )
