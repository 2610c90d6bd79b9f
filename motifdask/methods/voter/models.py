"""From the finders' motifs to models that can be compared: each is refitted by EM on the same background."""

from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import Probabilities, single_precision, to_counts
from motifdask.core.sequences import places_of
from motifdask.core.sites import Sites
from motifdask.kernels.columns import LEAST_PERIOD, LEAST_TIED
from motifdask.methods.fitting.em import Fit, Fitter

_TIED = 1e-5


class Model(NamedTuple):
    """A fit and its sites."""

    fit: Fit
    sites: Sites

    @property
    def bases(self) -> Array:
        """The place of each base of its sites."""
        return places_of(self.sites.starts, self.sites.starts + self.fit.width)


def start_from(matrix: Probabilities, sites: float, fitter: Fitter, room: int) -> Fit:
    """Give a start for EM with this `matrix`. One that is wider than `room` loses its ends."""
    matrix = single_precision(Probabilities(matrix[max(len(matrix) - room, 0) // 2 :][:room]))
    palindrome, period = _symmetry(matrix) if fitter.palindromes else (False, 0)
    return Fit(to_counts(matrix, sites + 1), matrix, palindrome, min(sites, len(fitter.sequences)), -np.inf, period)


def _symmetry(matrix: Probabilities) -> tuple[bool, int]:
    """Tell whether a finder tied the columns of its matrix as a palindrome, and else with which period, if any."""
    if np.abs(matrix - matrix[::-1, ::-1]).max() < _TIED:
        return True, 0
    periods = range(max(LEAST_PERIOD, (len(matrix) + 1) // 2), len(matrix) - LEAST_TIED + 1)
    firsts = (np.abs(matrix - matrix[0]).max(1) < _TIED).tolist()
    return False, next((k for k in periods if firsts[k] and np.abs(matrix[k:] - matrix[:-k]).max() < _TIED), 0)
