"""UniPROBE's full output: several matrices for each seed, of which the probabilities are read."""

import re
from collections.abc import Iterator

from motifshift.formats.motifs import Hints, fields, matrix, titles
from motifshift.formats.motifs.raw_motif import RawMotif
from motifshift.formats.text.source import Source

_SEED = re.compile(r"\d+[\s,;]+([ACGT.]+)[\s,;]+\S+$")
_SECTION = re.compile(r"(Enrichment score|Energy|Reverse complement|Probability) matrix")


def matches(head: str) -> bool:
    return any(map(_SECTION.match, head.split("\n")))


def read(source: Source, hints: Hints) -> Iterator[RawMotif]:
    for record in matrix.read_lines(_probability_lines(source), source.name, hints):
        record.annotated = True
        yield record


def _probability_lines(source: Source) -> Iterator[tuple[int, str]]:
    is_wanted = True
    for number, line in fields.text_lines(source):
        if section := _SECTION.match(line):
            is_wanted = section[1] == "Probability"
        elif seed := _SEED.match(line):
            yield number, f">{seed[1]}"
        elif is_wanted or titles.opens_motif(line):
            yield number, line
