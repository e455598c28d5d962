"""From hits to rows of results. Only what the columns asked for depend on is worked out."""

from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import groupby

import numpy as np
import polars as pl

from motifshift.analyses.variants.library import Library
from motifshift.analyses.variants.rows import ColumnPart, Lines, Picks, Rows
from motifshift.analyses.variants.screen import Hits
from motifshift.analyses.variants.statistics import STATISTICS, Scored
from motifshift.arrays import Flags, Floats, Ints
from motifshift.kernels.alleles import write_sites
from motifshift.kernels.cells import Scores
from motifshift.kernels.locate import Found, locate
from motifshift.kernels.scan import empty_table
from motifshift.kernels.tsv import NO_WHOLE
from motifshift.kernels.units import BIN_SHIFT, DMAX_UNITS, SITE_UNITS, WINDOW_UNITS
from motifshift.model.ragged import rows_by_key
from motifshift.model.rounding import significant
from motifshift.model.shapes import SNP
from motifshift.nulls.levels import LEVEL_P
from motifshift.nulls.site_p import site_p_of

_EFFECTS = pl.DataFrame({"effect": ["loss", "none", "gain"]})
_CLASSES = pl.DataFrame({"variant_class": ["snp", "insertion", "deletion", "replacement"]})
_REF, _ALT = range(2)


def describe(
    library: Library, test: str, hits: Hits, columns: Iterable[str], q_table: Floats | None = None
) -> Rows:
    """A row for each hit. `q_table`, by motif and level, is needed for `q_value` alone."""
    columns = list(columns)
    needs_site_changes = STATISTICS[test].snps_only or not _OF_SNPS.isdisjoint(columns)
    pairs = _Pairs(library, test, hits, q_table, needs_site_changes)
    labels = [(hits.batch.table, hits.variants), (library.labels, hits.motifs)]

    def owner(name: str) -> int | None:
        return None if name in _COLUMNS else int(name in library.labels)

    parts: dict[str, ColumnPart] = {}
    for source, group in groupby(columns, owner):
        names = list(group)
        if source is None:
            parts |= {name: _COLUMNS[name](pairs) for name in names}
        else:
            parts[names[0]] = Picks(labels[source][0].select(names), labels[source][1])
    return Rows(len(hits), parts)


