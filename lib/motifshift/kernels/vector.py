"""Vectors of 32 signed 16-bit lanes, and the other single instructions that kernels need.

They are LLVM's own vector type and name no instruction set: LLVM uses one AVX-512 register, two
of AVX2, or four of SSE2 or NEON. Arrays must be contiguous; places count elements, and are
checked only under `NUMBA_BOUNDSCHECK`.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

LANES = 32
WORD_VALUES = 64
_WORDS_UNROLLED = 4

_LANE = ir.IntType(16)
_VECTOR = ir.VectorType(_LANE, LANES)
_WORD = ir.IntType(32)
_LONG = ir.IntType(64)
_WIDE = ir.VectorType(_WORD, LANES)
_NONE = ir.Constant(_VECTOR, [-1] * LANES)
_NUMBERED = ir.Constant(_VECTOR, list(range(LANES)))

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
    if context.enable_boundscheck:
        cgutils.do_boundscheck(context, builder, values[1], array.nitems)
    return builder.bitcast(builder.gep(array.data, [values[1]]), pointee.as_pointer())


def _as_written(builder: Any) -> None:
    nothing = ir.InlineAsm(ir.FunctionType(ir.VoidType(), []), "", "", side_effect=True)
    builder.call(nothing, [], attrs=("convergent", "nounwind"))


@_intrinsic
def as_written(typing: Any) -> Typed:
    """Keeps LLVM from unrolling the loop around it. For short loops, that only costs time."""
    return types.void(), lambda _, builder, *__: _as_written(builder)


@_intrinsic
def filled(typing: Any, value: Any) -> Typed:
    return _lanes(types.int16), lambda _, builder, __, values: _in_all_lanes(builder, *values)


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
        builder.store(values[2], _pointer(context, builder, signature, values, _LONG), align=1)

    return types.void(codes, types.intp, types.int64), build


@_intrinsic
def prefetch(typing: Any, array: Any, place: Any) -> Typed:
    """Start to bring an element into the processor's cache. Any place is safe."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        data = context.make_array(signature.args[0])(context, builder, values[0]).data
        address = builder.bitcast(builder.gep(data, [values[1]]), ir.IntType(8).as_pointer())
        _call(builder, "llvm.prefetch.p0", ir.VoidType(), address, _WORD(0), _WORD(2), _WORD(1))

    return types.void(array, types.intp), build


@_intrinsic
def subtract(typing: Any, left: Any, right: Any) -> Typed:
    return _lanes(_lanes, _lanes), lambda _, builder, __, values: builder.sub(*values)


@_intrinsic
def add(typing: Any, left: Any, right: Any) -> Typed:
    return _lanes(_lanes, _lanes), lambda _, builder, __, values: builder.add(*values)


def _sum_words(
    context: Any, builder: Any, signature: Any, values: Any, totals: list[Any]
) -> list[Any]:
    """Emit `sum_words` for as many consecutive places as there are `totals` to add to."""
    count, stride = values[2], values[5]
    table = _pointer(context, builder, signature, values, ir.IntType(8))
    words = context.make_array(signature.args[3])(context, builder, values[3]).data
    state = (table, builder.gep(words, [values[4]]), count, *totals)
    slots = [cgutils.alloca_once_value(builder, value) for value in state]
    again, done = builder.append_basic_block(), builder.append_basic_block()
    builder.branch(again)
    builder.position_at_end(again)
    part, word, left, *totals = map(builder.load, slots)
    _as_written(builder)
    # Straight-line code with an exit after each word: a loop this short takes twice as long.
    for taken in range(1, _WORDS_UNROLLED + 1):
        for place, slot in enumerate(slots[3:]):
            offset = builder.zext(builder.load(builder.gep(word, [_LONG(place)])), _LONG)
            at = builder.bitcast(builder.gep(part, [offset]), _VECTOR.as_pointer())
            totals[place] = builder.add(totals[place], builder.load(at, align=2))
            builder.store(totals[place], slot)
        more = builder.append_basic_block()
        builder.cbranch(builder.icmp_signed(">", left, _LONG(taken)), more, done)
        builder.position_at_end(more)
        part = builder.gep(part, [_LONG(2 * LANES * WORD_VALUES)])
        word = builder.gep(word, [stride])
    for slot, value in zip(slots, (part, word, builder.sub(left, _LONG(taken))), strict=False):
        builder.store(value, slot)
    builder.branch(again)
    builder.position_at_end(done)
    return [builder.load(slot) for slot in slots[3:]]


