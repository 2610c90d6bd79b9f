"""A genome read from start to end, in bounded memory: one FASTA file, or a folder of them."""

import bisect
import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from motifdask.core.errors import InputError
from motifdask.files import locations
from motifdask.files.text import COMPRESSED, excerpt
from motifdask.formats.sequences.pieces import Piece, stream_pieces
from motifdask.formats.sequences.records import name_of

Span = tuple[str, int, int]
"""A contig, a start and a stop."""
Stretches = tuple[list[str], dict[str, int]]
"""The letters of each span, as far as the genome has them, and the length of each contig."""

_CHROMOSOMES = re.compile(rf"(?i)[^.].*\.(fa|fasta|fna|fsa|fas|mfa|seq|masked|2bit)({COMPRESSED})*")


def files_of(location: str) -> list[locations.Entry]:
    """Give the genome's file, or the files of sequences in its folder."""
    if not (entry := locations.entry(location)).is_folder:
        return [entry]
    listed = locations.entries(location)
    found = [one for one in listed if not one.is_folder and _CHROMOSOMES.fullmatch(posixpath.basename(one.location))]
    if not found:
        raise InputError(f"{location}: the genome's folder holds no FASTA file, such as chr1.fa or chr1.fa.gz")
    return found


def pieces_of(location: str) -> Iterator[Piece]:
    """Stream all of the genome."""
    for entry in files_of(location):
        yield from stream_pieces(entry.location)


def ambiguous(location: str, contig: str) -> InputError:
    """Word the refusal of a place on a contig whose name repeats."""
    return InputError(f"{location}: two sequences are called {excerpt(contig)}, so a place on it is ambiguous")


def fetch_streamed(location: str, spans: Sequence[Span]) -> Stretches:
    """Pick up the `spans` as the genome passes."""
    wanted = defaultdict(list)
    for k, (contig, start, stop) in enumerate(spans):
        wanted[contig].append((start, stop, k))
    parts: list[list[str]] = [[] for _ in spans]
    lengths: dict[str, int] = {}
    for header, text in pieces_of(location):
        if header is not None:
            if (contig := name_of(header)) in lengths and contig in wanted:
                raise ambiguous(location, contig)
            ordered, at, begun = sorted(wanted.get(contig, ())), 0, 0
            under_way: list[tuple[int, int, int]] = []
        end = lengths[contig] = at + len(text)
        reached = bisect.bisect_left(ordered, (end,))
        under_way = [span for span in under_way if span[1] > at] + ordered[begun:reached]
        for start, stop, k in under_way:
            parts[k].append(text[max(start - at, 0) : stop - at])
        at, begun = end, reached
    return ["".join(some) for some in parts], lengths
