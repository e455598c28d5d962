"""fit-background."""

import logging
from dataclasses import dataclass
from typing import Annotated

from motifshift.cli.sequence_options import SequenceOptions, no_known_base
from motifshift.cli.tool import File, Option, tool
from motifshift.errors import InputError

log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class Options(SequenceOptions):
    order: Annotated[
        int, Option("bases that each base depends on; the testers take up to 5", least=0, most=8)
    ] = 1
    skip_masked: Annotated[bool, Option("leave out lower-case bases")] = False
    output: Annotated[File | None, Option("the background (default: standard output)")] = None


@tool(Options)
def fit_background(options: Options) -> None:
    """Fit an interpolated Markov model to both strands of sequences, or of a whole genome."""
    from motifshift.formats.genome.sequence_file import SequenceFile
    from motifshift.formats.tables.background_file import write_background
    from motifshift.formats.text.output import Outputs
    from motifshift.model.background import Background, WordCounter
    from motifshift.model.sequences import codes_of

    with Outputs() as outputs:
        stream = outputs.open(options.output)
        counter = WordCounter(options.order)
        sequences = read = 0
        file = SequenceFile(options.sequences, options.genome, options.width)
        for opens_sequence, letters in file.pieces():
            counter.add(codes_of(letters, options.skip_masked), opens_sequence)
            sequences += opens_sequence
            read += len(letters)
        counts = counter.counts()
        if not (counted := int(counts[0].sum())):
            raise InputError(no_known_base(options.skip_masked), options.sequences)
        background = Background.from_counts(counts)
        write_background(background, stream)
    log.info(
        "%d sequences, %d bases counted, %d unknown or masked; order %d, GC content %.3f",
        *(sequences, counted, read - counted, options.order, background.gc_content),
    )
