"""Single instructions for kernels, which take numba far less time to compile than its own.

Arrays must be contiguous. Places count elements, and are checked only under `NUMBA_BOUNDSCHECK`.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

INT32, INT64 = ir.IntType(32), ir.IntType(64)

Typed = tuple[Any, Callable[..., Any]]
typed_intrinsic: Callable[[Callable[..., Typed]], Callable[..., Any]] = intrinsic


def emit_call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    signature = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), arguments)


def emit_pointer(context: Any, builder: Any, signature: Any, values: Any, pointee: Any) -> Any:
    """The address of element `values[1]` of the array `values[0]`."""
    array = context.make_array(signature.args[0])(context, builder, values[0])
    if context.enable_boundscheck:
        cgutils.do_boundscheck(context, builder, values[1], array.nitems)
    return builder.bitcast(builder.gep(array.data, [values[1]]), pointee.as_pointer())


def emit_barrier(builder: Any) -> None:
    nothing = ir.InlineAsm(ir.FunctionType(ir.VoidType(), []), "", "", side_effect=True)
    builder.call(nothing, [], attrs=("convergent", "nounwind"))


def choice_of(kind: Any, comparison: str) -> Callable[..., Any]:
    def choose(typing: Any, left: Any, right: Any) -> Typed:
        def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return builder.select(builder.icmp_signed(comparison, *values), *values)

        return kind(kind, kind), build

    return typed_intrinsic(choose)


@typed_intrinsic
def as_written(typing: Any) -> Typed:
    """Keeps LLVM from unrolling the loop around it. For short loops, that only costs time."""
    return types.void(), lambda _, builder, *__: emit_barrier(builder)


@typed_intrinsic
def get(typing: Any, array: Any, place: Any) -> Typed:
    """`array.flat[place]`, without numba's test for a negative place. Integers come as int64."""
    result = types.int64 if isinstance(array.dtype, types.Integer) else array.dtype

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        at = emit_pointer(context, builder, signature, values, context.get_data_type(array.dtype))
        return context.cast(builder, builder.load(at), array.dtype, result)

    return result(array, types.intp), build


@typed_intrinsic
def put(typing: Any, array: Any, place: Any, value: Any) -> Typed:
    """`array.flat[place] = value`, likewise."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        at = emit_pointer(context, builder, signature, values, context.get_data_type(array.dtype))
        builder.store(values[2], at)

    return types.void(array, types.intp, array.dtype), build


@typed_intrinsic
def load_eight(typing: Any, codes: Any, place: Any, backwards: Any) -> Typed:
    """Eight bytes as a number: the first lowest, or if `backwards` the last."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        eight = builder.load(emit_pointer(context, builder, signature, values, INT64), align=1)
        return builder.select(values[2], builder.bswap(eight), eight)

    return types.int64(codes, types.intp, types.boolean), build


@typed_intrinsic
def store_eight(typing: Any, codes: Any, place: Any, value: Any) -> Typed:
    """Store the eight bytes of `value`, the lowest first."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], emit_pointer(context, builder, signature, values, INT64), align=1)

    return types.void(codes, types.intp, types.int64), build


@typed_intrinsic
def prefetch(typing: Any, array: Any, place: Any) -> Typed:
    """Start to bring an element into the processor's cache. Any place is safe."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        data = context.make_array(signature.args[0])(context, builder, values[0]).data
        address = builder.bitcast(builder.gep(data, [values[1]]), ir.IntType(8).as_pointer())
        emit_call(builder, "llvm.prefetch.p0", ir.VoidType(), address, INT32(0), INT32(2), INT32(1))

    return types.void(array, types.intp), build


@typed_intrinsic
def bits_of(typing: Any, real: Any) -> Typed:
    return types.int64(types.float64), lambda _, builder, __, values: builder.bitcast(
        *values, INT64
    )


# `max` and `min` of two whole numbers.
higher, lower = choice_of(types.int64, ">"), choice_of(types.int64, "<")