class _Pairs:
    """What is known of each hit. Arrays [pairs, 2] are for its first and its second allele."""

    def __init__(
        self, library: Library, test: str, hits: Hits, q_table: Floats | None, site_changes: bool
    ) -> None:
        self.library, self.test, self.hits, self._q_table = library, test, hits, q_table
        self.is_snp = hits.batch.is_snp[hits.variants]
        self._with_site_changes = self.is_snp & site_changes
        self._is_insertion = (hits.batch.ref.lengths == 0)[hits.variants]
        self._alleles = library.lay_out(hits.batch).take(hits.variants)
        self._lengths = library.tables.lengths[hits.motifs]
        # Pairs in the order of the blocks' motifs, so that each motif's tables are fetched once.
        self._ranks = library.places_in_blocks[hits.motifs]
        self._order = np.argsort(self._ranks, kind="stable")
        self._verdicts: dict[str, tuple[Floats, Ints]] = {}

    def side(self, values: Ints | Floats, side: int) -> Ints:
        """REF's or ALT's, of values for the two alleles."""
        return np.where(self._is_insertion, values[:, 1 - side], values[:, side])

    @cached_property
    def found(self) -> Found:
        count, sites = len(self.hits), self.library.tables.site_surprisals
        found = Found(
            np.empty((count, 2), np.int16),
            np.empty((count, 2)),
            np.zeros((3, count), np.int32),
            np.zeros(count, np.int16),
        )
        ranks, begin = self._ranks[self._order].astype(np.int64), 0
        for block in self.library.blocks:
            low, high = np.searchsorted(ranks, (begin, begin + len(block.motifs)))
            if high > low:
                chosen = self._alleles.take(self._order[low:high])
                tiles = chosen.tiles(block)
                locate(
                    block.steps,
                    block.weights,
                    sites.values,
                    sites.starts[block.motifs[:, None] + np.arange(2)],
                    ranks[low:high] - begin,
                    chosen.bases,
                    chosen.first_sites(block.length),
                    tiles,
                    empty_table(tiles),
                    self._with_site_changes,
                    self._order[low:high],
                    found,
                )
            begin += len(block.motifs)
        return found

    @cached_property
    def groups(self) -> list[tuple[Ints, Scored]]:
        """The pairs of each group, and the same as the statistics take them."""
        tables, of_batch = self.library.tables, list(self.hits.batch.by_group().items())
        numbers = np.empty(len(self.hits.batch), np.min_scalar_type(len(of_batch)))
        for number, (_, variants) in enumerate(of_batch):
            numbers[variants] = number
        groups: list[tuple[Ints, Scored]] = []
        for number, rows in rows_by_key(numbers[self.hits.variants[self._order]]).items():
            group, pairs = of_batch[number][0], self._order[rows]
            motifs = self.hits.motifs[pairs].astype(np.int64)
            bounds = np.flatnonzero(np.diff(motifs, prepend=-1, append=-1))
            scores = Scores(motifs[bounds[:-1]], bounds, self.found.best.take(pairs, axis=0))
            groups.append((pairs, Scored(group, scores, tables, self.found.dmax[pairs].view)))
        return groups

    @cached_property
    def surprisals(self) -> Ints:
        sites = self.library.tables.site_surprisals
        return sites.values[sites.starts[self.hits.motifs, None] + self.found.best]

    @cached_property
    def window_p(self) -> Floats:
        surprisals = np.empty((len(self.hits), 2), np.int64)
        for pairs, scored in self.groups:
            for allele, table in enumerate(scored.changes.windows):
                bins = self.surprisals[:, allele][pairs] >> BIN_SHIFT
                surprisals[pairs, allele] = table.values[
                    table.starts[self.hits.motifs[pairs]] + bins
                ]
        # Four digits, since the tables hold no more.
        p_values = np.exp(np.arange(surprisals.max(initial=0) + 1) / -WINDOW_UNITS)
        return significant(p_values, 4)[surprisals]

    def verdict(self, test: str) -> tuple[Floats, Ints]:
        """A test's p-values, NaN where it does not apply, and 1 for a gain or -1 for a loss."""
        if test in self._verdicts:
            return self._verdicts[test]
        statistic, count = STATISTICS[test], len(self.hits)
        p_values, signs = np.full(count, np.nan), np.zeros(count, np.int64)
        for pairs, scored in self.groups:
            if statistic.snps_only and scored.group.shape != SNP:
                continue
            motifs, cells = self.hits.motifs[pairs], statistic.cells(scored)
            if statistic.formula:
                p_values[pairs] = self.library.formula_p(test, motifs, cells)
            else:
                places = np.abs(cells) if scored.group.shape == SNP else cells
                levels = self.library.levels_at(scored.group, test, motifs, places)
                p_values[pairs] = LEVEL_P[levels]
                cells = cells - scored.changes.tails[test].centre[motifs]
            signs[pairs] = np.sign(cells)
            if scored.group.slides:
                p_values[pairs[np.equal(*scored.scores.best.T)]] = 1
        self._verdicts[test] = p_values, np.where(self._is_insertion, signs, -signs)
        return self._verdicts[test]

    @cached_property
    def offsets(self) -> Ints:
        """[3, pairs]: how far each site of `found.lanes` starts from its allele."""
        return (self.found.lanes >> 1) - np.minimum(self._alleles.left[::2], self._lengths - 1)

    def of_site(self, values: Ints, site: int) -> Ints:
        """From values [3, pairs]: those of REF's site, of ALT's, or of the third."""
        return self.side(values[:2].T, site) if site in (_REF, _ALT) else values[site]

    def start(self, site: int) -> Ints:
        offsets = self.of_site(self.offsets, site)
        if site in (_REF, _ALT) and (left_out := self._alleles.left_out[::2]).any():
            ends = self.side(self._alleles.lengths.reshape(-1, 2), site)
            offsets = offsets + left_out * (offsets + self._lengths > ends)
        return self.hits.batch.table["start"].to_numpy()[self.hits.variants] + offsets

    def strand(self, name: str, site: int, applies: Flags | bool = True) -> Picks:
        strands = np.where(applies, self.of_site(self.found.lanes, site) & 1, 2)
        return Picks(pl.DataFrame({name: ["+", "-", None]}), strands)

    def site(self, side: int) -> Lines:
        places = self.side(self._alleles.starts.reshape(-1, 2), side)
        places, strands = (
            places + self.of_site(self.offsets, side),
            self.of_site(self.found.lanes, side),
        )
        text = np.empty(self._lengths.sum() + len(self._lengths), np.uint8)
        write_sites(self._alleles.bases, places, strands & 1, self._lengths, text)
        return Lines(text)

    def effect(self) -> Picks:
        """The test's direction. Beyond SNPs it must agree with the scores, whole and printed."""
        effects = self.verdict(self.test)[1]
        for scores in () if self.is_snp.all() else (self.found.best, self.found.scores):
            change = np.sign(self.side(scores, _ALT) - self.side(scores, _REF))
            effects = np.where(self.is_snp | (change == effects), effects, 0)
        return Picks(_EFFECTS, effects + 1)

    def q_value(self) -> Floats:
        assert self._q_table is not None
        return self._q_table[self.hits.motifs, self.hits.levels]

    def log2_fold_change(self) -> Floats:
        change = self.side(self.surprisals, _ALT) - self.side(self.surprisals, _REF)
        return change / (SITE_UNITS * np.log(2))

    def variant_class(self) -> Picks:
        batch = self.hits.batch
        is_of_class = [batch.is_snp, batch.ref.lengths == 0, batch.alt.lengths == 0]
        return Picks(_CLASSES, np.select(is_of_class, [0, 1, 2], 3)[self.hits.variants])

    def repeat_span(self) -> Ints:
        return np.where(self.is_snp, NO_WHOLE, self.hits.batch.repeat_spans[self.hits.variants])

    def note(self) -> Picks:
        notes = self.hits.batch.table["note"]
        both = pl.concat([notes, (notes + ",short_flank").fill_null("short_flank")]).to_frame()
        is_short = self._alleles.shorter_flanks < self._lengths - 1
        return Picks(both, self.hits.variants + len(notes) * is_short)


