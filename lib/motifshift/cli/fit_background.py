"""`motifshift fit-background`."""

from dataclasses import dataclass
from typing import Annotated

from motifshift.cli.option import Option, Writes
from motifshift.cli.sequence_options import SequenceOptions
from motifshift.cli.tool import settings_from, tool
from motifshift.files import File


@dataclass(frozen=True, kw_only=True)
class Options(SequenceOptions):
    order: Annotated[
        int, Option("bases that each base depends on; the testers take up to 5", least=0, most=8)
    ] = 1
    skip_masked: Annotated[bool, Option("leave out lower-case bases")] = False
    output: Annotated[File | None, Writes("the background (default: standard output)")] = None


@tool(Options)
def fit_background(options: Options) -> None:
    """Fit an interpolated Markov model to both strands of sequences, or of a whole genome.

    The model is XXmotif's (Hartmann et al., eq. 3), and the file is in MEME's background format.

    Examples
    --------
    >>> fit_background(sequences="test-data/controls.fa", order=2, output="controls.bg")
    """
    from motifshift.pipelines.background_fitting import FittingSettings, run_fitting

    run_fitting(settings_from(options, FittingSettings))
