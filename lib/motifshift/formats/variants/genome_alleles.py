"""REF from the genome, for the records that give only its `span`."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from motifshift.formats.genome.genome_file import Genome
from motifshift.formats.variants.records import AS_GIVEN, other_strand
from motifshift.formats.variants.skip_reasons import with_place_reasons
from motifshift.model.dna import BYTE_OF_CODE
from motifshift.model.variants import MAX_ALLELE


def with_genome_alleles(
    records: pl.DataFrame, genome: Genome | None, contigs: Mapping[str, str | None]
) -> pl.DataFrame:
    """`records` has a row `index`. `contigs` gives the genome's name for each of their names."""
    span, ref, alt, reason = (pl.col(name) for name in ("span", "ref", "alt", "reason"))
    wanting = records.filter(span.is_not_null()).with_columns(
        reason.fill_null(pl.when(span > MAX_ALLELE).then(pl.lit("allele_too_long"))),
        order=pl.lit(AS_GIVEN, pl.Int8),
    )
    wanting = with_place_reasons(wanting, genome, contigs)
    filled = [records.filter(span.is_null()), wanting.filter(reason.is_not_null())]
    for group in wanting.filter(reason.is_null()).partition_by("span"):
        assert genome
        width, starts = group["span"][0], group["pos"].to_numpy() - 1
        letters = BYTE_OF_CODE[genome.windows(group["contig"].to_numpy(), starts, width)]
        found = pl.Series(np.ascontiguousarray(letters).view(f"S{width}").ravel()).cast(pl.String)
        changed = pl.when(alt == "dup").then(ref + ref).when(alt == "inv").then(other_strand(ref))
        is_same = alt.str.to_uppercase() == ref
        filled.append(
            group.with_columns(ref=found).with_columns(
                alt=changed.otherwise(alt), reason=pl.when(is_same).then(pl.lit("one_allele"))
            )
        )
    return pl.concat(frame.select(records.columns) for frame in filled).sort("index")
