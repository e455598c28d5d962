"""`motifshift split-variants`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from motifshift.cli.option import Option, Variants, Writes
from motifshift.cli.tool import settings_from, tool
from motifshift.cli.variant_options import VARIANTS, VariantFormOptions
from motifshift.errors import UsageError
from motifshift.files import File


@dataclass(frozen=True, kw_only=True)
class Options(VariantFormOptions):
    variants: Annotated[Variants, VARIANTS]
    output_dir: Annotated[
        File,
        Writes(
            "folder for the parts, which replace any earlier parts in it",
            "DIR",
            fills=r"part-\d{5}\.(vcf|tsv)",
        ),
    ]
    parts: Annotated[int | None, Option("the number of parts", least=1, most=99_999)] = None
    part_size: Annotated[
        int | None, Option("records in each part, in place of --parts", least=1, most=10**15)
    ] = None


@tool(Options)
def split_variants(options: Options) -> list[Path]:
    """Split variants into parts, to be tested on many machines and joined by merge-results.

    Give one of `parts` and `part_size`.

    Returns
    -------
    list[Path]
        The parts, in order.

    Examples
    --------
    >>> len(split_variants(variants="test-data/variants.vcf", parts=3, output_dir="parts"))
    3
    """
    from motifshift.pipelines.splitting import SplitSettings, run_split

    if (options.parts is None) == (options.part_size is None):
        raise UsageError("give one of --parts and --part-size")
    return run_split(settings_from(options, SplitSettings))
