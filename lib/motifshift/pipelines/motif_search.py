"""What rank-motifs and discover-motifs do alike: load the sequences, and write the sites."""

import logging
from collections import Counter
from collections.abc import Sequence

from motifshift.analyses.discovery.conservation import Conservation
from motifshift.analyses.discovery.findings import Finding, sites_table
from motifshift.analyses.discovery.sequence_enrichment import Model, SequenceEnrichment
from motifshift.cli.sequence_options import EnrichmentOptions, no_known_base
from motifshift.cli.tool import File
from motifshift.errors import InputError, UsageError
from motifshift.formats.genome.sequence_file import SequenceFile
from motifshift.formats.tables.background_file import load_background
from motifshift.formats.text.output import Outputs
from motifshift.formats.text.table_writer import write_rows
from motifshift.model.background import Background, count_words
from motifshift.model.sequences import Sequences

ORDER_FROM_NEGATIVES = 8
ORDER_FROM_INPUT = 2

log = logging.getLogger(__name__)


def load_enrichment(options: EnrichmentOptions) -> SequenceEnrichment:
    if options.background is not None and (options.negatives or options.order is not None):
        raise UsageError("--background is already fitted; leave out --negatives and --order")
    if options.conservation_weight is not None and not options.conservation:
        raise UsageError("--conservation-weight needs --conservation")
    sequences = _load(options.sequences, options)
    negatives = None if options.negatives is None else _load(options.negatives, options)
    if options.localisation:
        _check_lengths(sequences, options.sequences)
    if options.background is not None:
        background = load_background(options.background)
    else:
        usual = ORDER_FROM_NEGATIVES if negatives else ORDER_FROM_INPUT
        order = usual if options.order is None else options.order
        background = Background.from_counts(count_words((negatives or sequences).codes, order))
    model = Model(
        options.occurrences,
        options.strands == "both",
        options.localisation,
        options.conservation_weight or Model.conservation_weight,
        1 + sequences.known_bases / negatives.known_bases if negatives else 1,
    )
    return SequenceEnrichment(
        sequences, background, model, _conservation(sequences, negatives, options)
    )


class SiteFiles:
    """The `--sites` and `--positions` of a run."""

    def __init__(self, outputs: Outputs, options: EnrichmentOptions) -> None:
        self._anchor = options.anchor
        self._bed = None if options.sites is None else outputs.open(options.sites)
        self._plot = None
        if options.positions is not None:
            from motifshift.plots.figures import figure_format

            self._plot = figure_format(options.positions), outputs.open(options.positions)

    def write(self, findings: Sequence[Finding], sequences: Sequences) -> None:
        if self._bed:
            names = _unique_names(sequences)
            for finding in findings:
                write_rows(sites_table(finding, sequences, names), self._bed)
        if self._plot:
            from motifshift.plots.figures import save_figure
            from motifshift.plots.site_positions import positions_figure

            format, stream = self._plot
            save_figure(positions_figure(findings, sequences, self._anchor), stream, format)


def _load(path: File, options: EnrichmentOptions) -> Sequences:
    records = SequenceFile(path, options.genome, options.width).records()
    sequences = Sequences.of([record for record in records if record.letters], options.skip_masked)
    if not sequences.known_bases:
        raise InputError(no_known_base(options.skip_masked), path)
    if empty := len(records) - len(sequences):
        log.warning("%s: left out %d empty records of %d", path, empty, len(records))
    return sequences


def _check_lengths(sequences: Sequences, path: File) -> None:
    short, long = (
        f"{sequences.records[at].header[:40]!r} has {sequences.lengths[at]} bases"
        for at in (int(sequences.lengths.argmin()), int(sequences.lengths.argmax()))
    )
    if sequences.lengths.min() < sequences.lengths.max():
        raise InputError(
            f"--localisation needs sequences of equal length, but {short} and {long}; "
            "cut them around their anchors (for regions, with --width) or pad them with N",
            path,
        )


def _conservation(
    sequences: Sequences, negatives: Sequences | None, options: EnrichmentOptions
) -> Conservation | None:
    if not options.conservation:
        if sequences.is_aligned:
            log.info("searching the first row of each alignment; --conservation uses the others")
        return None
    if not sequences.is_aligned:
        message = "holds no alignments; give MAF or >> blocks, or leave out --conservation"
        raise InputError(message, options.sequences)
    return Conservation(sequences, negatives if negatives and negatives.is_aligned else sequences)


def _unique_names(sequences: Sequences) -> list[str]:
    """Each header's first word. A repeated one gets _2, _3, ..., but never another's name."""
    names = [(record.header.split() or ["unnamed"])[0] for record in sequences.records]
    taken, uses, renamed = set(names), Counter[str](), 0
    for at, name in enumerate(names):
        uses[name] += 1
        if uses[name] > 1 and not sequences.records[at].locus:
            while f"{name}_{uses[name]}" in taken:
                uses[name] += 1
            names[at] = f"{name}_{uses[name]}"
            renamed += 1
    if renamed:
        log.warning("%d sequences repeat a name; in --sites they end in _2, _3, ...", renamed)
    return names
