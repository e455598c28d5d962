"""Rows of numbers and ready-made text, as TSV. polars takes several times as long for the same.

Floats have up to six significant digits, and an exponent below 1e-5 and from 1e6 on.
NaN and `NO_WHOLE` are written as NA.
"""

import numpy as np

from motifshift.arrays import Codes, Floats, Ints
from motifshift.kernels.jit import inline, kernel
from motifshift.kernels.scalar import (
    as_written,
    bits_of,
    get,
    higher,
    lower,
    prefetch,
    put,
    store_eight,
)
from motifshift.kernels.vector import LANES, load, store

REAL, WHOLE, TEXT = range(3)
WIDEST_REAL, WIDEST_WHOLE = 14, 21
NO_WHOLE = 1 - (1 << 63)
# Text is copied a vector at a time, so this much must follow it, where it is and where it goes.
SLACK = 2 * LANES
ROWS_AT_ONCE = 64


def _text(letters: bytes) -> int:
    """Short text is held in the bytes of a number, the first lowest."""
    return int.from_bytes(letters, "little")


_LOWEST_EXPONENT = -302
_EXPONENTS = range(_LOWEST_EXPONENT, 309)
_POWERS = np.array([float(f"1e{exponent}") for exponent in _EXPONENTS])
# What follows the digits, with its length in the highest byte.
_ENDINGS = np.array(
    [
        _text(ending) | len(ending) << 56
        for ending in (
            b"\t" if -5 <= exponent < 6 else b"e%d\t" % exponent for exponent in _EXPONENTS
        )
    ]
)
_TRIPLES = np.array([_text(b"%03d" % number) for number in range(1000)], np.int32)
_ZEROS, _SMALL_START, _NA = map(_text, (b"0000000", b"0.0000", b"NA\t"))
_POINT, _MINUS, _TAB, _NEWLINE = b".-\t\n"


@inline
def _write_whole(value: int, out: Codes, at: int) -> int:
    """Write it and a tab at `at`, and return the end. Bytes after the end may change."""
    if value == NO_WHOLE:
        store_eight(out, at, _NA)
        return at + 3
    put(out, at, _MINUS)
    at, rest, later, count = at + (value < 0), np.uint64(abs(value)), 0, 0
    # The groups of three digits after the first wait in `later`, ten bits each.
    while rest >= np.uint64(1000):
        later, count = later << 10 | int(np.int64(rest % np.uint64(1000))), count + 1
        rest //= np.uint64(1000)
    size = 1 + int(rest > np.uint64(9)) + int(rest > np.uint64(99))
    store_eight(out, at, get(_TRIPLES, rest) >> 8 * (3 - size))
    at += size
    for _ in range(count):
        as_written()
        store_eight(out, at, get(_TRIPLES, later & 1023))
        at, later = at + 3, later >> 10
    put(out, at, _TAB)
    return at + 1


