"""The motifs that `enrich` tests, prepared once for all datasets."""

import functools
from collections.abc import Sequence

import numpy as np

from motifdask.core.errors import InputError
from motifdask.core.limits import MAX_WIDTH
from motifdask.core.matrices import consensus, normalised
from motifdask.core.motif import Motif
from motifdask.core.options.enrich import EnrichOptions
from motifdask.steps.base import Work
from motifdask.steps.motif_input import load_motifs, motif_digest, motifs_of

_LEAST_PROBABILITY = 0.002
"""No base is taken to be rarer than this. Less lets one mismatch rule out a site, and more blurs sharp motifs."""


class Library:
    """Motifs in the order given."""

    def __init__(self, motifs: Sequence[Motif], strands: int) -> None:
        """Raise InputError if a motif is too wide."""
        if (widest := max(motifs, key=lambda motif: motif.width)).width > MAX_WIDTH:
            raise InputError(f"the motif {widest.name} has {widest.width} columns, and the limit is {MAX_WIDTH}")
        self.motifs, self._strands = motifs, strands
        self.matrices = [normalised(np.maximum(motif.probabilities, _LEAST_PROBABILITY)) for motif in motifs]
        self.consensus = [consensus(matrix) for matrix in self.matrices]

    @functools.cached_property
    def digest(self) -> str:
        """A sum of all that the tables owe to the library."""
        return motif_digest(self.motifs)

    @functools.cached_property
    def families(self) -> list[str]:
        """For each motif, the name of the first of its family."""
        from motifdask.methods.compare.families import group_families

        found = group_families(self.matrices, strands=self._strands)
        firsts = {member.motif: family.members[0].motif for family in found for member in family.members}
        return [self.motifs[firsts[k]].name for k in range(len(self.motifs))]


def library_of(work: Work[EnrichOptions]) -> Library:
    """Give the library of one dataset. A run stands for all its motifs, whichever dataset they came from."""
    location = work.options.motif
    motifs = load_motifs(location) if location else motifs_of(work)
    if not motifs:
        raise InputError(f"{location}: the library is empty, so there is nothing to test")
    return _prepared(_ByContent(motifs), work.options.strand_count)


class _ByContent:
    """Motifs as a key that stays the same when they are read again."""

    def __init__(self, motifs: Sequence[Motif]) -> None:
        self.motifs = motifs
        self._key = tuple((one.name, one.description, one.sites, one.probabilities.tobytes()) for one in motifs)

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _ByContent) and self._key == other._key


@functools.lru_cache(2)
def _prepared(given: _ByContent, strands: int) -> Library:
    return Library(given.motifs, strands)
