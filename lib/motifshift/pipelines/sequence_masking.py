"""The run of `mask-sequences`."""

import logging
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from motifshift.analyses.discovery import masking
from motifshift.arrays import Flags
from motifshift.files import File
from motifshift.formats.genome.alignments import write_record
from motifshift.formats.genome.sequence_file import SequenceFile
from motifshift.formats.text.output import Outputs
from motifshift.model.sequences import Sequences

log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class MaskSettings:
    file: SequenceFile
    rules: list[str]
    max_e: float
    min_length: int
    soft: bool
    output: File | None


def run_masking(settings: MaskSettings) -> None:
    with Outputs() as outputs:
        stream, sequences = outputs.open(settings.output), Sequences.of(settings.file.records())
        rules: dict[str, Callable[[], Flags]] = {
            "homology": lambda: masking.homologous(sequences, settings.max_e),
            "low-complexity": lambda: masking.low_complexity(sequences.codes, settings.min_length),
            "repeats": lambda: masking.repeats(sequences.codes, settings.min_length),
        }
        masks = {name: rule() for name, rule in rules.items() if name in settings.rules}
        masked = np.any([np.zeros(len(sequences.codes), bool), *masks.values()], axis=0)
        as_block = sequences.is_aligned
        for record, start in zip(sequences.records, sequences.starts, strict=True):
            letters = np.frombuffer(record.letters, np.uint8)
            hidden = np.frombuffer(record.letters.lower() if settings.soft else b"N", np.uint8)
            letters = np.where(masked[start : start + len(letters)], hidden, letters)
            write_record(replace(record, letters=letters.tobytes()), stream, as_block=as_block)
    by_rule = ", ".join(f"{name} {mask.sum()}" for name, mask in masks.items())
    bases = sequences.lengths.sum()
    log.info(f"{len(sequences)} sequences, {bases} bases, {masked.sum()} masked ({by_rule})")
