"""A 64-byte vector type for kernels: 64 int8, 32 int16, or 16 int32 or float32.

Everything here is portable LLVM, which splits a vector to fit the CPU's registers, except
the lookups: they have forms for particular processors and a plain one, all with the same result.
The operators + - * / ^ | & << >> work between vectors, and between a vector and a number.
On int8 and int16, + saturates and - wraps around.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

_I1, _I8, _I16, _I32, _I64 = (ir.IntType(bits) for bits in (1, 8, 16, 32, 64))


class _Vector(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype, self.lanes = dtype, 512 // dtype.bitwidth
        self.is_float = isinstance(dtype, types.Float)
        super().__init__(name=f"vector({dtype})")

    @property
    def llvm(self) -> Any:
        lane = ir.FloatType() if self.is_float else ir.IntType(self.dtype.bitwidth)
        return ir.VectorType(lane, self.lanes)

    @property
    def suffix(self) -> str:
        return f"v{self.lanes}{'f' if self.is_float else 'i'}{self.dtype.bitwidth}"


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: _Vector) -> None:
        super().__init__(manager, vector, vector.llvm)


_FLOATS, _INTS, _SHORTS = _Vector(types.float32), _Vector(types.int32), _Vector(types.int16)


def _call(builder: Any, name: str, result: Any, *args: Any) -> Any:
    kind = ir.FunctionType(result, [arg.type for arg in args])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), args)


def _shuffle(builder: Any, first: Any, second: Any, lanes: Any) -> Any:
    lanes = list(lanes)
    return builder.shuffle_vector(first, second, ir.VectorType(_I32, len(lanes))(lanes))


def _as_vector(context: Any, builder: Any, value: Any, given: Any, vector: _Vector) -> Any:
    if isinstance(given, _Vector):
        return value
    number = context.cast(builder, value, given, vector.dtype)
    first = builder.insert_element(vector.llvm(ir.Undefined), number, _I32(0))
    return _shuffle(builder, first, first, [0] * vector.lanes)


def _address(context: Any, builder: Any, signature: Any, args: Any, kind: Any) -> Any:
    """Point at `kind`, a run of items that starts at a flat index of a contiguous array."""
    array = context.make_array(signature.args[0])(context, builder, args[0])
    index = context.cast(builder, args[1], signature.args[1], types.intp)
    if context.enable_boundscheck:
        for item in (index, builder.add(index, index.type(kind.count - 1))):
            cgutils.do_boundscheck(context, builder, item, array.nitems)
    return builder.bitcast(builder.gep(array.data, [index]), kind.as_pointer())


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """Read one vector from a contiguous array, at a flat index."""
    vector = _Vector(array.dtype)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args, vector.llvm), align=1)

    return (vector(array, index), emit) if array.layout == "C" else None


def _from_bytes(vector: _Vector, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = _address(context, builder, signature, args, ir.VectorType(_I8, vector.lanes))
        return (builder.uitofp if vector.is_float else builder.zext)(builder.load(address, align=1), vector.llvm)

    return (vector(array, index), emit) if array.layout == "C" else None


@intrinsic
def load_bytes(_: Any, array: Any, index: Any) -> Any:
    """Read 16 bytes as 16 floats."""
    return _from_bytes(_FLOATS, array, index)


@intrinsic
def load_widened(_: Any, array: Any, index: Any) -> Any:
    """Read 32 bytes as 32 int16."""
    return _from_bytes(_SHORTS, array, index)


@intrinsic
def store(_: Any, array: Any, index: Any, vector: Any) -> Any:
    """Write one vector into a contiguous array, at a flat index."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _address(context, builder, signature, args, vector.llvm), align=1)

    fits = array.layout == "C" and array.dtype == vector.dtype
    return (types.void(array, index, vector), emit) if fits else None


@intrinsic
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Have an item of a contiguous array brought into the cache, without waiting for it."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = _address(context, builder, signature, args, ir.VectorType(_I8, 1))
        _call(
            builder,
            "llvm.prefetch.p0",
            ir.VoidType(),
            builder.bitcast(address, _I8.as_pointer()),
            *map(_I32, (1, 3, 1)),
        )

    return types.void(array, index), emit


@intrinsic(prefer_literal=True)
def local(_: Any, size: Any, kind: Any) -> Any:
    """Give an array on the stack, of a constant `size`, which lasts until the calling function returns."""
    if not isinstance(size, types.IntegerLiteral):
        return None
    result = types.Array(kind.dtype, 1, "C")

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        item, array = context.get_data_type(kind.dtype), context.make_array(result)(context, builder)
        data, step = cgutils.alloca_once(builder, item, size.literal_value), _I64(context.get_abi_sizeof(item))
        data.align = 64
        shape = [_I64(size.literal_value)]
        context.populate_array(array, data=data, shape=shape, strides=[step], itemsize=step, meminfo=None)
        return array._getvalue()

    return result(size, kind), emit


