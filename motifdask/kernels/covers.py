"""The sites of a finder's motifs, and the bases that they cover."""

from motifdask.core.arrays import Array
from motifdask.kernels.jit import kernel


@kernel
def pad_sites(places: Array, width: int, extra: int, room: Array, starts: Array, reverse: Array) -> int:
    """Widen the sites at the rising `places` of a strip by `extra` bases, to `width`, and return how many are kept.

    Left out are negative places, sites that then have no `room`, and those that overlap the one before.
    """
    size, last = 0, -(1 << 40)
    for k in range(len(places)):
        if places[k] >= 0:
            start = (places[k] >> 1) - (extra + (places[k] & 1)) // 2
            starts[size], reverse[size] = start, places[k] & 1
            size += start >= 0 and room[start] >= width and start - last >= width
            last = start
    return size


@kernel
def cover_if_new(covered: Array, row: int, starts: Array, stops: Array, most: float) -> bool:
    """Mark some sites in one `row` of `covered`, unless an earlier row has more than the `most` of their middles."""
    for earlier in range(row):
        shared = 0
        for k in range(len(starts)):
            shared += covered[earlier, (starts[k] + stops[k]) >> 1]
        if shared > most:
            return False
    for k in range(len(starts)):
        for at in range(starts[k], stops[k]):
            covered[row, at] = True
    return True
