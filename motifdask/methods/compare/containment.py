"""MCOIN's test of whether a wider matrix contains a narrower one."""

from collections.abc import Sequence

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import Probabilities
from motifdask.kernels import selection


def containment_distances(matrices: Sequence[Probabilities], strands: int) -> Array:
    """Compare `matrices`, in order of width: item [a, b], a < b, is the paper's `sim`, 0 if b holds a exactly."""
    columns = np.concatenate(matrices).T
    planes = np.zeros((5, columns.shape[1] + 16), np.float32)
    planes[:4, :-16] = columns
    planes[4, :-16] = (columns * np.log(np.maximum(columns, 1e-20))).sum(0)
    result = np.zeros((len(matrices), len(matrices)))
    selection.containment(planes, np.cumsum([0, *map(len, matrices)]), strands, result)
    return result
