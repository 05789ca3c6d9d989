"""A vector type for numba. Its own vectoriser leaves loops as short as a rank at half speed.

The vectors are LLVM's generic ones, which it maps to whatever the processor has. Data is reached through
bare pointers, so that no reference is counted in an inner loop. numba has no 16-bit floats, so those are
kept as uint16, and are loaded and stored as float32.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.core.registry import cpu_target
from numba.extending import models, register_model

from mcbench.linalg.arrays import LINE_BYTES

_INT, _HALF = ir.IntType(32), types.uint16
intrinsic: Callable[[Any], Any] = extending.intrinsic


@cache
def processor_has(feature: str) -> bool:
    """Of the one that numba compiles for."""
    return f"+{feature}" in cpu_target.target_context.codegen().magic_tuple()[2].split(",")


class Vector(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype = types.float32 if dtype == _HALF else dtype
        self.lanes = (512 if processor_has("avx512f") else 256) // dtype.bitwidth
        super().__init__(f"Vector({dtype})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, vector: Vector) -> None:
        element = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, vector.lanes))


def _shuffle(builder: Any, first: Any, second: Any, picks: list[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(_INT, len(picks)), picks))


def _folded(builder: Any, vector: Any, count: int) -> Any:
    """Its halves added, again and again, down to `count` lanes."""
    while (half := vector.type.count // 2) >= count:
        vector = builder.fadd(*(_shuffle(builder, vector, vector, list(range(at, at + half))) for at in (0, half)))
    return vector


def _typed(builder: Any, address: Any, target: Any) -> Any:
    return builder.bitcast(address, target.as_pointer())


@intrinsic
def pointer(_: Any, array: Any) -> Any:
    """The address of a contiguous array's first element. The caller keeps the array alive."""

    def build(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return context.make_array(array)(context, builder, args[0]).data

    return (types.CPointer(array.dtype)(array), build) if array.layout == "C" else None


@intrinsic
def advance(_: Any, address: Any, elements: Any) -> Any:
    def build(_context: Any, builder: Any, _: Any, args: Any) -> Any:
        return builder.gep(args[0], [args[1]])

    return address(address, types.intp), build


@intrinsic
def lanes(_: Any, address: Any) -> Any:
    def build(context: Any, *_: Any) -> Any:
        return context.get_constant(types.intp, Vector(address.dtype).lanes)

    return types.intp(address), build


@intrinsic
def per_line(_: Any, address: Any) -> Any:
    """How many of its numbers a cache line holds."""

    def build(context: Any, *_: Any) -> Any:
        return context.get_constant(types.intp, LINE_BYTES * 8 // address.dtype.bitwidth)

    return types.intp(address), build


@intrinsic
def load(_: Any, address: Any, offset: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = context.get_value_type(signature.return_type)
        stored = ir.VectorType(ir.HalfType(), vector.count) if address.dtype == _HALF else vector
        loaded = builder.load(_typed(builder, builder.gep(args[0], [args[1]]), stored), align=1)
        return loaded if stored is vector else builder.fpext(loaded, vector)

    return Vector(address.dtype)(address, types.intp), build


@intrinsic
def store(_: Any, address: Any, offset: Any, vector: Any) -> Any:
    def build(_context: Any, builder: Any, _: Any, args: Any) -> None:
        stored = args[2]
        if address.dtype == _HALF:
            stored = builder.fptrunc(stored, ir.VectorType(ir.HalfType(), vector.lanes))
        builder.store(stored, _typed(builder, builder.gep(args[0], [args[1]]), stored.type), align=1)

    return types.void(address, types.intp, vector), build


@intrinsic
def load_brief(_: Any, address: Any, offset: Any) -> Any:
    """float64 from bfloat16, the upper half of a float32, which has its range and three digits."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        wide = context.get_value_type(signature.return_type)
        short, whole = (ir.VectorType(ir.IntType(bits), wide.count) for bits in (16, 32))
        loaded = builder.load(_typed(builder, builder.gep(args[0], [args[1]]), short), align=1)
        bits = builder.shl(builder.zext(loaded, whole), whole(16))
        return builder.fpext(builder.bitcast(bits, ir.VectorType(ir.FloatType(), wide.count)), wide)

    return Vector(types.float64)(address, types.intp), build


@intrinsic
def store_brief(_: Any, address: Any, offset: Any, vector: Any) -> Any:
    def build(_context: Any, builder: Any, _: Any, args: Any) -> None:
        short, whole = (ir.VectorType(ir.IntType(bits), vector.lanes) for bits in (16, 32))
        bits = builder.bitcast(builder.fptrunc(args[2], ir.VectorType(ir.FloatType(), vector.lanes)), whole)
        rounded = builder.trunc(builder.lshr(builder.add(bits, whole(1 << 15)), whole(16)), short)
        builder.store(rounded, _typed(builder, builder.gep(args[0], [args[1]]), short), align=1)

    return types.void(address, types.intp, vector), build


@intrinsic
def splat(_: Any, like: Any, value: Any) -> Any:
    """`value` in every lane, in the precision of what `like` points to."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        blank = ir.Constant(context.get_value_type(signature.return_type), ir.Undefined)
        first = builder.insert_element(blank, args[1], _INT(0))
        return _shuffle(builder, first, blank, [0] * signature.return_type.lanes)

    return Vector(like.dtype)(like, Vector(like.dtype).dtype), build


@intrinsic
def fma(_: Any, a: Any, b: Any, c: Any) -> Any:
    """a * b + c."""

    def build(_context: Any, builder: Any, _: Any, args: Any) -> Any:
        return builder.fadd(builder.fmul(args[0], args[1], flags=["contract"]), args[2], flags=["contract"])

    return a(a, a, a), build


@intrinsic
def multiply(_: Any, a: Any, b: Any) -> Any:
    def build(_context: Any, builder: Any, _: Any, args: Any) -> Any:
        return builder.fmul(args[0], args[1])

    return a(a, a), build


@intrinsic
def divide(_: Any, a: Any, b: Any) -> Any:
    def build(_context: Any, builder: Any, _: Any, args: Any) -> Any:
        return builder.fdiv(args[0], args[1])

    return a(a, a), build


@intrinsic
def lane_sum(_: Any, vector: Any) -> Any:
    def build(_context: Any, builder: Any, _: Any, args: Any) -> Any:
        return builder.extract_element(_folded(builder, args[0], 1), _INT(0))

    return vector.dtype(vector), build


@intrinsic
def store_sums(_: Any, address: Any, offset: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    """Write the sums of four vectors' lanes to four places in a row."""

    def build(_context: Any, builder: Any, _: Any, args: Any) -> None:
        def add_neighbours(first: Any, second: Any) -> Any:
            # In groups of four lanes, the order of the processor's horizontal add.
            even = [group + pick for group in range(0, a.lanes, 4) for pick in (0, 2, a.lanes, a.lanes + 2)]
            odd = [pick + 1 for pick in even]
            return builder.fadd(_shuffle(builder, first, second, even), _shuffle(builder, first, second, odd))

        sums = _folded(builder, add_neighbours(add_neighbours(*args[2:4]), add_neighbours(*args[4:])), 4)
        builder.store(sums, _typed(builder, builder.gep(args[0], [args[1]]), sums.type), align=1)

    return types.void(address, types.intp, a, a, a, a), build


@intrinsic
def prefetch(_: Any, address: Any, offset: Any) -> Any:
    def build(_context: Any, builder: Any, _: Any, args: Any) -> None:
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, _INT, _INT, _INT])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        target = builder.bitcast(builder.gep(args[0], [args[1]]), cgutils.voidptr_t)
        builder.call(hint, [target, _INT(0), _INT(3), _INT(1)])  # for reading, into every level, as data

    return types.void(address, types.intp), build
