"""How well one matrix fits into another. The search asks that of every width of every motif."""

import math

from motifdask.core.arrays import Array
from motifdask.kernels.jit import kernel


@kernel
def best_cosine(part: Array, whole: Array, strands: int) -> float:
    """Give the greatest cosine, or 0, between `part` and a stretch of `whole`, at any offset. Both are flat."""
    size, own, best = len(part), 0.0, 0.0
    for i in range(size):
        own += part[i] * part[i]
    for offset in range(4 - size, len(whole), 4):
        ours, back, theirs = part[max(-offset, 0) :], part[::-1][max(-offset, 0) :], whole[max(offset, 0) :]
        ahead = behind = squares = 0.0
        for i in range(min(len(ours), len(theirs))):
            ahead, behind, squares = ahead + ours[i] * theirs[i], behind + back[i] * theirs[i], squares + theirs[i] ** 2
        best = max(best, max(ahead, behind * (strands - 1)) / math.sqrt(own * squares + 1e-12))
    return best
