"""The sequences that `rank-motifs` and `discover-motifs` search, and their null."""

import logging
from dataclasses import dataclass, replace

from motifshift.analyses.discovery.conservation import Conservation
from motifshift.analyses.discovery.sequence_enrichment import Model, Occurrences, SequenceEnrichment
from motifshift.errors import InputError
from motifshift.files import File
from motifshift.formats.genome.sequence_file import SequenceFile, no_known_base
from motifshift.formats.tables.background_file import load_background
from motifshift.model.background import Background, count_words
from motifshift.model.sequences import Sequences

ORDER_FROM_NEGATIVES = 8
ORDER_FROM_INPUT = 2

log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class SequenceSettings:
    file: SequenceFile
    negatives: File | None
    order: int | None
    background: File | None
    skip_masked: bool
    occurrences: Occurrences
    strands: str
    localisation: bool
    conservation: bool
    conservation_weight: float | None


def load_enrichment(settings: SequenceSettings) -> SequenceEnrichment:
    sequences = _load(settings.file.sequences, settings)
    negatives = None if settings.negatives is None else _load(settings.negatives, settings)
    if settings.localisation:
        _check_lengths(sequences, settings.file.sequences)
    if settings.background is not None:
        background = load_background(settings.background)
    else:
        usual = ORDER_FROM_NEGATIVES if negatives else ORDER_FROM_INPUT
        order = usual if settings.order is None else settings.order
        background = Background.from_counts(count_words((negatives or sequences).codes, order))
    model = Model(
        settings.occurrences,
        settings.strands == "both",
        settings.localisation,
        settings.conservation_weight or Model.conservation_weight,
        1 + sequences.known_bases / negatives.known_bases if negatives else 1,
    )
    return SequenceEnrichment(
        sequences, background, model, _conservation(sequences, negatives, settings)
    )


def _load(path: File, settings: SequenceSettings) -> Sequences:
    records = replace(settings.file, sequences=path).records()
    sequences = Sequences.of([record for record in records if record.letters], settings.skip_masked)
    if not sequences.known_bases:
        raise no_known_base(path, settings.skip_masked)
    if empty := len(records) - len(sequences):
        log.warning("%s: left out %d empty records of %d", path, empty, len(records))
    return sequences


def _check_lengths(sequences: Sequences, path: File) -> None:
    short, long = (
        f"{sequences.records[at].header[:40]!r} has {sequences.lengths[at]} bases"
        for at in (int(sequences.lengths.argmin()), int(sequences.lengths.argmax()))
    )
    if sequences.lengths.min() < sequences.lengths.max():
        raise InputError(
            f"--localisation needs sequences of equal length, but {short} and {long}; "
            "cut them around their anchors (for regions, with --width) or pad them with N",
            path,
        )


def _conservation(
    sequences: Sequences, negatives: Sequences | None, settings: SequenceSettings
) -> Conservation | None:
    if not settings.conservation:
        if sequences.is_aligned:
            log.info("searching the first row of each alignment; --conservation uses the others")
        return None
    if not sequences.is_aligned:
        message = "holds no alignments; give MAF or >> blocks, or leave out --conservation"
        raise InputError(message, settings.file.sequences)
    return Conservation(sequences, negatives if negatives and negatives.is_aligned else sequences)
