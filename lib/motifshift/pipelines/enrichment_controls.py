"""The two ways in which `count-enrichment` scans variants and their controls."""

import logging
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import Any

import numpy as np
import polars as pl

from motifshift.analyses.enrichment.comparison import Comparison, compare_with_pool
from motifshift.analyses.enrichment.contexts import Contexts
from motifshift.analyses.enrichment.excess import Tally
from motifshift.analyses.enrichment.hit_matrix import HitFinder, HitMatrix
from motifshift.analyses.enrichment.matching import Strata, keys_of, shuffled, stratify, traits_of
from motifshift.analyses.variants.library import Library
from motifshift.analyses.variants.screen import batch_size_for
from motifshift.analyses.workers import map_ordered
from motifshift.arrays import Ints
from motifshift.cli.count_enrichment import Options
from motifshift.cli.tool import File, as_list
from motifshift.cli.variant_options import VariantReadingOptions
from motifshift.errors import InputError
from motifshift.formats.text.source import some
from motifshift.formats.variants.reader import VariantReader
from motifshift.model.variants import VariantBatch
from motifshift.pipelines.progress import progress
from motifshift.pipelines.variant_testing import filters_of

log = logging.getLogger(__name__)

_REPEATED, _UNMATCHED = "repeated_variant", "no_control_of_its_kind"


class Comparer:
    """After `compare`, it holds what the run's summary needs: the variants that were `left_out`,
    by reason, the `settings`, and the `checksums` of the pool."""

    def __init__(
        self, options: Options, library: Library, clusters: Ints | None, contexts: Contexts
    ) -> None:
        filters = filters_of(options)
        self._options, self._library, self._contexts = options, library, contexts
        self._seed, self._threads = library.tables.recipe.seed, options.thread_count
        self.finder, self._control_finder = (
            HitFinder(library, filters, options.effect, clusters, self._threads) for _ in range(2)
        )
        self.match = (as_list(options.match) or ["frequency"]) if options.controls else []
        self.left_out = Counter[str]()
        self.checksums: dict[str, str] = {}
        self.settings: dict[str, Any] = asdict(filters) | {
            "effect": options.effect,
            "contexts": contexts.names[:-1],
        }

    def compare(self, variants: Iterable[VariantBatch]) -> Comparison:
        pool, batches = self._options.controls, self._distinct(variants)
        comparison = self._with_pool(batches, pool) if pool else self._with_shuffles(batches)
        if names := self._library.ids.gather(self.finder.screen.unreachable()).to_list():
            log.warning(
                "%d motifs cannot reach --max-p with this test: %s", len(names), some(names)
            )
        return comparison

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
        count = len(self._contexts.names)
        return Tally(np.zeros(count, np.int64), np.zeros((count, 3 * self.finder.units), np.int64))

    def _with_shuffles(self, batches: Iterable[VariantBatch]) -> Comparison:
        options, count = self._options, len(self._contexts.names)
        keep_pairs = options.shuffle_keeps == "dinucleotides"
        variants = controls = self._nothing()
        with progress("testing", "variants") as advance:
            for batch in batches:
                contexts = self._contexts.of(batch)
                variants += self.finder.find(batch).tally(contexts, count)
                # Copies of a short list go through the scan together.
                step = max(batch_size_for(len(self._library.ids)) // len(batch), 1)
                for first in range(0, options.shuffles, step):
                    copies = [
                        shuffled(batch, copy, self._seed, keep_pairs=keep_pairs)
                        for copy in range(first, min(first + step, options.shuffles))
                    ]
                    hits = self._control_finder.find(VariantBatch.join(copies))
                    controls += hits.tally(np.tile(contexts, len(copies)), count)
                advance(len(batch))
        self.settings |= {"shuffles": options.shuffles, "shuffle_keeps": options.shuffle_keeps}
        return Comparison(np.arange(count), variants, controls, controls, {})

    def _with_pool(self, batches: Iterable[VariantBatch], path: File) -> Comparison:
        options = self._options
        if not (scored := self._score(batches, self.finder, "variants")):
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
            level = logging.WARNING if options.match else logging.INFO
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
        self.settings |= {"match": match, "rounds": options.rounds}
        return compare_with_pool(
            variant_hits, pool_hits, strata, is_shared, options.rounds, self._seed, self._threads
        )

    def _open_pool(self, path: File, are_snps: pl.Series) -> VariantReader:
        """Only the kinds that the variants have are read, since each InDel length needs tables."""
        options = self._options
        reading = VariantReadingOptions(
            genome=options.genome,
            regions=options.regions,
            flip_strands=options.flip_strands,
            max_mismatch=options.max_mismatch,
        )
        return (options if options.same_form else reading).open_variants(
            path,
            "snps" if are_snps.min() else "all" if are_snps.max() else "indels",
            batch_size=batch_size_for(len(self._library.ids)),
            frequencies="frequency" in self.match,
        )

    def _score(
        self, batches: Iterable[VariantBatch], finder: HitFinder, unit: str
    ) -> tuple[pl.DataFrame, HitMatrix] | None:
        """The traits and hits of all the variants, if there are any."""
        traits, hits = [], []
        with progress("testing", unit) as advance:
            found = map_ordered(lambda b: (b, finder.find(b)), batches, 1, ahead=self._threads > 1)
            for batch, matrix in found:
                traits.append(traits_of(batch, self._contexts))
                hits.append(matrix)
                advance(len(batch))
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
