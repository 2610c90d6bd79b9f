"""A whole library on one set of sequences: scores in single bytes, 64 sequences side by side, and their best cut-offs.

A score is kept as its loss against the top of the matrix's scale, from 0 to NO_SITE. Bytes count as unsigned.
"""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from motifdask.core.arrays import Array
from motifdask.kernels.jit import helper, kernel, variable
from motifdask.kernels.llvm_parts import lookup_form
from motifdask.kernels.simd import load, splat, store

LANES, NO_SITE, CLASSES = 64, 255, 16
GAP_SHIFT = 2
"""The gap between two losses, shifted by this, is its class."""
_SPREAD = 6
"""Steps that a cut-off may move to clear equal scores. More clears those of wider matrices, and strays further."""
BEST, SUM = range(2)
"""The scores of a sequence: its best window, and the sum of its windows' odds, each lowered by its distance."""


def _looked_up(context: Any, builder: Any, kind: Any, tables: Any, first: Any, index: Any) -> Any:
    triple, _, features = context.codegen().magic_tuple()
    part, lookup = lookup_form(triple, features)
    array = context.make_array(kind)(context, builder, tables)
    place = builder.bitcast(builder.gep(array.data, [first]), ir.VectorType(part.element, CLASSES).as_pointer())
    table = builder.load(place, align=1)

    def lanes(a: Any, b: Any, start: int, count: int) -> Any:
        return builder.shuffle_vector(a, b, ir.VectorType(ir.IntType(32), count)([*range(start, start + count)]))

    found = [lookup(builder, table, lanes(index, index, k, part.count)) for k in range(0, LANES, part.count)]
    while len(found) > 1:
        found = [lanes(a, b, 0, 2 * a.type.count) for a, b in zip(found[::2], found[1::2], strict=True)]
    return found[0]


def _unsigned(builder: Any, operation: str, a: Any, b: Any) -> Any:
    kind = ir.FunctionType(a.type, [a.type] * 2)
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.{operation}.v{LANES}i8"), [a, b])


@intrinsic
def lesser(_: Any, first: Any, second: Any) -> Any:
    """Give the lesser of each pair of lanes."""
    return first(first, second), lambda _c, builder, _s, args: _unsigned(builder, "umin", *args)


@intrinsic
def add_losses(_: Any, total: Any, tables: Any, first: Any, index: Any) -> Any:
    """Add tables[first + index[k]] to each lane k, up to NO_SITE. Indices are below CLASSES."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _unsigned(builder, "uadd.sat", args[0], _looked_up(context, builder, signature.args[1], *args[1:]))

    return total(total, tables, first, index), emit


@intrinsic
def _add_odds(_: Any, total: Any, tables: Any, first: Any, more: Any) -> Any:
    """Give the loss of the sum of two odds: the lesser loss, less tables[first + the class of their gap].

    NO_SITE falls into the last class, which must gain nothing.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        low, high = (_unsigned(builder, name, args[0], args[3]) for name in ("umin", "umax"))
        shift, last, none = (low.type([value] * LANES) for value in (GAP_SHIFT, CLASSES - 1, -1))
        gap = builder.or_(builder.sub(high, low), builder.sext(builder.icmp_unsigned("==", high, none), low.type))
        index = _unsigned(builder, "umin", builder.lshr(gap, shift), last)
        return _unsigned(
            builder, "usub.sat", low, _looked_up(context, builder, signature.args[1], args[1], args[2], index)
        )

    return total(total, tables, first, more), emit


