"""The rule of `cutoffs.py`, for hits that come in pieces because they need not fit in memory."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from motifdask.core.arrays import Array
from motifdask.methods.scanning.best_hits import BestHits
from motifdask.methods.scanning.cutoffs import is_best

_TIE = 1e-9


def own_sites(pieces: Iterable[Array], cutoffs: tuple[float, float], width: int, bounds: Array) -> Iterator[Array]:
    """Keep those of the records in `pieces` that are sites. `bounds` is where each sequence starts."""
    best, further = cutoffs
    leader = None  # the best hit so far of a sequence that may go on
    for piece in _apart((piece[piece["score"] >= best] for piece in pieces), width):
        hits = piece if leader is None else np.concatenate([leader, piece])
        starts, strong = hits["place"] >> 1, hits["score"] >= further
        owners = np.searchsorted(bounds, starts, "right")
        leading, ended = is_best(BestHits(owners, starts, hits["place"] & 1, hits["score"], width)), owners < owners[-1]
        is_new = np.arange(len(hits)) >= len(hits) - len(piece)
        yield hits[np.where(strong, is_new, leading & ended)]
        leader = hits[leading & ~ended]
    if leader is not None:
        yield leader[leader["score"] < further]


def _apart(pieces: Iterable[Array], width: int) -> Iterator[Array]:
    """Of two hits that overlap, keep the better. No piece that it gives is empty."""
    last = None  # a hit of the next piece may yet take its place
    for piece in filter(len, pieces):
        hits = piece if last is None else np.concatenate([last, piece])
        kept, end, top = list[int](), 0, -math.inf
        for k, (start, score) in enumerate(zip((hits["place"] >> 1).tolist(), hits["score"].tolist(), strict=True)):
            if start < end:
                if score <= top + _TIE:
                    continue
                kept.pop()
            kept.append(k)
            end, top = start + width, score
        if len(kept) > 1:
            yield hits[kept[:-1]]
        last = hits[kept[-1:]]
    if last is not None:
        yield last