@inline
def _spell_real(value: float) -> tuple[int, int]:
    """Its text and a tab, as two numbers. The second has the length in its highest byte.

    It has no branch, so that LLVM spells a vector of values at once.
    """
    size = abs(value) if value == value else 0.0
    # From the binary exponent: 78913 / 2 ** 18 is log10(2). It is right, or one too low.
    exponent = higher(((bits_of(size) >> 52) - 1023) * 78913 >> 18, _LOWEST_EXPONENT) * (size > 0)
    exponent += size >= get(_POWERS, exponent + 1 - _LOWEST_EXPONENT)
    # Adding 2 ** 52 rounds to a whole number, and leaves that in the low bits.
    six = bits_of(size * get(_POWERS, 5 - exponent - _LOWEST_EXPONENT) + 2.0**52) & 0xFFFFF
    six, exponent = six - 900_000 * (six == 1_000_000), exponent + (six == 1_000_000)
    # Two digits in each 16 bits, and then one in each byte.
    first, first_two = six * 429_497 >> 32, six * 42_949_673 >> 32
    pairs = first | first_two - 100 * first << 16 | six - 100 * first_two << 32
    tens = pairs * 103 >> 10 & 0xF000F000F
    digits = tens | pairs - 10 * tens << 8
    count = 1 + (digits >= 1 << 8) + (digits >= 1 << 16) + (digits >= 1 << 24)
    count += (digits >= 1 << 32) + (digits >= 1 << 40)
    # The point follows so many digits. A small number has it among the zeros before them.
    is_plain, is_small = (exponent >= -5) & (exponent < 6), (exponent >= -5) & (exponent < 0)
    before = 7 if is_small else 1 + exponent * is_plain
    text = digits | _ZEROS
    leading = text & (1 << 8 * before) - 1
    text = leading | _POINT << 8 * before | (text - leading) << 8
    count = count if is_small else higher(count, before + is_plain)
    count += count > before
    text &= (1 << 8 * count - 1) - 1
    length = (1 - exponent) * is_small
    low = _SMALL_START & (1 << 8 * length) - 1
    low, length = (low << 8 | _MINUS, length + 1) if value < 0 else (low, length)
    low, high = low | text << 8 * length, text >> 1 >> 63 - 8 * length
    ending, length = get(_ENDINGS, exponent - _LOWEST_EXPONENT), length + count
    text, shift = ending & (1 << 56) - 1, 8 * length & 63
    low |= text << shift if length < 8 else 0
    high |= text >> 1 >> 63 - shift if length < 8 else text << shift
    return (low, high | length + (ending >> 56) << 56) if value == value else (_NA, 3 << 56)


@inline
def _copy(source: Codes, begin: int, end: int, out: Codes, at: int) -> int:
    store(out, at, load(source, begin))
    done = SLACK
    while done < end - begin:
        as_written()
        store(out, at + done, load(source, begin + done))
        done += SLACK
    return at + end - begin


@kernel
def write_tsv(
    kinds: Ints,
    reals: Floats,
    wholes: Ints,
    lines: tuple[Codes, Ints],
    order: Ints,
    scratch: tuple[Ints, Ints, Codes],
    out: Codes,
) -> int:
    """Write the rows at `order` to `out`, and return the length.

    Each of `kinds` takes the next row of `reals` or of `wholes`, both [columns, rows]. Floats must
    be 0, or from 1e-302 to 1e300 in size. For `TEXT`, the number stands for one of `lines`: their
    text, and where each starts. `scratch` is [reals, 2, ROWS_AT_ONCE], then a number for each row
    and one more, and then as much as `out`.
    """
    (text, starts), (spelled, ends, unordered), rows, at = lines, scratch, len(order), 0
    put(ends, 0, 0)
    for begin in range(0, rows, ROWS_AT_ONCE):
        count = lower(ROWS_AT_ONCE, rows - begin)
        for column in range(len(reals)):
            for row in range(count):
                low, high = _spell_real(get(reals, column * rows + begin + row))
                put(spelled, 2 * column * ROWS_AT_ONCE + row, low)
                put(spelled, (2 * column + 1) * ROWS_AT_ONCE + row, high)
        for row in range(count):
            real, whole = row, begin + row
            for column in range(len(kinds)):
                if get(kinds, column) == REAL:
                    high = get(spelled, real + ROWS_AT_ONCE)
                    store_eight(unordered, at, get(spelled, real))
                    store_eight(unordered, at + 8, high)
                    at, real = at + (high >> 56), real + 2 * ROWS_AT_ONCE
                    continue
                number, whole = get(wholes, whole), whole + rows
                if get(kinds, column) == WHOLE:
                    at = _write_whole(number, unordered, at)
                else:
                    at = _copy(text, get(starts, number), get(starts, number + 1), unordered, at)
                    put(unordered, at - 1, _TAB)
            put(unordered, at - 1, _NEWLINE)
            put(ends, begin + row + 1, at)
    at = 0
    for row in range(rows):
        coming = get(ends, get(order, lower(row + 8, rows - 1)))
        for line in range(4):
            prefetch(unordered, coming + line * SLACK)
        at = _copy(unordered, get(ends, get(order, row)), get(ends, get(order, row) + 1), out, at)
    return at