_Column = Callable[[_Pairs], ColumnPart]


def _of_allele(name: str, side: int) -> dict[str, _Column]:
    return {
        f"{name}_score": lambda pairs: pairs.side(pairs.found.scores, side),
        f"{name}_site_p": lambda pairs: site_p_of(pairs.side(pairs.surprisals, side)),
        f"{name}_window_p": lambda pairs: pairs.side(pairs.window_p, side),
        f"{name}_start": lambda pairs: pairs.start(side),
        f"{name}_strand": lambda pairs: pairs.strand(f"{name}_strand", side),
        f"{name}_site": lambda pairs: pairs.site(side),
    }


def _p_of(test: str) -> _Column:
    return lambda pairs: pairs.verdict(test)[0]


_SITE_CHANGE: dict[str, _Column] = {
    "dmax": lambda pairs: np.where(pairs.is_snp, -pairs.found.dmax / DMAX_UNITS, np.nan),
    "dmax_start": lambda pairs: np.where(pairs.is_snp, pairs.start(2), NO_WHOLE),
    "dmax_strand": lambda pairs: pairs.strand("dmax_strand", 2, pairs.is_snp),
}
_OF_SNPS = {*_SITE_CHANGE, *(f"{name}_p" for name, each in STATISTICS.items() if each.snps_only)}
# Any other column is copied from the variant or the motif.
_COLUMNS: dict[str, _Column] = {
    "effect": _Pairs.effect,
    "p_value": lambda pairs: pairs.verdict(pairs.test)[0],
    "q_value": _Pairs.q_value,
    "variant_q": lambda pairs: pairs.hits.variant_q,
    "log2_fold_change": _Pairs.log2_fold_change,
    "variant_class": _Pairs.variant_class,
    "repeat_span": _Pairs.repeat_span,
    "note": _Pairs.note,
    **_of_allele("ref", _REF),
    **_of_allele("alt", _ALT),
    **{f"{name}_p": _p_of(name) for name in STATISTICS},
    **_SITE_CHANGE,
}
