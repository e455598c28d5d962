"""split-variants."""

import logging
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from motifshift.cli.tool import File, Option, tool
from motifshift.cli.variant_options import VARIANTS, VariantFormOptions
from motifshift.errors import UsageError

log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class Options(VariantFormOptions):
    variants: Annotated[File, VARIANTS]
    output_dir: Annotated[
        File, Option("folder for the parts, which replace any earlier parts in it", "DIR")
    ]
    parts: Annotated[int | None, Option("the number of parts", least=1, most=99_999)] = None
    part_size: Annotated[
        int | None, Option("records in each part, in place of --parts", least=1, most=10**15)
    ] = None


@tool(Options)
def split_variants(options: Options) -> list[Path]:
    """Split variants into parts, to be tested on many machines and joined by merge-results.

    Returns the parts' paths, in order.
    """
    from motifshift.pipelines.splitting import split

    if (options.parts is None) == (options.part_size is None):
        raise UsageError("give one of --parts and --part-size")
    folder = Path(options.output_dir)
    done = split(options.variants, options.file_form(), folder, options.parts, options.part_size)
    log.info("%d records read, %d parts written to %s", done.records, len(done.files), folder)
    return done.files
