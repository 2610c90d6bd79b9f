"""A whole library on one set of sequences: scores in single bytes, 64 sequences side by side, and their best cut-offs.

A window's score is kept as its loss against the matrix's best word, from 0 to NO_SITE.
"""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from motifdask.core.arrays import Array
from motifdask.kernels.jit import helper, kernel
from motifdask.kernels.llvm_parts import lookup_form
from motifdask.kernels.simd import load, minimum, splat, store

LANES, NO_SITE, ZONES = 64, 255, 3


@intrinsic
def _add_losses(_: Any, total: Any, tables: Any, first: Any, index: Any) -> Any:
    """Add tables[first + index[k]] to each lane k, as unsigned bytes that stop at 255. Indices are below 16."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        triple, _, features = context.codegen().magic_tuple()
        part, lookup = lookup_form(triple, features)
        array = context.make_array(signature.args[1])(context, builder, args[1])
        place = builder.bitcast(builder.gep(array.data, [args[2]]), ir.VectorType(part.element, 16).as_pointer())
        table = builder.load(place, align=1)

        def lanes(a: Any, b: Any, start: int, count: int) -> Any:
            return builder.shuffle_vector(a, b, ir.VectorType(ir.IntType(32), count)([*range(start, start + count)]))

        found = [lookup(builder, table, lanes(args[3], args[3], k, part.count)) for k in range(0, LANES, part.count)]
        while len(found) > 1:
            found = [lanes(a, b, 0, 2 * a.type.count) for a, b in zip(found[::2], found[1::2], strict=True)]
        kind = ir.FunctionType(total.llvm, [total.llvm] * 2)
        add = cgutils.get_or_insert_function(builder.module, kind, f"llvm.uadd.sat.{total.suffix}")
        return builder.call(add, [args[0], found[0]])

    return total(total, tables, first, index), emit


@kernel
def stripe(codes: Array, zones: Array, bounds: Array, order: Array, blocks: Array, rows: Array) -> None:
    """Lay out the sequences in `order`, LANES to a block. Block b takes the rows from `blocks[b]` to `blocks[b + 1]`.

    `zones` gives each code's zone, 0 being the outermost. `rows` is int8 (3, rows * LANES), all zero. It gets
    each pair of bases, the known bases from there on, and the zone.
    """
    for k in range(len(order)):
        first, origin, run = bounds[order[k]], blocks[k // LANES] * LANES + k % LANES, 0
        for i in range(bounds[order[k] + 1] - 2, first - 1, -1):
            run = min(run + 1, 127) if codes[i] < 4 else 0
            at = np.uint64(origin + (i - first) * LANES)
            rows[0, at], rows[1, at], rows[2, at] = 4 * (codes[i] & 3) + (codes[i + 1] & 3), run, zones[i]


@helper
def _fill_tables(losses: Array, tables: Array) -> int:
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
def least_losses(rows: Array, blocks: Array, losses: Array, strands: int, tables: Array, out: Array) -> None:
    """Find each sequence's least loss among all windows, those with their middle in zone 1 or 2, and in zone 2.

    `losses` is float64 (width, 4), `tables` uint8 scratch, and `out` int8 (ZONES, LANES for each block), to be
    read as unsigned.
    """
    pairs, room, zones, width = rows[0], rows[1], rows[2], len(losses)
    steps, middle = _fill_tables(losses, tables), width // 2 * LANES
    for block in range(len(blocks) - 1):
        # With the top bit flipped, unsigned bytes compare as signed ones.
        anywhere = inner = innermost = splat(np.int8(127))
        for at in range(blocks[block] * LANES, (blocks[block + 1] - width + 1) * LANES, LANES):
            ahead = behind = (load(room, at) - width) >> 7
            for step in range(steps):
                index = load(pairs, at + 2 * LANES * step)
                ahead = _add_losses(ahead, tables, 32 * step, index)
                behind = _add_losses(behind, tables, 32 * step + 16, index)
            least = ahead ^ -128
            if strands == 2:
                least = minimum(least, behind ^ -128)
            anywhere, loss, zone = minimum(anywhere, least), least ^ -128, load(zones, at + middle)
            inner = minimum(inner, (loss | ((zone - 1) >> 7)) ^ -128)
            innermost = minimum(innermost, (loss | ((zone - 2) >> 7)) ^ -128)
        store(out[0], block * LANES, anywhere ^ -128)
        store(out[1], block * LANES, inner ^ -128)
        store(out[2], block * LANES, innermost ^ -128)


@helper
def _nats(seen: float, due: float) -> float:
    return seen * math.log(max(seen, 1.0) / max(due, 1e-9))


@kernel
def best_cutoff(losses: Array, is_input: Array, shares: Array, grid: Array, tally: Array) -> tuple[int, float, int]:
    """Find the greatest loss of a hit that tells the two sets apart best, as `Comparison.best` does for any scores.

    The first three arrays are parallel: uint8, bool, and the input's share of each sequence's stratum. `grid` has
    the numbers of hits to try, and `tally` is float64 scratch (NO_SITE + 1, 3). Gives the loss, its
    log-likelihood ratio, and how many distinct cut-offs were tried.
    """
    for level in range(NO_SITE + 1):
        tally[level, 0] = tally[level, 1] = tally[level, 2] = 0.0
    inputs = 0
    for k in range(len(losses)):
        inputs += is_input[k]
        if losses[k] != NO_SITE:
            tally[losses[k], 0] += 1.0
            tally[losses[k], 1] += is_input[k]
            tally[losses[k], 2] += shares[k]
    hits = ours = due = most = 0.0
    best = tries = step = 0
    for level in range(NO_SITE):
        hits, ours, due = hits + tally[level, 0], ours + tally[level, 1], due + tally[level, 2]
        if step == len(grid) or hits < grid[step]:
            continue
        while step < len(grid) and hits >= grid[step]:
            step += 1
        tries += 1
        if ours > due + 1e-6:
            rest = len(losses) - hits - inputs
            nats = _nats(ours, due) + _nats(hits - ours, hits - due)
            nats += _nats(inputs - ours, inputs - due) + _nats(rest + ours, rest + due)
            if nats > most + 1e-6:
                best, most = level, nats
    return best, most, tries
