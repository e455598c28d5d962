"""From the pairs that pass to rows of results: sites, scores and every test."""

from typing import Any

import numpy as np
import polars as pl

from motifshift.analyses.variants.columns import RESULT_SCHEMAS, Kind
from motifshift.analyses.variants.library import Library
from motifshift.analyses.variants.rows import Lines, Picks, Rows
from motifshift.analyses.variants.scan_layout import FlankedAlleles
from motifshift.analyses.variants.screen import Hits
from motifshift.arrays import Floats, Ints
from motifshift.kernels.alleles import write_sites
from motifshift.kernels.cells import diff_cell, rank_cell
from motifshift.kernels.locate import Found, locate
from motifshift.kernels.scan import empty_table
from motifshift.kernels.units import DMAX_UNITS, SITE_UNITS, WINDOW_UNITS
from motifshift.model.rounding import significant
from motifshift.model.variants import VariantBatch
from motifshift.nulls.changes import SNP
from motifshift.nulls.laplace import laplace_p
from motifshift.nulls.levels import LEVEL_P
from motifshift.nulls.site_p import site_p_of

_EFFECTS = pl.DataFrame({"effect": ["loss", "none", "gain"]})


def describe(
    library: Library, test: str, batch: VariantBatch, hits: Hits, q_values: Floats
) -> Rows:
    """A row for each of `hits`. The batch is all SNPs or has none."""
    tables, motifs, variants = library.tables, hits.motifs, hits.variants
    kind: Kind = "snps" if batch.ref.lengths[0] == batch.alt.lengths[0] == 1 else "indels"
    alleles = FlankedAlleles.of(batch, int(tables.lengths.max())).take(variants)
    lengths, sites = tables.lengths[motifs], tables.site_surprisals
    found = _locate(library, alleles, motifs, kind)
    surprisals = sites.values[sites.starts[motifs, None] + found.best]
    parts = _tests(library, alleles, motifs, found, surprisals)

    # For the sites of REF, ALT and D_max: how far each starts from the allele, and its strand.
    offsets = (found.lanes >> 1) - np.minimum(alleles.left[::2], lengths - 1)
    strands = found.lanes & 1
    starts = batch.table["start"].to_numpy()[variants] + offsets
    for side, name in enumerate(("ref", "alt", "dmax")):
        parts[f"{name}_start"] = starts[side]
        parts[f"{name}_strand"] = Picks(pl.DataFrame({f"{name}_strand": ["+", "-"]}), strands[side])
    for side, name in enumerate(("ref", "alt")):
        text = np.empty(lengths.sum() + len(lengths), np.uint8)
        write_sites(
            alleles.bases, alleles.starts[side::2] + offsets[side], strands[side], lengths, text
        )
        parts[f"{name}_site"] = Lines(text)
        parts[f"{name}_score"] = found.scores[:, side]
        parts[f"{name}_site_p"] = site_p_of(surprisals[:, side])

    if kind == "snps":
        changes, size = library.changes[SNP], np.abs(found.dmax)
        parts["dmax"] = found.dmax / DMAX_UNITS
        parts["dmax_p"] = LEVEL_P[changes.tails["dmax"].at(motifs, size)]
        parts["laplace_p"] = laplace_p(
            size / DMAX_UNITS, changes.laplace_scales[motifs], 2 * lengths
        )
        effects = parts.get(f"{test}_effect", np.sign(found.dmax))
    else:
        spans, effects = batch.table["repeat_span"].to_numpy()[variants], parts[f"{test}_effect"]
        # A left-aligned variant leaves the next `repeat_span` bases alike in both alleles.
        survives = np.where(effects > 0, offsets[1], offsets[0]) + lengths <= spans
        parts["repeat_span"], effects = spans, np.where(survives, 0, effects)

    is_short = np.minimum(alleles.left[::2], alleles.right[::2]) < lengths - 1
    parts |= {
        "variant_id": Picks(
            batch.table.select("variant_id", "chrom", "pos", "ref", "alt"), variants
        ),
        "motif_id": Picks(
            pl.DataFrame({"motif_id": library.ids, "motif_name": library.names}), motifs
        ),
        "effect": Picks(_EFFECTS, effects + 1),
        "p_value": parts[f"{test}_p"],
        "q_value": q_values,
        "variant_q": hits.variant_q,
        "log2_fold_change": (surprisals[:, 1] - surprisals[:, 0]) / (SITE_UNITS * np.log(2)),
        "note": Picks(_notes(batch), variants + len(batch) * is_short),
    }
    return Rows(len(hits), {name: parts[name] for name in RESULT_SCHEMAS[kind] if name in parts})


