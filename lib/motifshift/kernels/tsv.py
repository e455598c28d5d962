"""Rows of numbers and ready-made text, as TSV. polars takes over twice as long for the same.

Floats have up to six significant digits, and an exponent below 1e-5 and from 1e6 on.
NaN and `NO_WHOLE` are written as NA.
"""

import numpy as np

from motifshift.arrays import Codes, Floats, Ints
from motifshift.kernels.jit import inline, kernel
from motifshift.kernels.vector import LANES, load, store, store_eight

REAL, WHOLE, TEXT = range(3)
WIDEST_NUMBER = 21
NO_WHOLE = 1 - (1 << 63)
# Text is copied a vector at a time, so this much must follow it, where it is and where it goes.
SLACK = 2 * LANES

_LOWEST_EXPONENT = -302
_POWERS = np.array([float(f"1e{exponent}") for exponent in range(_LOWEST_EXPONENT, 309)])
_TRIPLES = np.array([int.from_bytes(b"%03d" % n, "little") for n in range(1000)])
_SMALL_START = int.from_bytes(b"0.000000", "little")
_NA = int.from_bytes(b"NA", "little")
_LAST_ZEROS = np.array([3 - len(f"{n:03}".rstrip("0")) for n in range(1000)])
_ZERO, _POINT, _MINUS, _E, _TAB, _NEWLINE = b"0.-e\t\n"


@inline
def _write_whole(value: int, out: Codes, at: int) -> int:
    """Like the next, it writes at `at` and returns the end. Bytes after the end may change."""
    if value == NO_WHOLE:
        store_eight(out, at, _NA)
        return at + 2
    out[np.uint64(at)] = _MINUS
    at += value < 0
    rest, end, bound = np.uint64(abs(value)), at + 1, np.uint64(10)
    while rest >= bound:
        end, bound = end + 1, bound * np.uint64(10)
    for back in range(end - at):
        out[np.uint64(end - 1 - back)] = np.uint64(_ZERO) + rest % np.uint64(10)
        rest //= np.uint64(10)
    return end


@inline
def _write_real(value: float, out: Codes, at: int) -> int:
    if np.isnan(value):
        return _write_whole(NO_WHOLE, out, at)
    out[np.uint64(at)] = _MINUS
    at, size = at + (value < 0), abs(value)
    # From the binary exponent: 78913 / 2 ** 18 is log10(2). It is right, or one too low.
    binary = int(np.float64(size).view(np.int64) >> 52) - 1023
    exponent = max(binary * 78913 >> 18, _LOWEST_EXPONENT) if size else 0
    exponent += size >= _POWERS[np.uint64(exponent + 1 - _LOWEST_EXPONENT)]
    digits = np.uint64(np.rint(size * _POWERS[np.uint64(5 - exponent - _LOWEST_EXPONENT)]))
    if digits == np.uint64(1_000_000):
        digits, exponent = np.uint64(100_000), exponent + 1
    high, low = digits // np.uint64(1000), digits % np.uint64(1000)
    count = 6 - _LAST_ZEROS[low] - (low == 0) * _LAST_ZEROS[high]
    # Text, in the bytes of a number: the six digits, and a zero for the likes of 100000.0.
    text, is_plain = _TRIPLES[high] | _TRIPLES[low] << 24 | _ZERO << 48, -5 <= exponent < 6
    if is_plain and exponent < 0:
        store_eight(out, at, _SMALL_START)
        at += 1 - exponent
    else:
        before = exponent + 1 if is_plain else 1
        leading = text & (1 << 8 * before) - 1
        text = leading | _POINT << 8 * before | (text - leading) << 8
        count = max(count, before + is_plain)
        count += count > before
    store_eight(out, at, text)
    at += count
    out[np.uint64(at)] = _E
    return at if is_plain else _write_whole(exponent, out, at + 1)


@kernel
def write_tsv(
    kinds: Ints, reals: Floats, wholes: Ints, lines: Ints, text: Codes, starts: Ints, out: Codes
) -> int:
    """Write to `out` and return the length. Floats must be 0, or from 1e-302 to 1e300 in size.

    Each of `kinds` takes the next row of `reals`, `wholes` or `lines`, all [columns, rows]. Line i
    of `text`, with its newline, is from `starts[i]` to `starts[i + 1]`.
    """
    at = 0
    for row in range(reals.shape[1]):
        next_real = next_whole = next_line = 0
        for column in range(len(kinds)):
            if kinds[column] == REAL:
                at = _write_real(reals[np.uint64(next_real), row], out, at)
                next_real += 1
            elif kinds[column] == WHOLE:
                at = _write_whole(wholes[np.uint64(next_whole), row], out, at)
                next_whole += 1
            else:
                line = lines[np.uint64(next_line), row]
                begin, end = starts[np.uint64(line)], starts[np.uint64(line + 1)] - 1
                for place in range(begin, end, SLACK):
                    store(out, at + place - begin, load(text, place))
                at, next_line = at + end - begin, next_line + 1
            out[np.uint64(at)] = _TAB
            at += 1
        out[np.uint64(at - 1)] = _NEWLINE
    return at
