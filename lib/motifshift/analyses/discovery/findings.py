"""Motifs with their sites, as tables."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from motifshift.analyses.discovery.sequence_enrichment import Enriched, SequenceEnrichment
from motifshift.analyses.motifs.similarity import MIN_BITS, Match, closest
from motifshift.model.motif import Motif
from motifshift.model.sequences import Locus, Sequences

LN_10 = math.log(10)

_EVIDENCE_SCHEMA = pl.Schema(
    {
        "sites": pl.Int64,
        "sequences": pl.Int64,
        "expected": pl.Float64,
        "site_p": pl.Float64,
        "log10_enrichment_p": pl.Float64,
        "region_start": pl.Int64,
        "region_end": pl.Int64,
        "log10_position_p": pl.Float64,
        "log10_conservation_p": pl.Float64,
    }
)
_DISCOVERY_SCHEMA = pl.Schema(
    {
        "motif_id": pl.String,
        "motif_name": pl.String,
        "consensus": pl.String,
        "log10_e": pl.Float64,
        "closest_id": pl.String,
        "closest_name": pl.String,
        "distance": pl.Float64,
    }
)
# Tables end with these if there are negatives.
_NEGATIVES_SCHEMA = pl.Schema(
    {"negative_sites": pl.Int64, "negatives": pl.Int64, "log10_negatives_p": pl.Float64}
)
# Among hundreds of known motifs, an unrelated one is often within the usual distance of 0.25.
_NAMESAKE = 0.15
# Section 3.8: a region is reported if its p-value is below this.
_LOG_CLUSTER_LIMIT = math.log(1e-3)


@dataclass(frozen=True, eq=False)
class Finding:
    motif: Motif
    found: Enriched


def evidence_schema(enrichment: SequenceEnrichment) -> pl.Schema:
    return pl.Schema(_EVIDENCE_SCHEMA | (_NEGATIVES_SCHEMA if enrichment.contrast else {}))


def evidence(
    found: Enriched, enrichment: SequenceEnrichment, anchor: int
) -> tuple[float | None, ...]:
    """A row of `evidence_schema`."""
    sites, cluster, direct = found.sites, found.cluster, found.contrasted
    region: tuple[int | None, int | None] = (None, None)
    if cluster and cluster.log_p < _LOG_CLUSTER_LIMIT:
        region = (cluster.first + sites.middle - anchor, cluster.last + sites.middle - anchor)
    return (
        len(sites),
        len(np.unique(enrichment.sequences.owners[sites.places])),
        found.expected,
        float(found.site_p.max()) if len(sites) else None,
        found.log_enrichment_p / LN_10,
        *region,
        cluster.log_p / LN_10 if cluster else None,
        found.log_conservation_p / LN_10 if enrichment.conservation else None,
        *((direct.sites, direct.sequences, direct.log_p / LN_10) if direct else ()),
    )


def closest_known(findings: Sequence[Finding], known: Sequence[Motif]) -> list[Match | None]:
    """A long motif always holds some short one, so a match must be half as long as its core."""
    cores = [np.count_nonzero(finding.motif.information() >= MIN_BITS) for finding in findings]
    matches = closest([finding.motif for finding in findings], known)
    for at, (finding, core, match) in enumerate(zip(findings, cores, matches, strict=True)):
        if match and 2 * match.motif.length < core:
            (matches[at],) = closest([finding.motif], [m for m in known if 2 * m.length >= core])
    return matches


def named(finding: Finding, match: Match | None) -> Finding:
    """A new motif under the name of a known one that is similar, or else its consensus."""
    is_like = match and match.distance < _NAMESAKE
    name = f"{match.motif.name}-like" if match and is_like else finding.motif.consensus()
    return Finding(replace(finding.motif, name=name), finding.found)


def discovery_table(
    findings: Sequence[Finding],
    matches: Sequence[Match | None],
    enrichment: SequenceEnrichment,
    anchor: int,
) -> pl.DataFrame:
    rows = [
        (
            *(new.motif.id, new.motif.name, new.motif.consensus(), new.motif.log10_e_value),
            *((match.motif.id, match.motif.name, match.distance) if match else (None,) * 3),
            *evidence(new.found, enrichment, anchor),
        )
        for new, match in zip(findings, matches, strict=True)
    ]
    return pl.DataFrame(rows, _DISCOVERY_SCHEMA | evidence_schema(enrichment), orient="row")


def sites_table(finding: Finding, sequences: Sequences, names: Sequence[str]) -> pl.DataFrame:
    """BED6, in the order of the sequences: on the genome if they have a locus, else on `names`."""
    order = np.argsort(finding.found.sites.places)
    sites = finding.found.sites.take(order)
    owners = sequences.owners[sites.places]
    loci = [sequences.records[owner].locus or Locus(names[owner], 0) for owner in owners]
    is_turned = np.array([locus.is_minus for locus in loci], bool)
    offsets = sequences.offsets(sites.places)
    offsets = np.where(is_turned, sequences.lengths[owners] - offsets - sites.length, offsets)
    starts = offsets + np.array([locus.start for locus in loci], np.int64)
    scores = -10 * np.log10(np.maximum(finding.found.site_p[order], 1e-100))
    return pl.DataFrame(
        {
            "chrom": pl.Series([locus.chrom for locus in loci], dtype=pl.String),
            "start": starts,
            "end": starts + sites.length,
            "name": pl.Series([finding.motif.id] * len(sites), dtype=pl.String),
            "score": np.rint(scores).astype(np.int64),
            "strand": np.where(sites.is_minus != is_turned, "-", "+"),
        }
    )
