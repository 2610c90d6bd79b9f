"""A dataset as it is searched and tested: arranged by content, with each stretch of sequence counted once."""

from typing import NamedTuple

import numpy as np

from motifdask.core.content import KEY, Arrangement, arranged
from motifdask.core.options.base import SignificanceOptions
from motifdask.core.sequences import UNKNOWN, Data, Sequences
from motifdask.core.wording import counted, percent
from motifdask.methods.cleaning.copies import is_in_input, without_copies
from motifdask.methods.cleaning.primers import without_primers
from motifdask.methods.settings import Settings

_NOTED_COPIES = 0.02
"""The share of the bases from which copies that were kept get a note."""
_ADVICE = "--keep-copies keeps them"


class Cleaned(NamedTuple):
    """All are arranged by content. Without a control from the user, both controls are None."""

    sequences: Sequences
    with_copies: Sequences  # the same, with only the primers hidden
    control: Sequences | None  # a sample, with its copies hidden too
    whole_control: Sequences | None  # as it was given, less what the input has too
    notes: list[str]
    arrangement: Arrangement  # of the input

    def as_given(self, given: Sequences) -> Sequences:
        """Give `sequences` in the order and on the strands of the input."""
        hidden = np.flatnonzero(self.sequences.codes == UNKNOWN)
        hidden = np.setdiff1d(hidden, self.sequences.bounds[1:] - 1, assume_unique=True)
        return given.masked(self.arrangement.restored(given, hidden, hidden + 1)[0], 1)


def cleaned(data: Data, options: SignificanceOptions, settings: Settings, narrowest: int = 1) -> Cleaned:
    """Hide primers and copies, unless the options keep them or nothing as wide as `narrowest` would be left."""
    strands, notes = options.strand_count, list[str]()
    given = None if options.control == "shuffle" else data.control
    trimmed, primers = without_primers(data.sequences)
    ours = (arrangement := arranged(trimmed, strands)).sequences
    single = without_copies(ours, settings)
    hides = options.hides_copies and single.longest_run(narrowest) >= narrowest
    if hides and any(primers):
        ends = [f"the {end} {count} bases" for end, count in zip(("first", "last"), primers, strict=True) if count]
        same = "are the same in nearly all sequences, like a primer, and were hidden"
        notes.append(f"{' and '.join(ends)} {same} ({_ADVICE})")
    notes += _copies_note(ours, single, hides=hides)
    if not hides:
        single = ours = (arrangement := arranged(data.sequences, strands)).sequences
    if given is None:
        return Cleaned(single, ours, None, None, notes, arrangement)
    theirs, origins, _ = arranged(without_primers(given)[0] if hides else given, strands)
    if hides and (shared := is_in_input(theirs, ours, settings)).all():
        notes.append("every sequence of the control is in the input too, so nothing can be enriched")
    elif hides and shared.any():
        theirs, given = theirs.take(np.flatnonzero(~shared)), given.take(np.sort(origins[~shared]))
        notes.append(f"{shared.sum():,} of the control's sequences are in the input too, and were left out ({_ADVICE})")
    least, most = (factor * len(ours.codes) for factor in settings.control_factors)
    bases = min(max(settings.control_bases, least), most)
    theirs = theirs.first(int(np.searchsorted(theirs.bounds, bases)))
    if hides:
        single, theirs = _without_copies_in_both(ours, theirs, settings)
        single = single if single.longest_run(narrowest) >= narrowest else ours
    return Cleaned(single, ours, theirs, given, notes, arrangement)


def _without_copies_in_both(ours: Sequences, theirs: Sequences, settings: Settings) -> tuple[Sequences, Sequences]:
    """Let the low half of the keys say which copy stays, so that neither set is favoured."""
    both = ours.joined(theirs)
    order = np.argsort(both.columns[KEY].astype(np.uint32), kind="stable")
    single, places = without_copies(both.take(order), settings), np.argsort(order)
    return single.take(places[: len(ours)]).with_columns(**ours.columns), single.take(places[len(ours) :])


def _copies_note(sequences: Sequences, single: Sequences, *, hides: bool) -> list[str]:
    lost, left = (sequences.tally(single.codes != other) for other in (sequences.codes, UNKNOWN))
    share, whole = lost.sum() / max(sequences.lengths.sum(), 1), int(((lost > 0) & (left == 0)).sum())
    if not share or not (whole or share >= _NOTED_COPIES or hides):
        return []
    found = f"{counted(int(lost.sum()), 'base')} ({percent(share)}) in {np.count_nonzero(lost):,} of "
    found += f"{counted(len(sequences), 'sequence')} are copies of other sequence"
    found += f", {whole:,} of them whole" if whole else ""
    if hides:
        return [f"{found}: hidden, so that each counts once ({_ADVICE})"]
    return [f"{found}: all were counted, so p-values may be far too small"]
