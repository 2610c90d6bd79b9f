"""Drawing bases from a Markov chain."""

from motifdask.core.arrays import Array
from motifdask.kernels.jit import kernel


@kernel
def draw(cumulative: Array, uniforms: Array, codes: Array) -> None:
    """Fill uint8 `codes` (sequences, length), using one of `uniforms` for each base.

    `cumulative` is (order + 1, 4 ** order, 4): running sums of the next base's probabilities, by
    order and context. The first bases of a sequence use the lower orders.
    """
    top, contexts = len(cumulative) - 1, cumulative.shape[1]
    for sequence in range(codes.shape[0]):
        context = 0
        for i in range(codes.shape[1]):
            base = 0
            for k in range(3):
                base += uniforms[sequence, i] >= cumulative[min(i, top), context, k]
            codes[sequence, i] = base
            context = (4 * context + base) & (contexts - 1)
