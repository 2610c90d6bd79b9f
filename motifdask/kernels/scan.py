"""The windows of a text that reach a total under a matrix: sifted in 8 bits, then scored exactly.

This one kernel is written for LLVM directly. It compiles in a few milliseconds, whereas starting numba
would take half as long again as scanning a bacterial genome.
"""

import ctypes
import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import binding as llvm
from llvmlite import ir

from motifdask.core.arrays import Array
from motifdask.kernels.llvm_parts import any_set, call, lookup_form, repeat, spread, when

STRIDE = 128
"""Windows scored at once: enough to hide the cost of the loop, few enough to stay in registers."""
ROOM = 1 << 14
"""Bytes of records that one call of the machine code fills. More must be cleared for each matrix and block."""

_I1, _I8, _I32, _I64 = (ir.IntType(bits) for bits in (1, 8, 32, 64))
_MASK = ir.IntType(STRIDE)
_LETTERS = [int.from_bytes(letters, "little") for letters in (b"ACGT", b"TGCA")]


def find_hits(
    pairs: Array, size: int, origin: int, losses: Array, limit: int, levels: Array, lowest: int, record: int
) -> bytearray:
    """List in order the windows that start below `size`, lose less than `limit` and total at least `lowest`.

    `pairs` is uint8: 4 * each code + the next base. It reaches STRIDE + the width past `size`.
    `losses` is uint8 (steps, strands, 16): for every two columns, the loss of each pair. Sums stop at 255.
    `levels` is int32 (width, 5, strands), by code.
    Each hit takes `record` bytes: 2 * (`origin` + start) + strand as int64, the total as int32, the letters, zeros.
    """
    (width, _, strands), steps = levels.shape, len(losses)
    arrays = ((pairs, np.uint8), (losses, np.uint8), (levels, np.int32))
    if any(array.dtype != kind or not array.flags.c_contiguous for array, kind in arrays):
        raise TypeError("the arrays of a scan are not of their types")
    if len(pairs) < size + STRIDE + max(width, 2 * steps) or record < 12 + width or losses.shape[1:] != (strands, 16):
        raise IndexError("the arrays of a scan are too short")
    function, addresses = _compiled(*_processor(), strands), [array.ctypes.data for array, _ in arrays]
    out, first, hits = ctypes.create_string_buffer(ROOM + 2 * STRIDE * record), ctypes.c_int64(0), bytearray()
    while first.value < size:
        filled = function(*addresses, out, ctypes.byref(first), size, origin, steps, limit, width, lowest, record)
        hits += memoryview(out)[:filled]
    return hits


@functools.cache
def _processor() -> tuple[str, str]:
    """Give the name and the features of this machine's processor."""
    try:
        return llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell on every system.
        return "generic", ""


@functools.cache
def _compiled(processor: str, features: str, strands: int) -> Callable[..., int]:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    triple = llvm.get_process_triple()
    machine = llvm.Target.from_triple(triple).create_target_machine(processor, features, jit=True)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(str(_module(triple, features, strands))), machine)
    engine.finalize_object()
    prototype = ctypes.CFUNCTYPE(ctypes.c_int64, *[ctypes.c_void_p] * 5, *[ctypes.c_int64] * 7)
    function: Any = prototype(engine.get_function_address("find_hits"))
    function.engine = engine  # It owns the machine code.
    return function


