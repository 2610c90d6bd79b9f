"""Stretches of a genome's FASTA file. Nothing is ever written beside it.

With an index from `samtools faidx`, a plain local file is read only where needed. Any other is
read from start to end, in bounded memory.
"""

import bisect
import os
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.errors import InputError
from motifdask.core.options.base import Options
from motifdask.core.sequences import UNKNOWN, encode
from motifdask.files import locations
from motifdask.formats.sequences.letters import is_dna
from motifdask.formats.sequences.pieces import hard_masked, stream_pieces
from motifdask.formats.sequences.records import name_of

Span = tuple[str, int, int]
"""A contig, a start and a stop."""

_BLOCK = 20_000
_lengths: dict[tuple[str, str], dict[str, int]] = {}
"""The contigs of the genome that was last read, by its location and stamp."""


def fetch(location: str, spans: Sequence[Span]) -> tuple[list[str], dict[str, int]]:
    """Give the letters of each span, as far as the genome has them, and the length of each contig."""
    key = (location, locations.entry(location).stamp)
    texts, lengths = _fetch_indexed(location, spans) or _fetch_streamed(location, spans)
    _lengths.clear()
    _lengths[key] = lengths
    return texts, lengths


def sample(options: Options, bases: int, longest: int, avoided: Sequence[Span], rng: np.random.Generator) -> Array:
    """Give the codes of about `bases` of the genome, in blocks of several times `longest`, with `avoided` as N."""
    location, size = str(options.genome), max(_BLOCK, 4 * longest)
    lengths = _lengths.get((location, locations.entry(location).stamp)) or fetch(location, [])[1]
    blocks = [(contig, start, start + size) for contig, length in lengths.items() for start in range(0, length, size)]
    order = rng.permutation(len(blocks))
    drawn = np.cumsum([min(size, lengths[blocks[k][0]] - blocks[k][1]) for k in order])
    blocks = [blocks[k] for k in np.sort(order[: np.searchsorted(drawn, bases) + 1])]
    texts = (hard_masked(text) if options.mask_lowercase else text for text in fetch(location, blocks)[0])
    drawn_codes = {block[:2]: encode(f"{text}N").copy() for block, text in zip(blocks, texts, strict=True)}
    for contig, start, stop in avoided:
        for first in range(start // size * size, stop, size):
            if (contig, first) in drawn_codes:
                drawn_codes[contig, first][max(start - first, 0) : stop - first] = UNKNOWN
    return np.concatenate([np.empty(0, np.uint8), *drawn_codes.values()])


def _fetch_streamed(location: str, spans: Sequence[Span]) -> tuple[list[str], dict[str, int]]:
    wanted = defaultdict(list)
    for k, (contig, start, stop) in enumerate(spans):
        wanted[contig].append((start, stop, k))
    parts: list[list[str]] = [[] for _ in spans]
    lengths: dict[str, int] = {}
    for header, text in stream_pieces(location):
        if header is not None:
            if (contig := name_of(header)) in lengths and contig in wanted:
                raise InputError(f"{location}: two sequences are called {contig!r}, so a place on it is ambiguous")
            ordered, at, begun = sorted(wanted.get(contig, ())), 0, 0
            under_way: list[tuple[int, int, int]] = []
        end = lengths[contig] = at + len(text)
        reached = bisect.bisect_left(ordered, (end,))
        under_way = [span for span in under_way if span[1] > at] + ordered[begun:reached]
        for start, stop, k in under_way:
            parts[k].append(text[max(start - at, 0) : stop - at])
        at, begun = end, reached
    return ["".join(some) for some in parts], lengths


def _fetch_indexed(location: str, spans: Sequence[Span]) -> tuple[list[str], dict[str, int]] | None:
    """Give None unless there is an index that is no older than the genome and fits it."""
    index = f"{location}.fai"
    if not os.path.isfile(index) or os.path.getmtime(index) < os.path.getmtime(location):
        return None
    with locations.open_binary(location) as handle:
        if handle.read(1) != b">":
            return None
    import pyfaidx

    try:
        with pyfaidx.Faidx(location, as_raw=True, build_index=False, rebuild=False) as genome:
            lengths = {name: record.rlen for name, record in genome.index.items()}
            last = max(genome.index.values(), key=lambda record: record.offset)
            end = last.offset + last.rlen // last.lenc * last.lenb + last.rlen % last.lenc
            if abs(os.path.getsize(location) - end) > 2:  # More than a last line end: it is of another file.
                return None
            cut = [(contig, start, max(min(stop, lengths.get(contig, 0)), start)) for contig, start, stop in spans]
            texts = [genome.fetch(contig, start + 1, stop) if start < stop else "" for contig, start, stop in cut]
    except Exception:  # pyfaidx has many ways to refuse an index, and reading the whole file needs none.
        return None
    fits = all(len(text) == stop - start and is_dna(text) for text, (_, start, stop) in zip(texts, cut, strict=True))
    return (texts, lengths) if fits else None
