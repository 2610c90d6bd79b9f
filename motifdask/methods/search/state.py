"""One dataset in the course of a search. Masking gives a new state, and leaves the old one as it is."""

import functools
import threading
import uuid
from typing import Any, Self

import numpy as np

from motifdask.core.options.base import SearchOptions, SignificanceOptions
from motifdask.core.sequences import VALUE, Data, Sequences
from motifdask.methods.cleaning.cleaned import cleaned
from motifdask.methods.fitting.em import Fit, Fitter
from motifdask.methods.fitting.subsamples import Subsamples
from motifdask.methods.nulls.pieces import cut_long
from motifdask.methods.nulls.pool import Pool, Trials
from motifdask.methods.nulls.shares import SiteCounter
from motifdask.methods.nulls.values import ValuePool
from motifdask.methods.scoring.masks import Mask
from motifdask.methods.scoring.scanner import Scanner
from motifdask.methods.search.correction import Correction
from motifdask.methods.settings import DEFAULTS, Settings

_on_worker = threading.local()
_COMMON = ("shared", "settings", "options", "strands", "has_values", "has_control")


class Shared:
    """What all the states of one search share. Each part is built when first used."""

    def __init__(self, data: Data, options: SignificanceOptions, settings: Settings) -> None:
        """Clean the data."""
        self.data, self.given_options, self.settings, self.token = data, options, settings, uuid.uuid4().hex
        common = {name: getattr(options, name) for name in SignificanceOptions.declarations()}
        self.options = options if isinstance(options, SearchOptions) else SearchOptions(**common)
        self.cleaned = cleaned(data, options, settings, self.options.min_width)

    @functools.cached_property
    def counter(self) -> SiteCounter:
        """For the sites and shares that are reported."""
        return SiteCounter(self.data.sequences, self.cleaned, self.options, self.settings)


