"""Aligned binding sites: JASPAR's FASTA, whose flanks are in lower case, or a site on each line."""

import re
from collections.abc import Iterator
from itertools import groupby

import numpy as np

from motifshift.formats.motifs import Hints, fields
from motifshift.formats.motifs.raw_motif import RawMotif
from motifshift.formats.text.source import Source
from motifshift.model.dna import UNKNOWN, encode
from motifshift.model.motif import MAX_LENGTH, MatrixKind

_NUMBERED_SITE = re.compile(r">\s*([^\s,;]+)[\s,;]+([^\s,;]+)[\s,;]+\d+")


def matches(head: str) -> bool:
    lines = [line for line in head.split("\n") if line and line[0] != ">"]
    is_fasta = re.search("^>", head, re.M) is not None
    if not lines or not all(line.isalpha() for line in lines):
        return False
    return is_fasta or (len(lines) > 1 and fields.IUPAC.issuperset("".join(lines).upper()))


def read(source: Source, _: Hints) -> Iterator[RawMotif]:
    for (motif_id, name), sites in groupby(_sites(source), key=lambda site: site[0]):
        record = RawMotif(source.name, None, motif_id, name, MatrixKind.COUNTS)
        for _title, number, sequence in sites:
            _count(record, sequence, number)
        record.matrix = record.matrix[:, :UNKNOWN]
        yield record


def _sites(source: Source) -> Iterator[tuple[tuple[str, str], int, str]]:
    """Each site after its motif's id and name, if JASPAR's header gives them, and its line."""
    title, start, sequence = ("", ""), 0, ""
    for number, line in fields.text_lines(source):
        if line[0] == ">":
            if start:
                yield title, start, sequence
            named = _NUMBERED_SITE.fullmatch(line)
            title, start, sequence = (named[1], named[2]) if named else ("", ""), number, ""
        elif not start:
            yield title, number, line
        elif len(sequence := sequence + line) > fields.MAX_LINE:
            break  # too long for a site, as `_count` will say
    if start:
        yield title, start, sequence


def _count(record: RawMotif, sequence: str, line: int) -> None:
    if not fields.IUPAC.issuperset(sequence.upper()) or not sequence.isascii():
        raise record.error(fields.NOT_DNA, line)
    runs = re.findall("[A-Z]+", sequence) or [sequence]
    if len(runs) > 1 or not 0 < len(runs[0]) <= MAX_LENGTH or len(sequence) > fields.MAX_LINE:
        raise record.error(
            f"has a sequence that is not one site of up to {MAX_LENGTH} upper-case bases; "
            "to find motifs in sequences, use discover-motifs",
            line,
        )
    codes = encode(runs[0].upper().replace("U", "T"))
    if record.line is None:
        record.line, record.matrix = line, np.zeros((len(codes), UNKNOWN + 1))
    if len(codes) != len(record.matrix):
        problem = f"has a site of {len(codes)} bases after sites of {len(record.matrix)}"
        raise record.error(f"{problem}; align them, with flanks in lower case", line)
    record.matrix[np.arange(len(codes)), codes] += 1