def _module(triple: str, features: str, strands: int) -> Any:
    """Spell out this loop, with `lost` in vectors. It ends early when ROOM is full, and leaves `first` in `resume`.

    for first in range(resume, size, STRIDE):
        lost = sum(losses[step, :, pairs[first + 2 * step :][:STRIDE] & 15] for step in range(steps))
        for start in first + flatnonzero((lost.min(strands) < limit) & (pairs[first:][:STRIDE] < 16)):
            for strand, total in enumerate(sum(levels[j, pairs[start + j] >> 2] for j in range(width))):
                if total >= lowest and start < size:
                    write the record
    """
    module = ir.Module()
    signature = ir.FunctionType(_I64, [_I8.as_pointer()] * 4 + [_I64.as_pointer()] + [_I64] * 7)
    function = ir.Function(module, signature, "find_hits")
    pairs, losses, levels, out, resume, size, origin, steps, limit, width, lowest, record = function.args
    code = ir.IRBuilder(function.append_basic_block())
    vector, lookup = lookup_form(triple, features)
    offsets = range(0, STRIDE, vector.count)
    limits = spread(code, code.insert_element(vector(None), code.trunc(limit, _I8), _I32(0)), 1, vector.count)

    def at(array: Any, index: Any, kind: Any) -> Any:
        return code.bitcast(code.gep(array, [index]), kind.as_pointer())

    def load(array: Any, index: Any, kind: Any) -> Any:
        return code.load(at(array, index, kind), align=1)

    def plus(value: Any, number: int, times: int = 1) -> Any:
        return code.add(code.mul(value, _I64(times)), _I64(number))

    def base(place: Any) -> Any:
        return code.lshr(code.zext(load(pairs, place, _I8), _I64), _I64(2))

    def below(end: Any) -> Callable[..., Any]:
        return lambda counter, *_: code.icmp_signed("<", counter, end)

    def least(*parts: Any) -> Any:
        return functools.reduce(functools.partial(call, code, f"llvm.umin.v{vector.count}i8"), parts)

    def bits(part: Any, bound: Any) -> Any:
        return code.bitcast(code.icmp_unsigned("<", part, bound), ir.IntType(vector.count))

    def write(start: Any, strand: int, total: Any, filled: Any) -> list[Any]:
        def spell(j: Any) -> list[Any]:
            shift = plus(base(code.add(start, code.sub(plus(width, -1), j) if strand else j)), 0, 8)
            letter = code.trunc(code.lshr(_I64(_LETTERS[strand]), shift), _I8)
            code.store(letter, at(out, code.add(plus(filled, 12), j), _I8))
            return [plus(j, 1)]

        code.store(plus(code.add(origin, start), strand, 2), at(out, filled, _I64), align=1)
        code.store(total, at(out, plus(filled, 8), _I32), align=1)
        repeat(code, below(width), spell, _I64(0))
        return [code.add(filled, record)]

    def score(start: Any, filled: Any) -> Any:
        def add_column(j: Any, *totals: Any) -> list[Any]:
            cell = code.add(plus(j, 0, 5), base(code.add(start, j)))
            more = [load(levels, plus(cell, 4 * strand, 4 * strands), _I32) for strand in range(strands)]
            return [plus(j, 1), *map(code.add, totals, more)]

        for strand, total in enumerate(repeat(code, below(width), add_column, _I64(0), *[_I32(0)] * strands)[1:]):
            is_hit = code.and_(code.icmp_signed(">=", code.sext(total, _I64), lowest), below(size)(start))
            (filled,) = when(code, is_hit, functools.partial(write, start, strand, total), filled)
        return filled

    def sift(first: Any, filled: Any) -> list[Any]:
        def add_columns(step: Any, *lost: Any) -> list[Any]:
            kind = ir.VectorType(_I8, 16)
            tables = [load(losses, plus(step, 16 * strand, 16 * strands), kind) for strand in range(strands)]
            parts = [load(pairs, code.add(first, plus(step, offset, 2)), vector) for offset in offsets]
            more = [lookup(code, table, part) for part in parts for table in tables]
            add = f"llvm.uadd.sat.v{vector.count}i8"
            return [plus(step, 1), *(call(code, add, *both) for both in zip(lost, more, strict=True))]

        def score_lowest(mask: Any, filled: Any) -> list[Any]:
            start = code.add(first, code.trunc(code.cttz(mask, _I1(1)), _I64))
            return [code.and_(mask, code.sub(mask, _MASK(1))), score(start, filled)]

        def score_passed(filled: Any) -> list[Any]:
            passed = _MASK(0)
            for offset, part in zip(offsets, lesser, strict=True):
                known = bits(load(pairs, plus(first, offset), vector), vector(16))
                passed = code.or_(
                    passed, code.shl(code.zext(code.and_(bits(part, limits), known), _MASK), _MASK(offset))
                )
            return repeat(code, lambda mask, _: any_set(code, mask), score_lowest, passed, filled)[1:]

        _, *lost = repeat(code, below(steps), add_columns, _I64(0), *[vector(None)] * (strands * len(offsets)))
        lesser = [least(*lost[k : k + strands]) for k in range(0, len(lost), strands)]
        (filled,) = when(code, any_set(code, bits(least(*lesser), limits)), score_passed, filled)
        return [plus(first, STRIDE), filled]

    def goes_on(first: Any, filled: Any) -> Any:
        return code.and_(below(size)(first), below(_I64(ROOM))(filled))

    first, filled = repeat(code, goes_on, sift, code.load(resume), _I64(0))
    code.store(first, resume)
    code.ret(filled)
    return module
