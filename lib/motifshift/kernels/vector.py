"""Vectors of 32 signed 16-bit lanes, for kernels.

They are LLVM's own vector type and name no instruction set: LLVM uses one AVX-512 register, two
of AVX2, or four of SSE2 or NEON. Arrays must be contiguous; places count elements, unchecked.
"""

from collections.abc import Callable, Iterator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

LANES = 32
WORD_VALUES = 256
_FEWEST_WORDS, _MOST_WORDS = 5, 26  # in a tile: of the shortest motif, and the longest of pairs

_LANE = ir.IntType(16)
_VECTOR = ir.VectorType(_LANE, LANES)
_WORD = ir.IntType(32)
_WIDE = ir.VectorType(_WORD, LANES)

Typed = tuple[Any, Callable[..., Any]]
_intrinsic: Callable[[Callable[..., Typed]], Callable[..., Any]] = intrinsic


class _Lanes(types.Type):  # type: ignore[misc]
    pass


class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: _Lanes) -> None:
        super().__init__(manager, lanes, _VECTOR)


register_model(_Lanes)(_LanesModel)
_lanes = _Lanes("motifshift_lanes")


def _call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    signature = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), arguments)


def _in_all_lanes(builder: Any, value: Any) -> Any:
    one = builder.insert_element(
        ir.Constant(ir.VectorType(value.type, LANES), None), value, _WORD(0)
    )
    return builder.shuffle_vector(one, one, ir.Constant(_WIDE, None))


def _pointer(context: Any, builder: Any, signature: Any, values: Any, pointee: Any) -> Any:
    """The address of element `values[1]` of the array `values[0]`."""
    array = context.make_array(signature.args[0])(context, builder, values[0])
    return builder.bitcast(builder.gep(array.data, [values[1]]), pointee.as_pointer())


def _each_word(
    context: Any, builder: Any, kind: Any, words: Any, row: Any
) -> Iterator[tuple[int, Any]]:
    """Emit the caller's code for each word of a row, giving it the word's number and address.

    Straight-line code with an exit after each word: as a loop this short, it takes twice as long.
    """
    array = context.make_array(kind)(context, builder, words)
    count = builder.extract_value(array.shape, 1)
    start = builder.gep(array.data, [builder.mul(row, count)])
    done = builder.append_basic_block()
    for word in range(_MOST_WORDS):
        if word >= _FEWEST_WORDS:
            more = builder.append_basic_block()
            builder.cbranch(builder.icmp_signed(">", count, count.type(word)), more, done)
            builder.position_at_end(more)
        yield word, builder.gep(start, [count.type(word)])
    builder.branch(done)
    builder.position_at_end(done)


@_intrinsic
def zeros(typing: Any) -> Typed:
    return _lanes(), lambda *_: ir.Constant(_VECTOR, None)


@_intrinsic
def load(typing: Any, array: Any, place: Any) -> Typed:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_pointer(context, builder, signature, values, _VECTOR), align=2)

    return _lanes(array, types.intp), build


@_intrinsic
def store(typing: Any, array: Any, place: Any, vector: Any) -> Typed:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _pointer(context, builder, signature, values, _VECTOR), align=2)

    return types.void(array, types.intp, _lanes), build


@_intrinsic
def store_eight(typing: Any, codes: Any, place: Any, value: Any) -> Typed:
    """Store the eight bytes of `value`, the lowest first."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(
            values[2], _pointer(context, builder, signature, values, ir.IntType(64)), align=1
        )

    return types.void(codes, types.intp, types.int64), build


@_intrinsic
def prefetch(typing: Any, array: Any, place: Any) -> Typed:
    """Start to bring an element into the processor's cache. Any place is safe."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        address = _pointer(context, builder, signature, values, ir.IntType(8))
        _call(builder, "llvm.prefetch.p0", ir.VoidType(), address, _WORD(0), _WORD(2), _WORD(1))

    return types.void(array, types.intp), build


@_intrinsic
def add(typing: Any, left: Any, right: Any) -> Typed:
    return _lanes(_lanes, _lanes), lambda _, builder, __, values: builder.add(*values)