@_intrinsic
def sum_words(
    typing: Any, table: Any, origin: Any, count: Any, words: Any, place: Any, stride: Any
) -> Typed:
    """The sum of `count` >= 1 vectors of `table`, [words, WORD_VALUES, LANES] from `origin` on.

    The i-th is word i's, from the byte that `words[place + i * stride]` gives.
    """

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _sum_words(context, builder, signature, values, [ir.Constant(_VECTOR, None)])[0]

    return _lanes(table, types.intp, types.intp, words, types.intp, types.intp), build


@_intrinsic
def best_of_four(
    typing: Any,
    table: Any,
    origin: Any,
    count: Any,
    words: Any,
    place: Any,
    stride: Any,
    since: Any,
    until: Any,
) -> Typed:
    """Each lane's largest `sum_words` at `place` and the next three, or a negative number.

    A lane counts at `place + i` if `since + i` and `until - i` are not negative.
    """

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        sign, gates = ir.Constant(_VECTOR, [-(1 << 15)] * LANES), []
        for step in (ir.Constant(_VECTOR, [step] * LANES) for step in range(4)):
            either = builder.or_(builder.add(values[6], step), builder.sub(values[7], step))
            gates.append(builder.and_(either, sign))
        best, *others = _sum_words(context, builder, signature, values, gates)
        for other in others:
            best = builder.select(builder.icmp_signed(">", best, other), best, other)
        return best

    kinds = table, types.intp, types.intp, words, types.intp, types.intp, _lanes, _lanes
    return _lanes(*kinds), build


@_intrinsic
def store_pair_maxima(
    typing: Any, array: Any, place: Any, stride: Any, first: Any, second: Any
) -> Typed:
    """Store the larger of lanes 2i and 2i + 1 of each vector, side by side, `stride` apart by i."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        sides = []
        for side in range(2):
            lanes = [lane // 2 * 2 + side + lane % 2 * LANES for lane in range(LANES)]
            sides.append(builder.shuffle_vector(*values[3:], ir.Constant(_WIDE, lanes)))
        larger = builder.select(builder.icmp_signed(">", *sides), *sides)
        pairs = builder.bitcast(larger, ir.VectorType(_WORD, LANES // 2))
        at = _pointer(context, builder, signature, values, _LANE)
        for pair in range(LANES // 2):
            value = builder.extract_element(pairs, _WORD(pair))
            builder.store(value, builder.bitcast(at, _WORD.as_pointer()), align=2)
            at = builder.gep(at, [values[2]])

    return types.void(array, types.intp, types.intp, _lanes, _lanes), build


@_intrinsic
def keep_first(typing: Any, vector: Any, count: Any) -> Typed:
    """The first `count` lanes, and -1 in the others."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        limit = _in_all_lanes(builder, values[1])
        kept = builder.icmp_signed("<", _NUMBERED, limit)
        return builder.select(kept, values[0], _NONE)

    return _lanes(_lanes, types.int16), build


def _choice(kind: Any, comparison: str) -> Callable[..., Any]:
    def choose(typing: Any, left: Any, right: Any) -> Typed:
        def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return builder.select(builder.icmp_signed(comparison, *values), *values)

        return kind(kind, kind), build

    return _intrinsic(choose)


maximum, minimum = _choice(_lanes, ">"), _choice(_lanes, "<")
# The same for two whole numbers. numba compiles `max` and `min` anew for each pair of types.
higher, lower = _choice(types.int64, ">"), _choice(types.int64, "<")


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
        lane = _call(builder, f"llvm.vector.reduce.smax.v{LANES}i16", _LANE, *values)
        return builder.sext(lane, _LONG)

    return types.int64(_lanes), build