@kernel
def stripe(codes: Array, distances: Array, bounds: Array, order: Array, blocks: Array, rows: Array) -> None:
    """Lay out the sequences in `order`, LANES to a block. Block b takes the rows from `blocks[b]` to `blocks[b + 1]`.

    `distances` gives each code's class of distance from the summit. `rows` is int8 (3, rows * LANES), all zero.
    It gets each pair of bases, the known bases from there on, and the distance.
    """
    for k in range(len(order)):
        first, origin, run = bounds[order[k]], blocks[k // LANES] * LANES + k % LANES, 0
        for i in range(bounds[order[k] + 1] - 2, first - 1, -1):
            run = min(run + 1, 127) if codes[i] < 4 else 0
            at = np.uint64(origin + (i - first) * LANES)
            rows[0, at], rows[1, at], rows[2, at] = 4 * (codes[i] & 3) + (codes[i + 1] & 3), run, distances[i]


@helper
def fill_tables(losses: Array, tables: Array) -> int:
    """Tabulate `losses` for each pair of columns, forward and then reverse, and return how many pairs there are."""
    width = len(losses)
    for step in range((width + 1) // 2):
        for pair in range(16):
            ahead = losses[2 * step, pair >> 2]
            behind = losses[width - 1 - 2 * step, 3 - (pair >> 2)]
            if 2 * step + 1 < width:
                ahead += losses[2 * step + 1, pair & 3]
                behind += losses[width - 2 - 2 * step, 3 - (pair & 3)]
            tables[32 * step + pair] = int(min(ahead + 0.5, NO_SITE))
            tables[32 * step + 16 + pair] = int(min(behind + 0.5, NO_SITE))
    return (width + 1) // 2


@kernel
def score_sequences(
    rows: Array, blocks: Array, losses: Array, edges: Array, extras: Array, strands: int, tables: Array, out: Array
) -> None:
    """Fill `out`, int8 (2, matrices, LANES for each block), with BEST and SUM.

    Matrix m is `losses[edges[m] : edges[m + 1]]`, float64 (columns, 4). `extras` is uint8, flat (matrices, 2, CLASSES):
    the gain of each class of gap, and the loss of each class of distance. `tables` is uint8 scratch.
    """
    pairs, room, distances = rows[0], rows[1], rows[2]
    for m in range(len(edges) - 1):
        width, gains = edges[m + 1] - edges[m], 2 * CLASSES * m
        steps, middle = fill_tables(losses[edges[m] : edges[m + 1]], tables), width // 2 * LANES
        for block in range(len(blocks) - 1):
            best = total = splat(np.int8(-1))
            for at in range(blocks[block] * LANES, (blocks[block + 1] - width + 1) * LANES, LANES):
                ahead = behind = (load(room, at) - width) >> 7
                for step in range(steps):
                    index = load(pairs, at + 2 * LANES * step)
                    ahead = add_losses(ahead, tables, 32 * step, index)
                    behind = add_losses(behind, tables, 32 * step + 16, index)
                loss = lesser(ahead, behind) if strands == 2 else ahead
                best = lesser(best, loss)
                loss = add_losses(loss, extras, gains + CLASSES, load(distances, at + middle))
                total = _add_odds(total, extras, gains, loss)
            store(out[BEST, m], block * LANES, best)
            store(out[SUM, m], block * LANES, total)


@helper
def _nats(seen: float, due: float) -> float:
    return seen * math.log(max(seen, 1.0) / max(due, 1e-9))


@helper
def _count_levels(losses: Array, groups: Array, counts: Array, tally: Array) -> None:
    """Count at each loss the input's sequences, the control's, and the input's that are due there by chance."""
    ours, theirs, due = tally[0], tally[1], tally[2]
    for level in range(len(due)):
        ours[level] = theirs[level] = due[level] = 0.0
    for group in range(0, len(groups) - 1, 2):
        inputs, controls = counts[0], counts[1]
        for loss in losses[groups[group] : groups[group + 1]]:
            inputs[loss] += 1
        for loss in losses[groups[group + 1] : groups[group + 2]]:
            controls[loss] += 1
        share = (groups[group + 1] - groups[group]) / (groups[group + 2] - groups[group])
        for level in range(len(due)):
            ours[level] += inputs[level]
            theirs[level] += controls[level]
            due[level] += share * np.int32(inputs[level] + controls[level])
            inputs[level] = controls[level] = 0


@helper
def _in_gap(level: int, tally: Array) -> int:
    """Move a cut-off on to where fewest sequences are on either side: rounding spreads equal scores over some steps."""
    best, fewest = level, math.inf
    for at in range(level, min(level + _SPREAD, NO_SITE)):
        near = tally[0, at] + tally[1, at] + tally[0, at + 1] + tally[1, at + 1]
        if near < fewest:
            best, fewest = at, near
    return best


@kernel
def best_cutoffs(
    losses: Array, groups: Array, grid: Array, inputs: int, limit: float, counts: Array, tally: Array, cuts: Array
) -> None:
    """Find the greatest loss of a hit that tells the two sets apart best, as `Comparison.best` does for any scores.

    `losses` is uint8 (matrices, sequences). `groups` has the edges in it of each stratum's input and then control.
    `grid` has the numbers of hits to try; past the first, none with more than `limit` in the control.
    `counts` is int32 (2, NO_SITE + 1), all zero, and `tally` float64 scratch (3, NO_SITE + 1). `cuts`, float64
    (5, matrices), gets the loss, its log-likelihood ratio, and how many distinct cut-offs were tried; then, each moved
    into a gap, that loss and the one that a tenth of the sequences stay within.
    """
    for m in range(len(losses)):
        _count_levels(losses[m], groups, counts, tally)
        hits = ours = due = most = 0.0
        best = tries = step = tenth = 0
        for level in range(NO_SITE):
            if 10 * hits < groups[-1]:
                tenth = level
            hits, ours, due = hits + tally[0, level] + tally[1, level], ours + tally[0, level], due + tally[2, level]
            if step == len(grid) or hits < grid[step] or (step and hits - ours > limit):
                continue
            while step < len(grid) and hits >= grid[step]:
                step += 1
            tries += 1
            if ours > due + 1e-6:
                rest = groups[-1] - hits - inputs
                nats = _nats(ours, due) + _nats(hits - ours, hits - due)
                nats += _nats(inputs - ours, inputs - due) + _nats(rest + ours, rest + due)
                if nats > most + 1e-6:
                    best, most = level, nats
        cuts[0, m], cuts[1, m], cuts[2, m] = best, most, tries
        cuts[3, m], cuts[4, m] = _in_gap(variable(best), tally), _in_gap(variable(tenth), tally)


@kernel
def count_hits(losses: Array, groups: Array, cutoffs: Array, hits: Array) -> None:
    """Fill `hits` (matrices, groups) with the sequences of each group that lose at most the matrix's cut-off."""
    for m in range(len(losses)):
        for group in range(len(groups) - 1):
            count, cutoff, some = 0, cutoffs[m], losses[m, groups[group] : groups[group + 1]]
            for k in range(len(some)):
                count += some[k] <= cutoff
            hits[m, group] = count
