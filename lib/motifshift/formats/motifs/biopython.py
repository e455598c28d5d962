"""Biopython's motif objects, as `Bio.motifs` and pyjaspar make them."""

from motifshift.errors import UsageError
from motifshift.files import Held
from motifshift.formats.motifs import fields
from motifshift.formats.motifs.raw_motif import RawMotif


def read(held: Held) -> RawMotif:
    """The motif's counts, under the id and name that its file would give it."""
    from Bio import motifs

    motif = held.value
    if not isinstance(motif, motifs.Motif):
        raise UsageError(f"{held} is a {type(motif).__name__}; give a file or a Bio.motifs.Motif")
    # Each of Biopython's parsers has its own place for these. TRANSFAC's motifs are dictionaries.
    keys = motif if isinstance(motif, dict) else {}
    first, rest = fields.split_title(motif.name or "")
    accession = getattr(motif, "matrix_id", None) or keys.get("AC") or keys.get("ID")
    name = motif.name if accession else getattr(motif, "alt_id", None) or rest
    raw = RawMotif(held.name, None, accession or first or "motif")
    raw.name = name or keys.get("NA") or keys.get("ID") or ""
    letters = list(motif.counts or ())
    if (order := fields.letter_order(letters)) is None:
        raise raw.error(fields.NOT_DNA if letters else "has no counts; give it some")
    for position in range(motif.length):
        raw.add_row([repr(float(motif.counts[letters[at]][position])) for at in order], 0)
    raw.matrix = raw.numbers(len(order))
    return raw
