"""Planted datasets: backgrounds, sites to put into them, and the planting itself."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from motifdask.core import matrices
from motifdask.core.arrays import Array
from motifdask.core.errors import InputError
from motifdask.core.motif import Motif
from motifdask.core.sequences import COMPLEMENT, UNKNOWN, Sequences, encode

Draw = Callable[[np.random.Generator, int], Array]
"""Gives so many sequences or sites, as rows of uint8 codes. Short sites are padded with `_NO_BASE`."""

_NO_BASE = 255
_LEVELS, _MUTATED = (0.0, 0.51, 0.76, 1.08, 1.49, 2.0), (0.75, 0.4, 0.3, 0.2, 0.1, 0.0)
"""The MCOIN paper's bits a column, and the share of 20 sites to mutate in each column to get them."""


class Planted(NamedTuple):
    """A dataset with its sites, as parallel arrays in order of sequence and start."""

    codes: Array  # uint8 (sequences, length)
    owners: Array
    starts: Array
    stops: Array
    reverse: Array
    sites: Array  # as drawn: each on its own strand


def independent_bases(gc: float, length: int) -> Draw:
    """Draw backgrounds whose bases are independent."""
    column = np.array([[1 - gc, gc, gc, 1 - gc]]) / 2
    return lambda rng, count: _sample(column, rng.random((count, length), np.float32))


def markov_chain(source: Sequences, order: int, length: int) -> Draw:
    """Draw backgrounds from a chain fitted to `source`."""
    from motifdask.kernels import chain
    from motifdask.methods.nulls.background import fit_background

    cumulative = fit_background(source, order, 1, is_input=False).tables.cumsum(2)

    def draw(rng: np.random.Generator, count: int) -> Array:
        codes = np.empty((count, length), np.uint8)
        chain.draw(cumulative, rng.random(codes.shape), codes)
        return codes

    return draw


def stretches_of(source: Sequences, length: int, most: int, name: str) -> Draw:
    """Cut up to `most` backgrounds from `source`. None holds an N, and no two of a dataset overlap."""
    ends = np.flatnonzero(source.codes == UNKNOWN)
    sizes = np.diff(ends, prepend=-1) - 1
    slots, slack = np.divmod(sizes, length)
    runs = np.repeat(np.arange(len(sizes)), slots)
    if len(runs) < most:
        raise InputError(
            f"{name}: it holds {len(runs):,} separate stretches of {length:,} bases without N, and a dataset "
            f"needs {most:,}. Use a larger file, or markov_order to draw sequences like it."
        )
    starts = (ends - sizes)[runs] + length * (np.arange(len(runs)) - (np.cumsum(slots) - slots)[runs])
    windows = np.lib.stride_tricks.sliding_window_view(source.codes, length)

    def draw(rng: np.random.Generator, count: int) -> Array:
        chosen = rng.choice(len(runs), count, replace=False)
        # One share of the slack for all, so that neighbours in a run move together.
        shifts = (rng.random() * (slack[runs[chosen]] + 1)).astype(np.int64)
        cut: Array = windows[starts[chosen] + shifts]
        return cut

    return draw


def mutated_word(width: int, conservation: float) -> Draw:
    """Draw the MCOIN paper's sites: a random word, with the same share of them mutated in each column."""
    share = float(np.interp(conservation, _LEVELS, _MUTATED))

    def draw(rng: np.random.Generator, count: int) -> Array:
        word = rng.integers(0, 4, width)
        mutated = np.floor(round(share * count, 9) + rng.random(width))
        places = rng.random((count, width)).argsort(0)
        changes = (places < mutated) * rng.integers(1, 4, (count, width))
        sites: Array = ((word + changes) % 4).astype(np.uint8)
        return sites

    return draw


def from_matrix(probabilities: Array) -> Draw:
    """Draw each base of each site from its column of a matrix."""
    return lambda rng, count: _sample(probabilities, rng.random((count, len(probabilities))))


def from_list(texts: list[str]) -> Draw:
    """Deal out given sites in random order, none twice before all have been used."""
    padded = np.full((len(texts), max(map(len, texts))), _NO_BASE, np.uint8)
    for row, text in zip(padded, texts, strict=True):
        row[: len(text)] = encode(text)
    return lambda rng, count: padded[np.resize(rng.permutation(len(texts)), count)]


def plant(rng: np.random.Generator, codes: Array, draw: Draw, occupancy: float, copies: int, strands: int) -> Planted:
    """Write `copies` sites that do not overlap into a share of the sequences `codes`, in place."""
    count, length = codes.shape
    carriers = np.sort(rng.permutation(count)[: round(occupancy * count)])
    sites = draw(rng, len(carriers) * copies)
    widths = (sites != _NO_BASE).sum(1).reshape(-1, copies)
    gaps = np.sort(rng.integers(0, length - widths.sum(1, keepdims=True) + 1, widths.shape), 1)
    stops = (gaps + widths.cumsum(1)).ravel()
    owners, starts = np.repeat(carriers, copies), stops - widths.ravel()
    reverse = rng.integers(0, strands, len(owners)).astype(bool)
    site, column = np.nonzero(sites != _NO_BASE)
    places = np.where(reverse[site], stops[site] - 1 - column, starts[site] + column)
    codes[owners[site], places] = np.where(reverse[site], COMPLEMENT[sites[site, column]], sites[site, column])
    return Planted(codes, owners, starts, stops, reverse, sites)


def _sample(probabilities: Array, uniforms: Array) -> Array:
    edges = probabilities.cumsum(1).astype(uniforms.dtype)
    codes: Array = sum((uniforms >= edges[:, k]).view(np.uint8) for k in range(3))  # type: ignore[assignment]
    return codes


def count_bases(sites: Array) -> Array:
    """Count the bases in each column of `sites`: (width, 4)."""
    counts: Array = (sites[:, :, None] == np.arange(4)).sum(0)
    return counts


def distorted(rng: np.random.Generator, counts: Array, size: float) -> Array:
    """Add uniform noise between 0 and `size` to each count, and give probabilities."""
    return matrices.normalised(counts + size * rng.random(counts.shape))


def attenuation(original: Array, changed: Array) -> float:
    """Give the loss of information in decibels: equation 1 of the DISPARE paper."""
    before, after = (max(matrices.information(matrix).sum(), 1e-12) for matrix in (original, changed))
    return float(10 * np.log10(before / after))


def frobenius_distance(original: Array, changed: Array) -> float:
    """Give the Frobenius norm of the difference, relative to that of `original`."""
    return float(np.linalg.norm(original - changed) / np.linalg.norm(original))


def dispare_matrix(name: str) -> Motif:
    """Give a stand-in for "wma" or "wm", which the DISPARE paper shows only as logos.

    It has the paper's width and consensus and, for wm, its 12.1 bits.
    """
    word, shares = {
        "wma": ("ACGTCA", [0.95] * 6),
        "wm": ("GCGTACGTGCGGCC", [0.35, 0.4, 0.45, 0.8, 0.98, 0.98, 0.98, 0.98, 0.98, 0.85, 0.6, 0.45, 0.4, 0.35]),
    }[name]
    share = np.array(shares)[:, None]
    return Motif(name, np.where(encode(word)[:, None] == np.arange(4), share, (1 - share) / 3), sites=30)
