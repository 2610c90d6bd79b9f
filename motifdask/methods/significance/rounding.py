"""The price of having searched for a matrix, paid by spelling it in a fixed code.

Each column is rounded to one of 15 kinds. The code's probabilities sum to less than one over all matrices of all
widths, so a p-value divided by its matrix's probability holds however that matrix was found, for any number of them.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from motifdask.core.matrices import Probabilities

_PAIRS = np.array([np.eye(4)[list(pair)].sum(0) for pair in itertools.combinations(range(4), 2)])
_KINDS = np.vstack([np.full(4, 0.25), 0.02 + 0.92 * np.eye(4), 0.11 + 0.56 * np.eye(4), 0.04 + 0.42 * _PAIRS])
_PRICES = -np.log(np.repeat([0.25, 0.45 / 4, 0.15 / 4, 0.15 / 6], [1, 4, 4, 6]))
_ENDS = 0.1
"""The chance in the code that a matrix ends after any one column."""
_WORTHS = (2.5, 12.0)
"""How many sites' worth of fit a column must gain for its price: a cheap core, and a faithful copy."""


def roundings(matrix: Probabilities) -> Iterator[tuple[Probabilities, float]]:
    """Give a coarse and a fine rounding of `matrix`, each with minus the log of its probability in the code."""
    fits = matrix @ np.log(4 * _KINDS).T
    for worth in _WORTHS:
        kinds = (worth * fits - _PRICES).argmax(1)
        gains = np.r_[0.0, (worth * fits[np.arange(len(kinds)), kinds] - _PRICES[kinds] / 2).cumsum()]
        stop = int((gains - np.minimum.accumulate(gains)).argmax())
        if len(kinds := kinds[gains[: stop + 1].argmin() : stop]):
            price = _PRICES[kinds].sum() - math.log(_ENDS) - (len(kinds) - 1) * math.log1p(-_ENDS)
            yield Probabilities(_KINDS[kinds]), float(price)
