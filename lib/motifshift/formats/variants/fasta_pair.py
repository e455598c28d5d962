"""Two FASTA files, with the REF and the ALT sequence of each variant in the same order."""

from collections.abc import Iterator
from itertools import chain, islice

import polars as pl

from motifshift.errors import InputError
from motifshift.formats.genome.fasta import fasta_pieces
from motifshift.formats.text.source import MAX_LINE_BYTES, Source

_GROUP_BYTES = 2 << 20
_COLUMNS = dict.fromkeys(("id", "left", "ref", "alt", "right"), pl.String)


def records(ref_file: Source, alt_file: Source) -> Iterator[pl.DataFrame]:
    partners = chain.from_iterable(groups(alt_file))
    uneven = f"has not as many sequences as {ref_file.name}; give one for each, in the same order"
    for refs in groups(ref_file):
        alts = list(islice(partners, len(refs)))
        if len(alts) < len(refs):
            raise InputError(uneven, alt_file.name)
        names, rows = dict(refs), []
        for (name, ref), (partner, alt) in zip(refs, alts, strict=True):
            if partner != name and partner in names:
                message = f"has {partner!r} where {ref_file.name} has {name!r}; sort them alike"
                raise InputError(message, alt_file.name)
            rows.append((name, *_difference(ref.upper(), alt.upper())))
        yield pl.DataFrame(rows, _COLUMNS, orient="row")
    if next(partners, None):
        raise InputError(uneven, alt_file.name)


def groups(source: Source) -> Iterator[list[tuple[str, bytearray]]]:
    """Names and sequences, a few megabytes at a time."""
    group: list[tuple[str, bytearray]] = []
    size = 0
    for header, piece in fasta_pieces(source, allowed=None):
        if header is not None:
            if size >= _GROUP_BYTES:
                yield group
                group, size = [], 0
            group.append(("".join(header.split()[:1]), bytearray()))
        group[-1][1].extend(piece)
        if len(group[-1][1]) > MAX_LINE_BYTES:
            message = "has a sequence of over 64 MB; give each variant with its flanks only"
            raise InputError(message, source.name)
        size += len(piece) + 1
    if group:
        yield group


def _difference(ref: bytearray, alt: bytearray) -> list[str]:
    """The left flank, the two alleles and the right flank."""
    suffix = _shared_start(ref[::-1], alt[::-1])
    ref_end, alt_end = len(ref) - suffix, len(alt) - suffix
    start = _shared_start(ref[:ref_end], alt[:alt_end])
    pieces = ref[:start], ref[start:ref_end], alt[start:alt_end], ref[ref_end:]
    return [piece.decode("ascii", "replace") or "-" for piece in pieces]


def _shared_start(one: bytearray, other: bytearray) -> int:
    length = min(len(one), len(other))
    differences = int.from_bytes(one[:length]) ^ int.from_bytes(other[:length])
    return length - (differences.bit_length() + 7) // 8
