"""Loops, branches and vector lookups for code that is written for LLVM directly. `code` is an IRBuilder."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir

_I8, _I32 = ir.IntType(8), ir.IntType(32)


def any_set(code: Any, bits: Any) -> Any:
    """Tell whether an integer is not zero."""
    return code.icmp_unsigned("!=", bits, bits.type(0))


def when(code: Any, holds: Any, body: Callable[..., list[Any]], *initial: Any) -> list[Any]:
    """Emit `if holds: values = body(*values)`, and give the values."""
    before = code.block
    with code.if_then(holds, likely=False):
        changed, inside = body(*initial), code.block
    values = [code.phi(value.type) for value in initial]
    for value, first, following in zip(values, initial, changed, strict=True):
        value.add_incoming(first, before)
        value.add_incoming(following, inside)
    return values


def repeat(code: Any, holds: Callable[..., Any], body: Callable[..., list[Any]], *initial: Any) -> list[Any]:
    """Emit `while holds(*values): values = body(*values)`, and give the last values."""
    before, (test, inside, after) = code.block, (code.append_basic_block() for _ in range(3))
    code.branch(test)
    code.position_at_end(test)
    values = [code.phi(value.type) for value in initial]
    code.cbranch(holds(*values), inside, after)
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
    return call(code, "llvm.x86.avx2.pshuf.b", spread(code, table, 16, 32), index)


def _lookup_neon(code: Any, table: Any, index: Any) -> Any:
    return call(code, "llvm.aarch64.neon.tbl1.v16i8", table, code.and_(index, index.type(15)))


def spread(code: Any, vector: Any, period: int, lanes: int) -> Any:
    """Fill `lanes` with copies of the first `period` lanes of `vector`."""
    return code.shuffle_vector(vector, vector, ir.VectorType(_I32, lanes)([lane % period for lane in range(lanes)]))


def call(code: Any, name: str, first: Any, second: Any) -> Any:
    """Call an LLVM intrinsic of two vectors."""
    signature = ir.FunctionType(first.type, [first.type, second.type])
    return code.call(code.module.globals.get(name) or ir.Function(code.module, signature, name), [first, second])