@_intrinsic
def lanes_reaching(typing: Any, vector: Any, value: Any) -> Typed:
    """A number whose bit i is set where lane i holds at least `value`."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        reach = builder.icmp_signed(">=", values[0], _in_all_lanes(builder, values[1]))
        return builder.zext(builder.bitcast(reach, _WORD), _LONG)

    return types.int64(_lanes, types.int16), build


def _zero_bits(name: str) -> Callable[..., Any]:
    def count(typing: Any, bits: Any) -> Typed:
        def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            low = builder.trunc(values[0], _WORD)
            return builder.zext(getattr(builder, name)(low, cgutils.false_bit), _LONG)

        return types.int64(types.int64), build

    return _intrinsic(count)


# How many lanes come before the first, or after the last, whose bit is set. `LANES` if none is.
lanes_before, lanes_after = _zero_bits("cttz"), _zero_bits("ctlz")


def _sizes(builder: Any, numbers: Any, count: Any) -> tuple[Any, Any]:
    """The sizes of the first `count` of `LANES` int32 numbers, and the largest of them."""
    sizes = _call(builder, f"llvm.abs.v{LANES}i32", _WIDE, numbers, cgutils.false_bit)
    kept = builder.icmp_signed("<", _NUMBERED, _in_all_lanes(builder, count))
    sizes = builder.select(kept, sizes, ir.Constant(_WIDE, None))
    return sizes, _call(builder, f"llvm.vector.reduce.smax.v{LANES}i32", _WORD, sizes)


@_intrinsic
def largest_gap(typing: Any, array: Any, place: Any, other: Any, count: Any) -> Typed:
    """The largest distance between two runs of `count` int32 elements, or of `LANES` if fewer."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        runs = (
            builder.load(_pointer(context, builder, signature, (values[0], at), _WIDE), align=4)
            for at in values[1:3]
        )
        return builder.sext(_sizes(builder, builder.sub(*runs), values[3])[1], _LONG)

    return types.int64(array, types.intp, types.intp, types.int16), build


@_intrinsic
def largest_size(typing: Any, array: Any, place: Any, count: Any) -> Typed:
    """The largest size in one such run, and the first lane that has it."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        run = builder.load(_pointer(context, builder, signature, values, _WIDE), align=4)
        sizes, most = _sizes(builder, run, values[2])
        equal = builder.icmp_signed("==", sizes, _in_all_lanes(builder, most))
        lane = builder.cttz(builder.bitcast(equal, _WORD), cgutils.false_bit)
        both = [builder.sext(value, _LONG) for value in (most, lane)]
        return context.make_tuple(builder, signature.return_type, both)

    return types.UniTuple(types.int64, 2)(array, types.intp, types.int16), build


@_intrinsic
def get(typing: Any, array: Any, place: Any) -> Typed:
    """`array.flat[place]`, without numba's test for a negative place. Integers come as int64."""
    result = types.int64 if isinstance(array.dtype, types.Integer) else array.dtype

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        at = _pointer(context, builder, signature, values, context.get_data_type(array.dtype))
        return context.cast(builder, builder.load(at), array.dtype, result)

    return result(array, types.intp), build


@_intrinsic
def put(typing: Any, array: Any, place: Any, value: Any) -> Typed:
    """`array.flat[place] = value`, likewise."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        at = _pointer(context, builder, signature, values, context.get_data_type(array.dtype))
        builder.store(values[2], at)

    return types.void(array, types.intp, array.dtype), build


@_intrinsic
def bits_of(typing: Any, real: Any) -> Typed:
    return types.int64(types.float64), lambda _, builder, __, values: builder.bitcast(
        *values, _LONG
    )


@_intrinsic
def load_eight(typing: Any, codes: Any, place: Any, backwards: Any) -> Typed:
    """Eight bytes as a number: the first lowest, or if `backwards` the last."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        eight = builder.load(_pointer(context, builder, signature, values, _LONG), align=1)
        return builder.select(values[2], builder.bswap(eight), eight)

    return types.int64(codes, types.intp, types.boolean), build
