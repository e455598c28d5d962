"""A fit to controls, as part of a table file or as an entry of the cache."""

import logging
from typing import Any

import numpy as np
from numpy.typing import NDArray

from motifshift.formats.tables.npz import NpzFile, require
from motifshift.model.dna import UNKNOWN
from motifshift.model.genome_sample import FEWEST_BASES, STRETCH, GenomeSample
from motifshift.model.ragged import Ragged
from motifshift.nulls.controls import Controls, Fit
from motifshift.nulls.levels import LEVELS

log = logging.getLogger(__name__)


def fit_contents(fit: Fit) -> tuple[dict[str, Any], dict[str, NDArray[Any] | Ragged]]:
    """What it adds to a manifest, and its arrays."""
    manifest: dict[str, Any] = {"controls": sorted(fit.controls)}
    arrays: dict[str, NDArray[Any] | Ragged] = {}
    for name, controls in sorted(fit.controls.items()):
        arrays |= {f"controls/{name}": controls.levels, f"controls/{name}_counts": controls.counts}
    if fit.laplace_scales is not None:
        manifest["fitted_scales"], arrays["fitted_scales"] = True, fit.laplace_scales
    if fit.sample:
        manifest["genome"] = {"length": fit.sample.genome_length, "shapes": sorted(fit.shapes)}
        arrays |= {"genome/stretches": fit.sample.codes, "genome/cores": fit.sample.core_lengths}
    return manifest, arrays


def read_fit(archive: NpzFile, motifs: int) -> Fit:
    with archive.checking():
        manifest, fit = archive.manifest, Fit()
        # Version 1 fitted one map to all InDels, which makes false positives of most kinds.
        names = [name for name in manifest["controls"] if not str(name).startswith("indels/")]
        if names != manifest["controls"]:
            log.warning(
                f"{archive.name} has one fit for all InDels, which is not used; to fit them by "
                "class, run precompute-tables --null-variants again"
            )
        fit.controls = {name: _read_controls(archive, name, motifs) for name in names}
        if "fitted_scales" in manifest:
            fit.laplace_scales = archive.array("fitted_scales", np.float64, motifs)
            require((fit.laplace_scales > 0).all(), "fitted_scales")
        if "genome" in manifest:
            codes = archive.array("genome/stretches", np.uint8).reshape(-1, STRETCH)
            cores = archive.array("genome/cores", np.int64, len(codes))
            fit.sample = GenomeSample(codes, cores, int(manifest["genome"]["length"]))
            fit.shapes = {(int(one), int(other)) for one, other in manifest["genome"]["shapes"]}
            require(codes.max() <= UNKNOWN and fit.sample.bases >= FEWEST_BASES, "genome")
    return fit


def _read_controls(archive: NpzFile, name: str, motifs: int) -> Controls:
    levels = archive.ragged(f"controls/{name}", np.uint16, motifs)
    counts = archive.array(f"controls/{name}_counts", np.int64, len(levels.values))
    require((levels.values < LEVELS).all() and (counts > 0).all(), "controls")
    # A total that overflowed would give shares outside 0 to 1, which have no level.
    require(counts.sum(dtype=np.float64) < 2**62, "controls")
    return Controls.of(levels, counts)