@intrinsic
def splat(_: Any, number: Any) -> Any:
    """Fill a vector with an int8, an int16, an int32 or a float32."""
    vector = _Vector(number)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _as_vector(context, builder, args[0], number, vector)

    return vector(number), emit


def _plain_lookup(builder: Any, table: Any, index: Any) -> Any:
    result = index.type(ir.Undefined)
    for lane in map(_I32, range(index.type.count)):
        item = builder.extract_element(table, builder.extract_element(index, lane))
        result = builder.insert_element(result, item, lane)
    return result


def _lookup_avx2(builder: Any, table: Any, index: Any) -> Any:
    """Look up the low and the high bytes apart; a control byte of 128 gives zero."""
    words, octets = ir.VectorType(_I16, 16), ir.VectorType(_I8, 32)
    raw = builder.bitcast(table, ir.VectorType(_I8, 64))
    low, high = (_shuffle(builder, raw, raw, list(range(k, 32, 2)) * 2) for k in (0, 1))
    halves = []
    for first in (0, 16):
        part = _shuffle(builder, index, index, range(first, first + 16))
        for_low = builder.or_(part, words([-32768] * 16))
        for_high = builder.or_(builder.shl(part, words([8] * 16)), words([128] * 16))
        found = [
            _call(builder, "llvm.x86.avx2.pshuf.b", octets, plane, builder.bitcast(where, octets))
            for plane, where in ((low, for_low), (high, for_high))
        ]
        halves.append(builder.bitcast(builder.or_(*found), words))
    return _shuffle(builder, halves[0], halves[1], range(32))


@intrinsic
def lookup(_: Any, table: Any, index: Any) -> Any:
    """Give table[index[k]] in each lane k, for int16 vectors and indices below 16."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        features = context.codegen().magic_tuple()[2].split(",")
        if "+avx512bw" in features:
            return _call(builder, "llvm.x86.avx512.permvar.hi.512", table.llvm, *args)
        if "+avx2" in features:
            return _lookup_avx2(builder, *args)
        return _plain_lookup(builder, *args)

    return table(table, index), emit


def byte_lookup(builder: Any, triple: str, features: str, table: Any, index: Any) -> Any:
    """Emit table[index[k]] for 16 bytes and 64 indices, in the form for a processor."""
    flags, lanes, name = features.split(","), 16, None
    if "+avx512bw" in flags:
        lanes, name = 64, "llvm.x86.avx512.pshuf.b.512"
    elif "+avx2" in flags:
        lanes, name = 32, "llvm.x86.avx2.pshuf.b"
    elif "+ssse3" in flags:
        name = "llvm.x86.ssse3.pshuf.b.128"
    elif triple.startswith(("aarch64", "arm64")):
        name = "llvm.aarch64.neon.tbl1.v16i8"
    if name is None:
        return _plain_lookup(builder, table, index)
    table = _shuffle(builder, table, table, list(range(16)) * (lanes // 16))
    parts = (_shuffle(builder, index, index, range(k, k + lanes)) for k in range(0, 64, lanes))
    found = [_call(builder, name, table.type, table, one) for one in parts]
    while len(found) > 1:
        pairs = zip(found[::2], found[1::2], strict=True)
        found = [_shuffle(builder, low, high, range(2 * low.type.count)) for low, high in pairs]
    return found[0]


@intrinsic
def lookup_bytes(_: Any, tables: Any, first: Any, index: Any) -> Any:
    """Give tables[first + index[k]] in each lane k, for an int8 array, an int8 vector and indices below 16."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        triple, _, features = context.codegen().magic_tuple()
        table = builder.load(_address(context, builder, signature, args, ir.VectorType(_I8, 16)), align=1)
        return byte_lookup(builder, triple, features, table, args[2])

    return index(tables, first, index), emit


@intrinsic
def lanes_above(_: Any, vector: Any, limit: Any) -> Any:
    """Give an int64 whose bit k says that lane k of a vector exceeds `limit`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        flags = _compared(builder, vector, ">", args[0], _as_vector(context, builder, args[1], limit, vector))
        return builder.zext(builder.bitcast(flags, ir.IntType(vector.lanes)), _I64)

    return types.int64(vector, limit), emit


@intrinsic
def where(_: Any, bits: Any, number: Any) -> Any:
    """Give a float vector with `number` in each lane k for which bit k of a uint16 is set, and zero in the others."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        flags = builder.bitcast(args[0], ir.VectorType(_I1, 16))
        return builder.select(flags, _as_vector(context, builder, args[1], number, _FLOATS), _FLOATS.llvm([-0.0] * 16))

    return _FLOATS(types.uint16, number), emit


@intrinsic
def popcount(_: Any, value: Any) -> Any:
    """Count the set bits of an integer, or of each lane of a vector."""
    suffix = value.suffix if isinstance(value, _Vector) else f"i{value.bitwidth}"

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _call(builder, f"llvm.ctpop.{suffix}", args[0].type, args[0])

    return value(value), emit