def _locate(library: Library, alleles: FlankedAlleles, motifs: Ints, kind: Kind) -> Found:
    count, sites = len(motifs), library.tables.site_surprisals
    found = Found(
        np.empty((count, 2), np.int16),
        np.empty((count, 2)),
        np.zeros((3, count), np.int32),
        np.zeros(count, np.int64),
    )
    # Pairs in the order of the blocks' motifs, so that each word table is filled once.
    ranks = library.places_in_blocks[motifs]
    order = np.argsort(ranks, kind="stable")
    ranks, begin = ranks[order].astype(np.int64), 0
    for block in library.blocks:
        low, high = np.searchsorted(ranks, (begin, begin + len(block.motifs)))
        if high > low:
            chosen = alleles.take(order[low:high])
            tiles = chosen.tiles(block)
            locate(
                block.steps,
                block.weights,
                sites.values,
                sites.starts[block.motifs[:, None] + np.arange(2)],
                ranks[low:high] - begin,
                alleles.bases,
                chosen.first_sites(block.length),
                tiles,
                empty_table(tiles),
                kind == "snps",
                order[low:high],
                found,
            )
        begin += len(block.motifs)
    return found


def _tests(
    library: Library, alleles: FlankedAlleles, all_motifs: Ints, found: Found, surprisals: Ints
) -> dict[str, Any]:
    """Window p-values, and the p-value and direction of the rank and score-difference tests."""
    tests, count = ("rank", "diff"), len(all_motifs)
    levels, signs = np.empty((2, count), np.uint16), np.empty((2, count), np.int64)
    windows = np.empty(2 * count, np.int64)
    best, sites, is_insertion = found.best.ravel(), surprisals.ravel(), alleles.is_insertion
    for shape, pairs in alleles.by_shape().items():
        changes, motifs = library.changes[shape], all_motifs[pairs]
        first = 2 * pairs + is_insertion[pairs]
        for allele, rows in enumerate((first, first ^ 1)):
            windows[rows] = changes.window_surprisals(allele, motifs, sites[rows])
        rank = rank_cell(windows[first], windows[first ^ 1])
        diff = diff_cell(best[first], best[first ^ 1], *changes.diff_factors[motifs].T)
        for index, cells in enumerate((rank, diff)):
            tails = changes.tails[tests[index]]
            levels[index, pairs] = tails.at(motifs, np.abs(cells) if shape == SNP else cells)
            signs[index, pairs] = np.sign(cells - tails.centre[motifs])
    # Four digits, since the tables hold no more.
    window_p = significant(np.exp(np.arange(windows.max(initial=0) + 1) / -WINDOW_UNITS), 4)
    columns = {"ref_window_p": window_p[windows[::2]], "alt_window_p": window_p[windows[1::2]]}
    for test, level, first_is_better in zip(tests, levels, signs, strict=True):
        columns[f"{test}_p"] = LEVEL_P[level]
        columns[f"{test}_effect"] = np.where(is_insertion, first_is_better, -first_is_better)
    return columns


def _notes(batch: VariantBatch) -> pl.DataFrame:
    """Each variant's note, and then each one's note with `short_flank` added."""
    notes = batch.table["note"]
    return pl.concat([notes, (notes + ",short_flank").fill_null("short_flank")]).to_frame()
