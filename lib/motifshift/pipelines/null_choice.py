"""Which background and which nulls a run uses, from its settings, its table file and its genome."""

import logging
from dataclasses import dataclass
from pathlib import Path

from motifshift.errors import InputError, UsageError
from motifshift.files import File
from motifshift.formats.genome.genome_file import Genome
from motifshift.formats.genome.sampling import sample_genome
from motifshift.formats.tables.background_file import load_background
from motifshift.model.background import MAX_TESTER_ORDER, Background, count_words
from motifshift.model.genome_sample import FEWEST_BASES
from motifshift.nulls.controls import Fit

log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class NullChoice:
    """With no `nulls`, a table file's own fit serves, and failing that the tool's `usual_nulls`."""

    nulls: str | None = None
    null_regions: File | None = None
    usual_nulls: str = "model"


def background_of(name: File | None, genome: Genome | None, seed: int) -> Background:
    if name != "genome" or Path(name).is_file():
        return load_background(name or "human", MAX_TESTER_ORDER)
    if genome is None:
        raise UsageError("--background genome needs --genome")
    sample = sample_genome(genome, None, seed)
    if not sample.bases:
        raise InputError("has no known base to fit a background to", genome.name)
    if sample.bases < FEWEST_BASES:
        log.warning(f"the background rests on only {sample.bases:,} bases of {genome.name}")
    return Background.from_counts(count_words(sample.core_codes(), 1))


def fit_for(choice: NullChoice, stored: Fit, genome: Genome | None, seed: int) -> Fit:
    """`stored` is a table file's. A fit to the genome is filled in as shapes are met."""
    nulls = choice.nulls or ("genome" if choice.null_regions else None)
    if stored.nulls == "controls" and nulls:
        raise UsageError(
            "--tables is fitted to control variants; leave out --nulls, --null-regions"
        )
    if nulls == "model":
        if choice.null_regions:
            raise UsageError("--null-regions goes with --nulls genome")
        return Fit()
    if stored.nulls != "model":
        _check_stored(choice, stored, genome, seed)
        return stored
    if (nulls or choice.usual_nulls) == "model":
        return Fit()
    if genome is None:
        if choice.null_regions:
            raise UsageError("--null-regions needs --genome")
        level = logging.WARNING if nulls else logging.INFO
        log.log(level, "with no --genome to draw controls from, the sampled nulls are used")
        return Fit()
    sample = sample_genome(genome, choice.null_regions, seed)
    source = f"{choice.null_regions} on {genome.name}" if choice.null_regions else genome.name
    if sample.bases < FEWEST_BASES:
        log.warning(
            f"found only {sample.bases:,} known bases in {source}, and controls need "
            f"{FEWEST_BASES:,}, so the sampled nulls are used"
        )
        return Fit()
    log.info(f"the nulls are fitted to controls from {sample.bases:,} bases of {source}")
    return Fit(sample=sample)


def _check_stored(choice: NullChoice, stored: Fit, genome: Genome | None, seed: int) -> None:
    if not stored.sample:
        return
    if choice.null_regions:
        asked = genome and sample_genome(genome, choice.null_regions, seed)
        if not asked or asked.digest != stored.sample.digest:
            built = "--tables was built with other --null-regions or another --genome"
            raise UsageError(f"{built}; give them to precompute-tables")
    if genome and genome.lengths.sum() != stored.sample.genome_length:
        log.warning(
            f"the nulls of --tables are fitted to a genome of {stored.sample.genome_length:,} "
            f"bases, and {genome.name} has {genome.lengths.sum():,}; check that they are alike"
        )
    log.info("the nulls are those that --tables has fitted to its genome")
