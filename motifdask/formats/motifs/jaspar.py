"""JASPAR's format: a title and four bracketed rows of counts. `plain` reads it."""

from collections.abc import Iterator, Sequence

from motifdask.core.motif import Motif, spelled
from motifdask.formats.motifs.matrix import phrase, spelled_counts, word


def write(motifs: Sequence[Motif]) -> Iterator[str]:
    """Yield the lines of a file."""
    for motif in motifs:
        counts = spelled_counts(motif)
        size = max(len(count) for row in counts for count in row)
        yield f">{word(motif.name)}\t{phrase(motif.description) or spelled(motif, motif.consensus)}"
        for base, row in zip("ACGT", zip(*counts, strict=True), strict=True):
            yield f"{base}  [ {' '.join(count.rjust(size) for count in row)} ]"
