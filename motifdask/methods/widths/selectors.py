"""The figures by which widths are compared. The decisions themselves are queries."""

import math

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import Counts
from motifdask.kernels import selection

_NO_TAILS = np.empty(0)


def bic(log_likelihood: float, predicted_sites: int, width: int) -> float:
    """Give equation 5 of the MCOIN paper. A model that predicts no site has an infinite BIC."""
    if not predicted_sites:
        return math.inf
    return -2 * log_likelihood + 3 * (width + 1) * math.log(predicted_sites)


class EValues:
    """E-values of alignments (Hertz and Stormo 1999) within one set of sequences."""

    def __init__(self, lengths: Array, frequencies: Array, strands: int, *, one_each: bool) -> None:
        """`one_each` says that a sequence holds at most one site."""
        self._lengths, self._frequencies = np.sort(lengths)[::-1], frequencies
        self._strands, self._one_each = strands, one_each
        self._tails: dict[int, Array] = {}

    def log10(self, counts: Counts) -> float:
        """Give the log E-value of the alignment with these int64 (width, 4) `counts`."""
        sites = int(counts[0].sum())
        if not sites:
            return math.inf
        if sites <= selection.EXACT_SITES and sites not in self._tails:
            self._tails[sites] = selection.ratio_tails(sites, self._frequencies)
        log_p = selection.log_product_p(counts, self._frequencies, self._tails.get(sites, _NO_TAILS))
        return (log_p + self._log_alignments(sites, len(counts))) / math.log(10)

    def _log_alignments(self, sites: int, width: int) -> float:
        """Count the ways to choose the sites."""
        windows, placed = np.maximum(self._lengths - (width - 1), 1), np.arange(sites)
        if self._one_each:
            ways = (len(windows) - placed) * windows[:sites]
        else:
            ways = np.maximum(windows.sum() - placed * width, 1)
        return float(np.log(ways * self._strands).sum()) - math.lgamma(sites + 1)