@_intrinsic
def sum_words(typing: Any, table: Any, words: Any, row: Any) -> Typed:
    """The sum over i of the vectors `table[i, words[row, i]]`, for `table` [words, 256, LANES]."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, values[0]).data
        vectors = builder.bitcast(data, _VECTOR.as_pointer())
        total = cgutils.alloca_once_value(builder, ir.Constant(_VECTOR, None))
        for word, address in _each_word(context, builder, signature.args[1], *values[1:]):
            value = builder.zext(builder.load(address), ir.IntType(64))
            place = builder.gep(vectors, [builder.add(value, value.type(word * WORD_VALUES))])
            builder.store(builder.add(builder.load(total), builder.load(place, align=2)), total)
        return builder.load(total)

    return _lanes(table, words, types.intp), build


@_intrinsic
def keep_first(typing: Any, vector: Any, count: Any) -> Typed:
    """The first `count` lanes, and -1 in the others."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        limit = _in_all_lanes(builder, values[1])
        kept = builder.icmp_signed("<", ir.Constant(_VECTOR, list(range(LANES))), limit)
        return builder.select(kept, values[0], ir.Constant(_VECTOR, [-1] * LANES))

    return _lanes(_lanes, types.int16), build


def _lanewise(comparison: str) -> Callable[..., Any]:
    def choose(typing: Any, left: Any, right: Any) -> Typed:
        def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return builder.select(builder.icmp_signed(comparison, *values), *values)

        return _lanes(_lanes, _lanes), build

    return _intrinsic(choose)


maximum, minimum = _lanewise(">"), _lanewise("<")


@_intrinsic
def masked(typing: Any, vector: Any, mask: Any) -> Typed:
    """Each lane, with only the bits of `mask`."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.and_(values[0], _in_all_lanes(builder, values[1]))

    return _lanes(_lanes, types.int16), build


@_intrinsic
def largest(typing: Any, vector: Any) -> Typed:
    """The largest lane."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _call(builder, f"llvm.vector.reduce.smax.v{LANES}i16", _LANE, *values)

    return types.int16(_lanes), build


@_intrinsic
def lanes_equal(typing: Any, vector: Any, value: Any) -> Typed:
    """A number whose bit i is set where lane i holds `value`."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        equal = builder.icmp_signed("==", values[0], _in_all_lanes(builder, values[1]))
        return builder.zext(builder.bitcast(equal, _WORD), ir.IntType(64))

    return types.int64(_lanes, types.int16), build


@_intrinsic
def largest_gap(typing: Any, array: Any, place: Any, other: Any) -> Typed:
    """The largest distance between two runs of `LANES` int32 elements, none of them negative."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        runs = (
            builder.load(_pointer(context, builder, signature, (values[0], at), _WIDE), align=4)
            for at in values[1:]
        )
        gaps = _call(builder, f"llvm.abs.v{LANES}i32", _WIDE, builder.sub(*runs), cgutils.false_bit)
        largest = _call(builder, f"llvm.vector.reduce.smax.v{LANES}i32", _WORD, gaps)
        return builder.sext(largest, ir.IntType(64))

    return types.int64(array, types.intp, types.intp), build


@_intrinsic
def pack_words(typing: Any, codes: Any, place: Any, stride: Any, words: Any, row: Any) -> Typed:
    """Fill `words[row]` with the four codes from `place`, from `stride` further on, and so on.

    A word is one byte, with its first base in the top two bits. Assumes little-endian.
    """

    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        first = _pointer(context, builder, signature, values, ir.IntType(8))
        for word, address in _each_word(context, builder, signature.args[3], *values[3:]):
            source = builder.gep(first, [builder.mul(values[2], values[2].type(word))])
            four = builder.load(builder.bitcast(source, _WORD.as_pointer()), align=1)
            packed = builder.mul(builder.and_(four, _WORD(0x03030303)), _WORD(0x40100401))
            builder.store(builder.trunc(builder.lshr(packed, _WORD(24)), ir.IntType(8)), address)

    return types.void(codes, types.intp, types.intp, words, types.intp), build
