"""The two ways in which `count-enrichment` scans variants and their controls."""

import logging
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from motifshift.analyses.enrichment.comparison import Comparison, compare_with_pool
from motifshift.analyses.enrichment.contexts import Contexts
from motifshift.analyses.enrichment.excess import Tally
from motifshift.analyses.enrichment.hit_matrix import HitFinder, HitMatrix
from motifshift.analyses.enrichment.matching import Strata, keys_of, shuffled, stratify, traits_of
from motifshift.errors import InputError
from motifshift.files import Input
from motifshift.formats.variants.reader import Reading, VariantReader
from motifshift.formats.variants.records import FileForm
from motifshift.model.variants import VariantBatch
from motifshift.pipelines.screening import ScreenRun

log = logging.getLogger(__name__)

_REPEATED, _UNMATCHED = "repeated_variant", "no_control_of_its_kind"


@dataclass(frozen=True, kw_only=True)
class ControlSettings:
    controls: Input | None
    reading: Reading
    same_form: bool
    match: list[str]
    rounds: int
    shuffles: int
    shuffle_keeps: str
    contexts: list[str]


class Comparer:
    """After `compare`, it holds what the run's summary needs: the variants that were `left_out`,
    by reason, the `facts` of the controls, and the `checksums` of the pool."""

    def __init__(
        self, settings: ControlSettings, run: ScreenRun, variants: HitFinder, controls: HitFinder
    ) -> None:
        self._settings, self._run, self._seed = settings, run, run.store.tables.recipe.seed
        self._finder, self._control_finder = variants, controls
        self.contexts = Contexts.parse(settings.contexts)
        self.match = (settings.match or ["frequency"]) if settings.controls else []
        self.left_out = Counter[str]()
        self.checksums: dict[str, str] = {}
        self.facts: dict[str, Any] = {}

    def compare(self, variants: Iterable[VariantBatch]) -> Comparison:
        pool, batches = self._settings.controls, self._distinct(variants)
        return self._with_pool(batches, pool) if pool else self._with_shuffles(batches)

    def _distinct(self, batches: Iterable[VariantBatch]) -> Iterator[VariantBatch]:
        """A variant that is listed twice is not twice the evidence."""
        seen = pl.Series(dtype=pl.UInt64)
        for batch in batches:
            keys = pl.Series(keys_of(batch))
            # This way round, only the batch is hashed.
            repeats = seen.filter(_among(seen, keys))
            is_new = keys.is_first_distinct() & ~_among(keys, repeats)
            seen.append(keys)
            self.left_out[_REPEATED] += len(batch) - int(is_new.sum())
            if is_new.any():
                yield batch.take(is_new.arg_true().to_numpy())

    def _nothing(self) -> Tally:
        count = len(self.contexts.names)
        return Tally(np.zeros(count, np.int64), np.zeros((count, 3 * self._finder.units), np.int64))

    def _with_shuffles(self, batches: Iterable[VariantBatch]) -> Comparison:
        shuffles, keeps = self._settings.shuffles, self._settings.shuffle_keeps
        variants = controls = self._nothing()
        for batch, hits in self._run.each(self._finder.find, batches, "variants"):
            contexts, count = self.contexts.of(batch), len(self.contexts.names)
            variants += hits.tally(contexts, count)
            # Copies of a short list go through the scan together.
            step = max(self._run.batch_size // len(batch), 1)
            for first in range(0, shuffles, step):
                copies = [
                    shuffled(batch, copy, self._seed, keep_pairs=keeps == "dinucleotides")
                    for copy in range(first, min(first + step, shuffles))
                ]
                hits = self._control_finder.find(VariantBatch.join(copies))
                controls += hits.tally(np.tile(contexts, len(copies)), count)
        self.facts = {"shuffles": shuffles, "shuffle_keeps": keeps}
        return Comparison(np.arange(len(variants.sizes)), variants, controls, controls, {})

    def _with_pool(self, batches: Iterable[VariantBatch], path: Input) -> Comparison:
        rounds, threads = self._settings.rounds, self._run.store.threads
        if not (scored := self._score(batches, self._finder, "variants")):
            nothing = self._nothing()
            return Comparison(np.arange(len(nothing.sizes)), nothing, nothing, nothing, {})
        variants, variant_hits = scored
        with self._open_pool(path, variants["is_snp"]) as reader:
            scored = self._score(reader, self._control_finder, "controls")
        self.checksums = {"controls": reader.checksums["variants"]}
        pool, pool_hits = scored or (variants.clear(), variant_hits)
        match = [trait for trait in self.match if trait != "none"]
        lacking = [n for n, t in [("variants", variants), ("controls", pool)] if _no_frequency(t)]
        if "frequency" in match and lacking:
            match.remove("frequency")
            level = logging.WARNING if self._settings.match else logging.INFO
            log.log(
                level, "the %s give no allele frequencies, so those are not matched", lacking[0]
            )
        strata = stratify(variants, pool, match)
        if not len(strata.contexts):
            message = "has no usable control of the variants' kind (SNP or InDel) and context"
            raise InputError(f"{message}; give a pool that has some", path)
        is_shared = _among(pool["key"], variants["key"]).to_numpy()
        log.info(
            f"{reader.counts.alleles:,} alleles in the pool: {np.sum(strata.pool >= 0):,} match "
            f"the variants on {', '.join(['kind', *match])}, in {len(strata.contexts):,} strata; "
            f"{reader.counts.alleles - len(pool):,} skipped; "
            f"{is_shared.sum():,} are among the variants"
        )
        _warn_of_small_pool(strata)
        self.left_out[_UNMATCHED] = int(np.sum(strata.variants < 0))
        self.facts = {"match": match, "rounds": rounds}
        return compare_with_pool(
            variant_hits, pool_hits, strata, is_shared, rounds, self._seed, threads
        )

    def _open_pool(self, path: Input, are_snps: pl.Series) -> VariantReader:
        """Only the kinds that the variants have are read, since each InDel length needs tables."""
        reading = self._settings.reading
        reading = reading if self._settings.same_form else replace(reading, form=FileForm())
        kind = "snps" if are_snps.min() else "all" if are_snps.max() else "indels"
        frequencies = "frequency" in self.match
        return VariantReader(path, reading, kind, self._run.batch_size, frequencies=frequencies)

    def _score(
        self, batches: Iterable[VariantBatch], finder: HitFinder, unit: str
    ) -> tuple[pl.DataFrame, HitMatrix] | None:
        """The traits and hits of all the variants, if there are any."""
        traits, hits = [], []
        for batch, matrix in self._run.each(finder.find, batches, unit):
            traits.append(traits_of(batch, self.contexts))
            hits.append(matrix)
        return (pl.concat(traits), HitMatrix.join(hits)) if hits else None


def _among(keys: pl.Series, others: pl.Series) -> pl.Series:
    return keys.is_in(others.implode())


def _no_frequency(traits: pl.DataFrame) -> bool:
    return (traits["frequency"] < 0).all()


def _warn_of_small_pool(strata: Strata) -> None:
    problems = {
        "have no control of their kind and context, and are left out": np.sum(strata.variants < 0),
        "have no control that matches, and take the nearest": strata.moved,
        "outnumber their controls, which the rounds therefore repeat": strata.outnumbered,
    }
    if told := [f"{count:,} {problem}" for problem, count in problems.items() if count]:
        log.warning(
            f"the pool is too small to match all {len(strata.variants):,} variants: "
            f"{'; '.join(told)}. Give a larger pool, or --match fewer traits"
        )
