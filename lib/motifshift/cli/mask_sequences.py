"""mask-sequences."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Literal

from motifshift.cli.sequence_options import SequenceOptions
from motifshift.cli.tool import File, Option, as_list, tool

log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class Options(SequenceOptions):
    output: Annotated[
        File | None, Option("FASTA, or >> blocks for alignments (default: standard output)")
    ] = None
    rules: Annotated[
        Sequence[Literal["homology", "low-complexity", "repeats"]], Option("what to mask")
    ] = ("homology", "low-complexity", "repeats")
    max_e: Annotated[
        float, Option("largest E-value of an alignment that is homologous", above=0, most=1e-3)
    ] = 1e-10
    min_length: Annotated[
        int, Option("shortest stretch of low complexity or repeats", least=20, most=1e9)
    ] = 50
    soft: Annotated[bool, Option("mask by lower case, not with N")] = False


@tool(Options)
def mask_sequences(options: Options) -> None:
    """Mask what would pass for a motif: homologous stretches, low complexity and repeats."""
    import numpy as np

    from motifshift.analyses.discovery import masking
    from motifshift.arrays import Flags
    from motifshift.formats.genome.alignments import write_record
    from motifshift.formats.genome.sequence_file import SequenceFile
    from motifshift.formats.text.output import Outputs
    from motifshift.model.sequences import Sequences

    with Outputs() as outputs:
        stream = outputs.open(options.output)
        records = SequenceFile(options.sequences, options.genome, options.width).records()
        sequences = Sequences.of(records)
        rules: dict[str, Callable[[], Flags]] = {
            "homology": lambda: masking.homologous(sequences, options.max_e),
            "low-complexity": lambda: masking.low_complexity(sequences.codes, options.min_length),
            "repeats": lambda: masking.repeats(sequences.codes, options.min_length),
        }
        masks = {name: rule() for name, rule in rules.items() if name in as_list(options.rules)}
        masked = np.any([np.zeros(len(sequences.codes), bool), *masks.values()], axis=0)
        as_block = sequences.is_aligned
        for record, start in zip(records, sequences.starts, strict=True):
            letters = np.frombuffer(record.letters, np.uint8)
            hidden = np.frombuffer(record.letters.lower() if options.soft else b"N", np.uint8)
            letters = np.where(masked[start : start + len(letters)], hidden, letters)
            write_record(replace(record, letters=letters.tobytes()), stream, as_block=as_block)
    log.info(
        "%d sequences, %d bases, %d masked (%s)",
        *(len(records), sequences.lengths.sum(), masked.sum()),
        ", ".join(f"{name} {mask.sum()}" for name, mask in masks.items()),
    )
