"""Putting reported sites on the input, and checking that their text stands there."""

import functools
from collections import defaultdict
from collections.abc import Sequence

from motifdask.core.errors import InputError
from motifdask.core.limits import MAX_WIDTH
from motifdask.core.sequences import COMPLEMENT, UNKNOWN, Sequences, decode, encode
from motifdask.files.text import excerpt
from motifdask.formats.finders.reported import Site
from motifdask.formats.sequences.records import name_of

Placed = tuple[int, int, int, str]
"""The index of the sequence, start, stop and strand."""

_CUT_NAME = 15
"""Programs cut long names short. One of this length or more may be the start of the real one."""


class Placer:
    """The sequences under every name that another program may have used for them."""

    def __init__(self, sequences: Sequences, headers: Sequence[str] = ()) -> None:
        """Index the unique names, and the `headers` as the file has them."""
        self._sequences, self._named = sequences, defaultdict(list)
        for index, name in enumerate(sequences.names):
            for alias in {name, *((headers[index], name_of(headers[index])) if headers else ())}:
                self._named[alias].append(index)
        self._cut_to = functools.cache(self._cut_names)

    def place(self, site: Site) -> Placed:
        """Find `site`. Its text tells apart sequences of the same name. Raises InputError if it is not there."""
        name = site.sequence
        candidates = self._named.get(name) or (len(name) >= _CUT_NAME and self._cut_to(len(name)).get(name))
        if not candidates:
            raise InputError(
                f"{site.place}: the input has no sequence {excerpt(name)} "
                f"(its first is {excerpt(self._sequences.names[0])}). Were these results made from this input?"
            )
        if not 0 < site.stop - site.start <= MAX_WIDTH:
            raise InputError(f"{site.place}: a site must have 1 to {MAX_WIDTH} bases, not {site.stop - site.start}")
        if site.number in candidates:
            candidates = [site.number]
        if len(candidates) > 1 and not site.text:
            raise InputError(f"{site.place}: several sequences are called {excerpt(name)}; give the site's text")
        for index in candidates:
            if found := self._try(site, index):
                return found
        raise InputError(f"{site.place}: {self._mismatch(site, candidates[0])}")

    def _cut_names(self, length: int) -> dict[str, list[int]]:
        cut: dict[str, list[int]] = defaultdict(list)
        for name, indices in self._named.items():
            cut[name[:length]] += indices
        return {name: sorted(set(indices)) for name, indices in cut.items()}

    def _try(self, site: Site, index: int) -> Placed | None:
        wanted = encode(site.text)
        for strand in site.strand or "+-":
            if (found := self._read(site, index, strand)) is None:
                return None
            start, there = found[0], encode(found[1])
            if not site.text or (
                len(wanted) == len(there) and ((wanted == there) | (wanted == UNKNOWN) | (there == UNKNOWN)).all()
            ):
                return index, start, start + len(there), strand
        return None

    def _read(self, site: Site, index: int, strand: str) -> tuple[int, str] | None:
        """Give the site's start on the plus strand and what stands there, unless it is outside the sequence."""
        codes = self._sequences.codes[self._sequences.bounds[index] : self._sequences.bounds[index + 1] - 1]
        start, stop = (len(codes) - site.stop, len(codes) - site.start) if site.from_end else site[1:3]
        if start < 0 or stop > len(codes):
            return None
        return start, decode(COMPLEMENT[codes[start:stop][::-1]] if strand == "-" else codes[start:stop])

    def _mismatch(self, site: Site, index: int) -> str:
        name, found = excerpt(self._sequences.names[index]), self._read(site, index, site.strand)
        if site.text and self._try(site._replace(start=site.start - 1, stop=site.start - 1 + len(site.text)), index):
            return f"the site's text stands one base to the left in {name}: a table's starts must count from 0"
        if found is None:
            return f"the site lies outside {name}, which has {self._sequences.lengths[index]:,} bases"
        return (
            f"the site reads {excerpt(site.text)}, but {name} has {excerpt(found[1])} there. "
            "Were these results made from this input?"
        )
