"""The run of `fit-background`."""

import logging
from dataclasses import dataclass

from motifshift.files import File
from motifshift.formats.genome.sequence_file import SequenceFile, no_known_base
from motifshift.formats.tables.background_file import write_background
from motifshift.formats.text.output import Outputs
from motifshift.model.background import Background, WordCounter
from motifshift.model.sequences import codes_of

log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class FittingSettings:
    file: SequenceFile
    order: int
    skip_masked: bool
    output: File | None


def run_fitting(settings: FittingSettings) -> None:
    with Outputs() as outputs:
        stream, counter = outputs.open(settings.output), WordCounter(settings.order)
        sequences = read = 0
        for opens_sequence, letters in settings.file.pieces():
            counter.add(codes_of(letters, settings.skip_masked), opens_sequence)
            sequences += opens_sequence
            read += len(letters)
        counts = counter.counts()
        if not (counted := int(counts[0].sum())):
            raise no_known_base(settings.file.sequences, settings.skip_masked)
        write_background(background := Background.from_counts(counts), stream)
    log.info(
        f"{sequences} sequences, {counted} bases counted, {read - counted} unknown or masked; "
        f"order {settings.order}, GC content {background.gc_content:.3f}"
    )