@intrinsic
def lowest_bit(_: Any, value: Any) -> Any:
    """Give the position of the lowest set bit of an int64, and 64 for zero."""
    return types.int64(types.int64), lambda _c, builder, _s, args: builder.cttz(args[0], _I1(0))


@intrinsic
def total(_: Any, vector: Any) -> Any:
    """Add up the lanes of a float vector, in a fixed order."""
    return types.float32(_FLOATS), lambda _c, builder, _s, args: _fold(builder, args[0], builder.fadd)


@intrinsic
def largest(_: Any, vector: Any) -> Any:
    """Give the largest lane of a float vector."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _fold(builder, args[0], lambda a, b: _choose(builder, _FLOATS, ">", a, b))

    return types.float32(_FLOATS), emit


def _fold(builder: Any, value: Any, combine: Callable[[Any, Any], Any]) -> Any:
    for half in (8, 4, 2, 1):
        low, high = (_shuffle(builder, value, value, range(k, k + half)) for k in (0, half))
        value = combine(low, high)
    return builder.extract_element(value, _I32(0))


def _compared(builder: Any, vector: _Vector, comparison: str, first: Any, second: Any) -> Any:
    return (builder.fcmp_ordered if vector.is_float else builder.icmp_signed)(comparison, first, second)


def _choose(builder: Any, vector: _Vector, comparison: str, first: Any, second: Any) -> Any:
    return builder.select(_compared(builder, vector, comparison, first, second), first, second)


@intrinsic
def sqrt(_: Any, vector: Any) -> Any:
    """Take the square root of each lane of a float vector."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _call(builder, f"llvm.sqrt.{_FLOATS.suffix}", _FLOATS.llvm, args[0])

    return _FLOATS(_FLOATS), emit


@intrinsic
def convert(_: Any, vector: Any) -> Any:
    """Turn int32 lanes into float32, or float32 lanes into int32, rounding towards zero."""
    result = _INTS if vector.is_float else _FLOATS

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return (builder.fptosi if vector.is_float else builder.sitofp)(args[0], result.llvm)

    return result(vector), emit


@intrinsic
def reinterpret(_: Any, vector: Any) -> Any:
    """Read the bits of int32 lanes as float32, or the reverse."""
    result = _INTS if vector.is_float else _FLOATS
    return result(vector), lambda _c, builder, _s, args: builder.bitcast(args[0], result.llvm)


def _add(builder: Any, vector: _Vector, first: Any, second: Any) -> Any:
    if vector.dtype in (types.int8, types.int16):
        return _call(builder, f"llvm.sadd.sat.{vector.suffix}", vector.llvm, first, second)
    return (builder.fadd if vector.is_float else builder.add)(first, second)


def _define(function: Callable[..., Any], emit: Callable[[Any, _Vector, Any, Any], Any]) -> None:
    """Teach numba a function of two vectors, either of which may be a number."""

    @type_callable(function)
    def infer(_: Any) -> Callable[[Any, Any], Any]:
        def result(first: Any, second: Any) -> Any:
            vectors = {arg for arg in (first, second) if isinstance(arg, _Vector)}
            return vectors.pop() if len(vectors) == 1 else None

        return result

    @lower_builtin(function, _Vector, _Vector)
    @lower_builtin(function, _Vector, types.Number)
    @lower_builtin(function, types.Number, _Vector)
    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = signature.return_type
        first, second = (
            _as_vector(context, builder, value, given, vector)
            for value, given in zip(args, signature.args, strict=True)
        )
        return emit(builder, vector, first, second)


def maximum(first: Any, second: Any) -> Any:
    """Give the larger of each pair of lanes."""
    raise TypeError("only kernels have vectors")


def minimum(first: Any, second: Any) -> Any:
    """Give the smaller of each pair of lanes."""
    raise TypeError("only kernels have vectors")


_define(operator.add, _add)
_define(operator.sub, lambda b, v, x, y: b.fsub(x, y) if v.is_float else b.sub(x, y))
_define(operator.mul, lambda b, v, x, y: b.fmul(x, y) if v.is_float else b.mul(x, y))
_define(operator.truediv, lambda b, v, x, y: b.fdiv(x, y))
_define(operator.xor, lambda b, v, x, y: b.xor(x, y))
_define(operator.or_, lambda b, v, x, y: b.or_(x, y))
_define(operator.and_, lambda b, v, x, y: b.and_(x, y))
_define(operator.lshift, lambda b, v, x, y: b.shl(x, y))
_define(operator.rshift, lambda b, v, x, y: b.ashr(x, y))
_define(maximum, lambda b, v, x, y: _choose(b, v, ">", x, y))
_define(minimum, lambda b, v, x, y: _choose(b, v, "<", x, y))
