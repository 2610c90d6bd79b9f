"""The windows of a text that lose little against a matrix's best score.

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

STRIDE = 128
"""Windows scored at once: enough to hide the cost of the loop, few enough to stay in registers."""

_I1, _I8, _I32, _I64 = (ir.IntType(bits) for bits in (1, 8, 32, 64))
_MASK = ir.IntType(STRIDE)


def near_best(pairs: Array, size: int, tables: Array, limit: int, starts: Array) -> int:
    """List in `starts` the windows, from the first `size` at least, that lose less than `limit`. Returns how many.

    `pairs` is uint8: 4 * each code + the next base. A window that starts with an unknown base is never listed.
    `tables` is uint8 (steps, 16): for every two columns, the loss of each pair. Sums stop at 255.
    `starts` is int64. It and `pairs` reach STRIDE + 2 * steps past `size`.
    """
    if min(len(pairs), len(starts)) < size + STRIDE + 2 * len(tables):
        raise IndexError("the arrays of a scan are too short")
    return _compiled(*_processor())(pairs, size, tables, len(tables), limit, starts)


@functools.cache
def _processor() -> tuple[str, str]:
    """Give the name and the features of this machine's processor."""
    try:
        return llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell on every system.
        return "generic", ""


@functools.cache
def _compiled(processor: str, features: str) -> Callable[..., int]:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    triple = llvm.get_process_triple()
    machine = llvm.Target.from_triple(triple).create_target_machine(processor, features, jit=True)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(str(_module(triple, features))), machine)
    engine.finalize_object()
    octets, numbers = (np.ctypeslib.ndpointer(kind, flags="C") for kind in (np.uint8, np.int64))
    number = ctypes.c_int64
    prototype = ctypes.CFUNCTYPE(number, octets, number, octets, number, number, numbers)
    function: Any = prototype(engine.get_function_address("near_best"))
    function.engine = engine  # It owns the machine code.
    return function


def _module(triple: str, features: str) -> Any:
    """Spell out this loop, with `losses` in vectors.

    for first in range(0, size, STRIDE):
        losses = where(pairs[first:][:STRIDE] > 15, 255, 0)
        for step in range(steps):
            losses += tables[step, pairs[first + 2 * step :][:STRIDE] & 15]
        starts.extend(first + flatnonzero(losses < limit))
    """
    module, octets = ir.Module(), _I8.as_pointer()
    signature = ir.FunctionType(_I64, [octets, _I64, octets, _I64, _I64, _I64.as_pointer()])
    function = ir.Function(module, signature, "near_best")
    pairs, size, tables, steps, limit, starts = function.args
    code = ir.IRBuilder(function.append_basic_block())
    vector, lookup = lookup_form(triple, features)
    offsets = range(0, STRIDE, vector.count)
    limits = _repeated(code, code.insert_element(vector(None), code.trunc(limit, _I8), _I32(0)), 1, vector.count)

    def load(array: Any, index: Any, kind: Any = vector) -> Any:
        return code.load(code.bitcast(code.gep(array, [index]), kind.as_pointer()), align=1)

    def pairs_from(place: Any) -> list[Any]:
        return [load(pairs, code.add(place, _I64(offset))) for offset in offsets]

    def below(end: Any) -> Callable[[Any], Any]:
        return lambda counter: code.icmp_signed("<", counter, end)

    def score_stride(first: Any, found: Any) -> list[Any]:
        def add_columns(step: Any, *losses: Any) -> list[Any]:
            table = load(tables, code.mul(step, _I64(16)), ir.VectorType(_I8, 16))
            more = [lookup(code, table, part) for part in pairs_from(code.add(first, code.mul(step, _I64(2))))]
            add = f"llvm.uadd.sat.v{vector.count}i8"
            return [code.add(step, _I64(1)), *(_call(code, add, *both) for both in zip(losses, more, strict=True))]

        def list_lowest(mask: Any, count: Any) -> list[Any]:
            lane = code.trunc(code.cttz(mask, _I1(1)), _I64)
            code.store(code.add(first, lane), code.gep(starts, [count]))
            return [code.and_(mask, code.sub(mask, _MASK(1))), code.add(count, _I64(1))]

        unknown = [code.sext(code.icmp_signed(">", part, vector(15)), vector) for part in pairs_from(first)]
        _, *losses = _while(code, below(steps), add_columns, _I64(0), *unknown)
        passed = _MASK(0)
        for offset, part in zip(offsets, losses, strict=True):
            bits = code.bitcast(code.icmp_unsigned("<", part, limits), ir.IntType(vector.count))
            passed = code.or_(passed, code.shl(code.zext(bits, _MASK), _MASK(offset)))
        _, found = _while(code, lambda mask: code.icmp_unsigned("!=", mask, _MASK(0)), list_lowest, passed, found)
        return [code.add(first, _I64(STRIDE)), found]

    code.ret(_while(code, below(size), score_stride, _I64(0), _I64(0))[1])
    return module


def _while(code: Any, holds: Callable[[Any], Any], body: Callable[..., list[Any]], *initial: Any) -> list[Any]:
    """Emit `while holds(values[0]): values = body(*values)`, and give the last values."""
    before, (test, inside, after) = code.block, (code.append_basic_block() for _ in range(3))
    code.branch(test)
    code.position_at_end(test)
    values = [code.phi(value.type) for value in initial]
    code.cbranch(holds(values[0]), inside, after)
    code.position_at_end(inside)
    for value, first, following in zip(values, initial, body(*values), strict=True):
        value.add_incoming(first, before)
        value.add_incoming(following, code.block)
    code.branch(test)
    code.position_at_end(after)
    return values


def lookup_form(triple: str, features: str) -> tuple[Any, Callable[[Any, Any, Any], Any]]:
    """Choose the type of vector and the lookup for a processor. All give the same result."""
    if "+avx2" in features.split(","):
        return ir.VectorType(_I8, 32), _lookup_avx2
    return ir.VectorType(_I8, 16), _lookup_neon if triple.startswith(("aarch64", "arm64")) else _lookup


def _lookup(code: Any, table: Any, index: Any) -> Any:
    """Give table[index[k] & 15] in each lane k."""
    result = index.type(ir.Undefined)
    for lane in map(_I32, range(16)):
        place = code.and_(code.extract_element(index, lane), _I8(15))
        result = code.insert_element(result, code.extract_element(table, place), lane)
    return result


def _lookup_avx2(code: Any, table: Any, index: Any) -> Any:
    return _call(code, "llvm.x86.avx2.pshuf.b", _repeated(code, table, 16, 32), index)


def _lookup_neon(code: Any, table: Any, index: Any) -> Any:
    return _call(code, "llvm.aarch64.neon.tbl1.v16i8", table, code.and_(index, index.type(15)))


def _repeated(code: Any, vector: Any, period: int, lanes: int) -> Any:
    """Fill `lanes` with copies of the first `period` lanes of `vector`."""
    return code.shuffle_vector(vector, vector, ir.VectorType(_I32, lanes)([lane % period for lane in range(lanes)]))


def _call(code: Any, name: str, first: Any, second: Any) -> Any:
    """Call an LLVM intrinsic of two vectors."""
    signature = ir.FunctionType(first.type, [first.type, second.type])
    return code.call(code.module.globals.get(name) or ir.Function(code.module, signature, name), [first, second])
