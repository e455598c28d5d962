"""The tables of links and of expression that known programs write. The first that fits is taken."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class ProgramTable:
    """`marks` are the columns that identify it, and `source` is where its layout was checked.

    A role that is not in `roles`, or whose column is absent, is found by the general rules.
    """

    program: str
    marks: Sequence[str]
    roles: Mapping[str, str]
    source: str
    first_base: int = 0


LINK_TABLES = (
    ProgramTable(
        "scE2G",
        ("TargetGene", "E2G.Score.qnorm"),
        {"gene": "TargetGene", "score": "E2G.Score.qnorm"},
        "scE2G's README, on its key score column",
    ),
    ProgramTable(
        "ENCODE-rE2G",
        ("TargetGene", "ENCODE-rE2G.Score"),
        {"gene": "TargetGene", "score": "ENCODE-rE2G.Score"},
        "ENCODE_rE2G's README, on its output",
    ),
    ProgramTable(
        "ENCODE-rE2G",
        ("TargetGene", "ABC.Score.Feature", "Score"),
        {"gene": "TargetGene", "score": "Score"},
        "the columns that public scripts read from the ENCODE portal's files",
    ),
    # It has no entry for the score, since other models carry ABC.Score beside their own.
    ProgramTable(
        "ABC",
        ("TargetGene", "ABC.Score"),
        {"gene": "TargetGene"},
        "the header of ABC's predictions, as public scripts quote it",
    ),
    ProgramTable(
        "EpiRegio",
        ("REMID", "normModelScore"),
        {"score": "normModelScore", "element": "REMID"},
        "the columns that SNEEP's source reads from EpiRegio's file",
    ),
    ProgramTable(
        "GenomicRanges",
        ("seqnames", "start", "end", "width"),
        {},
        "GenomicRanges' manual, on makeGRangesFromDataFrame",
        first_base=1,
    ),
)

EXPRESSION_TABLES = (
    ProgramTable(
        "Cufflinks",
        ("tracking_id", "gene_short_name"),
        {"gene": "gene_short_name", "level": "FPKM"},
        "the header of genes.fpkm_tracking, as public scripts quote it",
    ),
    ProgramTable(
        "StringTie",
        ("Gene Name", "Reference", "Coverage", "FPKM", "TPM"),
        {"gene": "Gene Name", "level": "TPM"},
        "the header of its gene abundances, as public scripts quote it",
    ),
    ProgramTable(
        "RSEM",
        ("gene_id", "expected_count", "TPM", "FPKM"),
        {"level": "TPM"},
        "the header of genes.results, as public scripts quote it",
    ),
    ProgramTable(
        "the GDC",
        ("gene_name", "stranded_first", "tpm_unstranded"),
        {"gene": "gene_name", "level": "tpm_unstranded"},
        "the header of its STAR gene counts, as public scripts quote it",
    ),
)
