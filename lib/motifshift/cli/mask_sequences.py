"""`motifshift mask-sequences`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

from motifshift.cli.option import Option, Writes
from motifshift.cli.sequence_options import SequenceOptions
from motifshift.cli.tool import settings_from, tool
from motifshift.files import File


@dataclass(frozen=True, kw_only=True)
class Options(SequenceOptions):
    output: Annotated[
        File | None, Writes("FASTA, or >> blocks for alignments (default: standard output)")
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
    """Mask what would pass for a motif: homologous stretches, low complexity and repeats.

    The three rules are those of XXmotif's masker (Hartmann et al., section 4.1).

    Examples
    --------
    >>> mask_sequences(sequences="test-data/repeats.fa", output="masked.fa")
    """
    from motifshift.pipelines.sequence_masking import MaskSettings, run_masking

    run_masking(settings_from(options, MaskSettings))