class Foreground:
    """The sequences that EM learns from, before any mask."""

    def __init__(self, sequences: Sequences, control: Sequences | None, shared: Shared) -> None:
        """The background model is that of the `control`, if there is one."""
        self._sequences, self.control, self._shared = sequences, control, shared
        self.scanners: dict[int, Scanner] = {}  # of the levels of `pieces`

    @functools.cached_property
    def pieces(self) -> Sequences:
        """Under `auto` a long sequence is cut, so that it can show many sites."""
        sequences, settings = self._sequences, self._shared.settings
        longest = np.clip(len(sequences.codes) // settings.fewest_fitted_pieces, *settings.fitted_lengths)
        return cut_long(sequences, int(longest) if self._shared.options.model == "auto" else len(sequences.codes))


class State:
    """A dataset less the motifs that are masked. It is pickled as a recipe, and a worker keeps what it builds."""

    sign = 0  # of the effects that are sought, in one of `sides`

    def __init__(self, data: Data, options: SignificanceOptions, settings: Settings = DEFAULTS) -> None:
        """Start with nothing masked."""
        self.shared, self.settings = Shared(data, options, settings), settings
        self.options, self.strands = self.shared.options, options.strand_count
        self.masks: tuple[Mask, ...] = ()
        self.foreground = Foreground(self.shared.cleaned.sequences, self.shared.cleaned.control, self.shared)
        self.has_values = VALUE in data.sequences.columns
        # Given by the user, or shuffles that were asked for as one. With numbers, each sequence has the others.
        self.has_control = data.control is not None or self.has_values

    def __reduce__(self) -> tuple[Any, ...]:
        """Send the recipe, not the arrays."""
        shared = self.shared
        return _restored, (shared.token, shared.data, shared.given_options, self.settings, self.masks)

    def afresh(self) -> "State":
        """Give the state with nothing masked."""
        new = object.__new__(State)
        vars(new).update({name: getattr(self, name) for name in (*_COMMON, "foreground")}, masks=())
        return new

    def masked(self, mask: Mask) -> Self:
        """Give the state in which one more motif is hidden."""
        new = object.__new__(type(self))  # `copy` would follow the recipe.
        (built := vars(new)).update(vars(self), masks=(*self.masks, mask))
        if "subsamples" in built:
            new.subsamples = self.subsamples.masked(mask.applied(self.sequences, self.strands))
        if "pool" in built:
            new.pool = self.pool.masked(mask)
        if "correction" in built:
            new.correction = Correction(new.pool, self.options, self.settings, new.masks, self.correction)
        for name in ("longest_run", "widths", "_sides"):
            built.pop(name, None)
        return new

    def release(self) -> None:
        """Free the large arrays that can be laid out again. The caller of a search still holds its first state."""
        for name in vars(self).keys() & {"pool", "subsamples"}:
            getattr(self, name).release()
        for name in ("correction", "_sides"):
            vars(self).pop(name, None)

    @property
    def sides(self) -> list["State"]:
        """The states from which proposals come: with numbers one for each direction, and otherwise this one."""
        return self._sides if self.has_values else [self]

    @functools.cached_property
    def _sides(self) -> list["State"]:
        return [Side(self, sign) for sign in (1, -1)]

    def toward(self, sign: int) -> "State":
        """Give the one of `sides` in which a proposal with this `sign` is fitted and tested."""
        return self._sides[sign < 0] if sign != self.sign else self

    @functools.cached_property
    def pool(self) -> Trials:
        """The input with its control, its shuffles or its numbers."""
        pool = (ValuePool if self.has_values else Pool)(self.shared.cleaned, self.options, self.settings)
        return functools.reduce(lambda pool, mask: pool.masked(mask), self.masks, pool)

    @functools.cached_property
    def correction(self) -> Correction:
        """What a motif that was found in the pool pays for that."""
        return Correction(self.pool, self.options, self.settings, self.masks)

    @functools.cached_property
    def subsamples(self) -> Subsamples:
        """EM on the input and on parts of it."""
        subsamples = Subsamples(self.foreground.pieces, self.foreground.control, self.options, self.settings)
        for mask in self.masks:
            subsamples = subsamples.masked(mask.applied(subsamples.sequences, self.strands))
        return subsamples

    @property
    def sequences(self) -> Sequences:
        """The input as EM sees it now."""
        return self.subsamples.sequences

    @functools.cached_property
    def longest_run(self) -> int:
        """The longest stretch that is not hidden."""
        return self.sequences.longest_run()

    @functools.cached_property
    def widths(self) -> range:
        """The widths asked for that fit into some sequence."""
        return range(self.options.min_width, self.sequences.longest_run(self.options.max_width) + 1)

    @property
    def seeded_level(self) -> int:
        """The level whose windows are tried as seeds."""
        return self.subsamples.holding(len(self.sequences.codes), 2 * self.settings.seeded_bases)

    @property
    def trust(self) -> float:
        """How far the search believes the background's higher orders: more in long sequences, and in many."""
        many = 1 + (len(self.sequences) / self.settings.half_trust_sequences) ** 6
        return self.trust_at(len(self.sequences) / many**0.5)

    def trust_at(self, sites: float) -> float:
        """Say how far they can be believed beside a motif with so many `sites`."""
        return 1 / (1 + (self.settings.half_trust_length * sites / len(self.sequences.codes)) ** 2)

    def fitter(self, level: int = 0) -> Fitter:
        """Give the EM that searches one level."""
        return self.subsamples.fitter(level, self.trust)

    def fitter_for(self, fit: Fit) -> tuple[Fitter, float]:
        """Give EM on the smallest level that has enough sites of a model, and that level's share of the sequences."""
        level = self.subsamples.holding(fit.sites, self.settings.sites_to_grow)
        return self.fitter(level), self.subsamples.share(level)

    def unmasked(self, level: int) -> Scanner:
        """Give a scanner of one level as it was before any mask."""
        if level not in (scanners := self.foreground.scanners):
            scanners[level] = Scanner(self.subsamples.taken(self.foreground.pieces, level), self.strands)
        return scanners[level]

    @property
    def test(self) -> str:
        """What the column `test` calls the regression."""
        if self.has_values:
            return "values"
        if self.shared.cleaned.control is None:
            return "shuffles"
        return "matched-control" if self.options.match_control else "control"

    def notes(self) -> list[str]:
        """Say what was done to the data, and which option undoes it."""
        return self.shared.cleaned.notes + self.shared.counter.notes() + self.pool.notes()


class Side(State):
    """One direction of a state with numbers. EM learns from the sequences whose residuals lie furthest that way."""

    pool: ValuePool

    def __init__(self, whole: State, sign: int) -> None:
        """Look at the `whole` in the direction of the `sign`."""
        assert isinstance(whole.pool, ValuePool)
        for name in (*_COMMON, "masks"):
            setattr(self, name, getattr(whole, name))
        self._whole, self.sign, self.pool = whole, sign, whole.pool.toward(sign)
        self.correction = Correction(self.pool, self.options, self.settings, self.masks)
        sequences, labels = self.shared.cleaned.sequences, self.pool.labels
        sample = np.flatnonzero(~labels[: np.searchsorted(sequences.bounds, self.settings.shuffled_bases)])
        self.foreground = Foreground(
            sequences.take(np.flatnonzero(labels)), sequences.take(sample) if len(sample) else sequences, self.shared
        )

    def __reduce__(self) -> tuple[Any, ...]:
        """Send the recipe of the whole."""
        return State.toward, (self._whole, self.sign)

    def masked(self, mask: Mask) -> Any:
        """Hide one more motif, and look the same way."""
        return self._whole.masked(mask).toward(self.sign)

    @property
    def _sides(self) -> list[State]:
        return self._whole.sides


def _restored(
    token: str, data: Data, options: SignificanceOptions, settings: Settings, masks: tuple[Mask, ...]
) -> State:
    """Go on from the last state that this thread had, if that leads to `masks`."""
    state: State | None = vars(_on_worker).pop(token, None)
    vars(_on_worker).clear()
    if state is None or len(state.masks) > len(masks) or not all(map(_is_same, state.masks, masks)):
        state = state.afresh() if state else State(data, options, settings)
    vars(_on_worker)[token] = state = functools.reduce(State.masked, masks[len(state.masks) :], state)
    return state


def _is_same(first: Mask, second: Mask) -> bool:
    return first.cutoff == second.cutoff and np.array_equal(first.odds, second.odds)
