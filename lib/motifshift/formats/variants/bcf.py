"""BCF, by way of htslib."""

import struct
import tempfile
from collections.abc import Iterable, Iterator
from itertools import chain

import polars as pl

from motifshift.errors import InputError
from motifshift.formats.text.source import MAX_LINE_BYTES, Source, decode
from motifshift.formats.variants.vcf import FIELDS, VcfSites

MAGIC = b"BCF\x02"

_PIECE_BYTES = 4 << 20
_LONGEST_RECORD = 4 * MAX_LINE_BYTES
_SIZES = struct.Struct("<II")
_CORRUPT = "is a truncated or corrupt BCF file; copy or download it again"


def read_sites(source: Source, fields: Iterable[str]) -> VcfSites:
    pieces = _pieces(source)
    header = next(pieces)
    lines = decode(header[9:].rstrip(b"\0")).splitlines()
    # An empty piece goes first, so that a header with no records is checked too.
    frames = (_sites(header + piece, source).select(fields) for piece in chain([b""], pieces))
    return VcfSites([line for line in lines if line.startswith("##")], frames)


def _pieces(source: Source) -> Iterator[bytes]:
    """The header, and then runs of whole records. htslib would take a cut for the file's end."""
    pending = bytearray()
    header_size = 9 + int.from_bytes(source.head[5:9], "little")
    whole = 0
    for block in source.raw_blocks():
        pending += block
        if 0 < header_size <= len(pending):
            yield bytes(pending[:header_size])
            del pending[:header_size]
            header_size = 0
        while not header_size and whole + _SIZES.size <= len(pending):
            end = whole + _SIZES.size + sum(_SIZES.unpack_from(pending, whole))
            if end > len(pending):
                break
            whole = end
        if len(pending) - whole > _LONGEST_RECORD:
            break
        if whole >= _PIECE_BYTES:
            yield bytes(pending[:whole])
            del pending[:whole]
            whole = 0
    if header_size or whole < len(pending):
        raise InputError(_CORRUPT, source.name)
    yield bytes(pending)


def _sites(bcf: bytes, source: Source) -> pl.DataFrame:
    import pysam

    verbosity = pysam.set_verbosity(0)
    with tempfile.TemporaryFile() as stream:
        stream.write(bcf)
        stream.seek(0)
        try:
            with pysam.VariantFile(stream, drop_samples=True) as records:
                lines = pl.Series([str(record) for record in records], dtype=pl.String)
        except (OSError, ValueError, NotImplementedError) as error:
            raise InputError(_CORRUPT, source.name) from error
        finally:
            pysam.set_verbosity(verbosity)
    cells = lines.str.strip_suffix("\n").str.split_exact("\t", len(FIELDS) - 1)
    frame = cells.struct.rename_fields(FIELDS).struct.unnest()
    return frame.with_columns(pl.col("pos").cast(pl.Int64, strict=False))
