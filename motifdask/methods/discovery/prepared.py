"""A dataset made ready for a search, which stays ready while one motif after another is hidden."""

import functools
import math
import threading
import uuid
from collections.abc import Sequence
from typing import Any, Self

from motifdask.core.arrays import Array
from motifdask.core.options.base import SearchOptions
from motifdask.core.sequences import Data, Sequences
from motifdask.core.sites import Sites
from motifdask.methods import repeats
from motifdask.methods.discovery import search, seeding
from motifdask.methods.fitting.em import Fit, Fitter
from motifdask.methods.fitting.frames import grow
from motifdask.methods.fitting.levels import Levels
from motifdask.methods.positions.preference import favour_for_strong, placing
from motifdask.methods.scanning.best_hits import Scanner
from motifdask.methods.significance.judge import Judge
from motifdask.methods.significance.pool import Cover
from motifdask.methods.words import Word

_MANY = 50
"""Sequences from which a search learns what is common from the sequences themselves, and ranks motifs against their
shuffles. In fewer, the background would learn the motif; in more, common words would pass for motifs."""
_SECOND_OPINION = 0.25
"""The say of the search's simpler background where it gives a motif less evidence than the test's. More calls fewer
motifs in DNA full of runs, which neither background fits, and fewer faint true ones."""
_EXPLORED_BASES = 20_000
"""At least this many are in the sample whose windows are all tried as seeds: faint motifs against time."""
_SITES_TO_GROW = 100
"""Sites in the sample on which a word grows into a motif: its quality against time."""
_KEPT = 2
"""Datasets that a worker's thread keeps prepared: time to prepare them again, against memory."""
_on_worker = threading.local()


class Prepared:
    """Each part is built when first used. It is pickled as a recipe, and a worker keeps what it builds from that."""

    def __init__(self, data: Data, options: SearchOptions) -> None:
        """Start with nothing prepared."""
        self.data, self.options, self.judge = data, options, Judge(data, options)
        self.covers: list[Cover] = []
        self._token = uuid.uuid4().hex

    def __reduce__(self) -> tuple[Any, ...]:
        """Send the recipe, not the arrays."""
        return type(self)._restored, (self._token, self.data, self.options, tuple(self.covers))

    @classmethod
    def _restored(cls, token: str, data: Data, options: SearchOptions, covers: Sequence[Cover]) -> Self:
        kept: dict[str, Self] = vars(_on_worker)
        if (prepared := kept.pop(token, None)) is None or len(prepared.covers) > len(covers):
            prepared = cls(data, options)
        for cover in covers[len(prepared.covers) :]:
            prepared.hide(cover)
        for old in list(kept)[: max(len(kept) + 1 - _KEPT, 0)]:
            del kept[old]
        return kept.setdefault(token, prepared)

    def hide(self, cover: Cover) -> None:
        """Hide a motif from all that follows."""
        self.levels.update(self.sequences)  # Frees the fitters first, which take most of the memory.
        self.judge.hide(cover)
        self.levels.update(self.sequences)
        self.covers.append(cover)
        for name in ("widths", "_seed_centres"):
            vars(self).pop(name, None)

    @property
    def sequences(self) -> Sequences:
        """The input less its copies and what is hidden."""
        return self.judge.sequences

    @functools.cached_property
    def levels(self) -> Levels:
        """EM on those sequences and on samples of them."""
        return Levels(self.sequences, self.data.control, self.options)

    @functools.cached_property
    def widths(self) -> range:
        """The widths asked for that fit into some sequence."""
        return range(self.options.min_width, min(self.options.max_width, self.sequences.longest_run()) + 1)

    @functools.cached_property
    def frequencies(self) -> Array:
        """The background's base composition."""
        return (self.data.control or self.data.sequences).base_frequencies(self.options.strand_count)

    @property
    def has_many(self) -> bool:
        """Whether there are enough sequences to learn from them what is common."""
        return len(self.sequences) >= _MANY

    @property
    def has_control(self) -> bool:
        """Whether the user gave a control, or asked for shuffles as one."""
        return self.data.control is not None

    def fitter(self, level: int = 0) -> Fitter:
        """Give the EM that searches one level."""
        return self.levels.fitter(level, tempered=not self.has_many)

    @functools.cached_property
    def whole_scanner(self) -> Scanner:
        """For the sites to report, which are in copies and beside other motifs too."""
        return Scanner(self.data.sequences, self.options.strand_count)

    @property
    def explored_level(self) -> int:
        """The level that `explore` searches."""
        return self.levels.holding(len(self.sequences.codes), _EXPLORED_BASES)

    @functools.cached_property
    def _seed_centres(self) -> tuple[Array, dict[int, list[seeding.Seeds]]]:
        return seeding.seed_centres(self.fitter(self.explored_level)), {}

    def explore(self, width: int, effort: search.Effort = search.THOROUGH) -> list[Fit]:
        """Find promising models from the windows of one width."""
        fitter, (centres, seeds) = self.fitter(self.explored_level), self._seed_centres
        if width not in seeds:
            seeds[width] = seeding.choose_seeds(fitter, centres, width)
        return search.explore(fitter, seeds[width], effort, self.widths)

    def grow(self, word: Word) -> tuple[Fit, int]:
        """Fit a motif around a word. Gives the level that it was fitted on too."""
        level = self.levels.holding(word.excess, _SITES_TO_GROW)
        return grow(
            self.fitter(level), word, word.excess * self.levels.share(level), self.widths[0], self.widths[-1]
        ), level

    def moved(self, fit: Fit, level: int, fitter: Fitter, steps: int = 2, negligible: float = 0.01) -> Fit:
        """Go on with a model of one `level` in another `fitter`."""
        scale = len(fitter.sequences) / len(self.sequences) / self.levels.share(level)
        return fitter.improve([fit._replace(sites=fit.sites * scale)], steps, negligible=negligible)[0]

    def extent(self, sites: Sites, width: int, level: int) -> repeats.Extent:
        """Measure how far the `sites` of one level are alike. What was hidden beside them as a copy shows a repeat."""
        shown = self.judge.with_copies
        return repeats.extent(shown.take(self.levels.members(level)) if level else shown, sites, width)

    def placing(self, sites: Sites, width: int, level: int) -> float:
        """Give the log Bayes factor of where a model's sites stand in one level, and in how strong peaks."""
        fitter, members, summits, strengths = (
            self.fitter(level),
            self.levels.members(level),
            self.data.summits,
            self.data.strengths,
        )
        room = fitter.text.room[: len(fitter.sequences.codes)] >= width
        nats = placing(fitter.sequences, sites, room, None if summits is None else summits[members] - width // 2)
        if strengths is not None:
            nats += favour_for_strong(strengths[members], fitter.sequences.owners(sites.starts), sites.probabilities)
        return nats

    def log_p(self, fit: Fit, level: int = 0) -> float:
        """Give the log p-value of a model that was fitted on one level, in all the sequences."""
        if self.has_control:
            return self.judge.log_p(fit.matrix)
        fitter = self.levels.fitter()
        doubted = self.moved(fit, level, fitter, 2 if fit.sites >= search.PLENTY else 6, search.negligible_for(fitter))
        evidence = doubted.evidence
        if not self.has_many:
            evidence -= _SECOND_OPINION * max(evidence - fit.evidence, 0.0)
        evidence -= math.log(len(self.widths))
        nats = self.placing(fitter.sites(doubted), fit.width, 0)
        return self.judge.log_p_of_evidence(fit.matrix, doubted.sites, evidence, nats)
