"""Motif files, and the tables that go with motifs: clusters and expression.

Biopython's parsers take one dialect each and name no line when they fail, so the readers are ours.
This module imports nothing heavy, since the command line needs its names.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from motifshift.model.motif import Motif

# The readers, in the order in which they are tried. Each is the module of that name, with
# `matches(head) -> bool` and `read(source, hints) -> Iterator[RawMotif]`. It may also have
# `OPENINGS`, the starts of lines that occur once in a motif, by which a large file is counted.
Reader = Literal["meme-xml", "tffm", "meme", "transfac", "uniprobe", "sites", "matrix"]
# What `convert-motifs` can write beside matrices.
TABLES = ("summary", "clusters")
WayUp = Literal["bases", "positions"]
KindName = Literal["counts", "probabilities", "weights"]


@dataclass(frozen=True)
class Hints:
    """What the user says of the files. None leaves it to their content."""

    reader: Reader | None = None
    rows: WayUp | None = None
    kind: KindName | None = None


@dataclass(frozen=True)
class MotifSet:
    """Motifs with unique ids, and each input's SHA-256 (for JASPAR, its resolved name).

    `annotated` counts the motifs that came with more than a `Motif` holds. `bundled` has the ids
    of those from a folder or an archive.
    """

    motifs: "list[Motif]"
    checksums: dict[str, str]
    annotated: int = 0
    bundled: frozenset[str] = frozenset()
