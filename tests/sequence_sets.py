"""Simulated sequences for the tests of discovery."""

import numpy as np

from motifshift.analyses.discovery.conservation import Conservation
from motifshift.analyses.discovery.patterns import pattern_frequencies
from motifshift.analyses.discovery.sequence_enrichment import Model, SequenceEnrichment
from motifshift.model.background import Background, count_words
from motifshift.model.dna import decode
from motifshift.model.motif import MatrixKind, Motif
from motifshift.model.sequences import SequenceRecord, Sequences


def random_texts(random, count, length):
    return [decode(random.integers(4, size=length)) for _ in range(count)]


def text_with_gc(random, length, share):
    return decode(random.choice(4, length, p=np.array([1 - share, share, share, 1 - share]) / 2))


def reverse(text):
    return text[::-1].translate(str.maketrans("ACGT", "TGCA"))


def plant(random, texts, pattern, rows, at=None):
    """Put a word of an IUPAC pattern into these rows, and return where each starts."""
    starts = {}
    for row in rows:
        word = decode(np.array([random.choice(4, p=p) for p in pattern_frequencies(pattern)]))
        start = starts[row] = random.integers(len(texts[row]) - len(word) + 1) if at is None else at
        texts[row] = texts[row][:start] + word + texts[row][start + len(word) :]
    return starts


def mutated(random, text, rate, spared=()):
    return "".join(
        base if at in spared or random.random() > rate else "ACGT".replace(base, "")[at % 3]
        for at, base in enumerate(text)
    )


def sequences_of(texts, relatives=None):
    rows = [tuple(("", text.encode()) for text in row) for row in relatives or [()] * len(texts)]
    return Sequences.of(
        [SequenceRecord(f"s{at}", t.encode(), rows[at]) for at, t in enumerate(texts)]
    )


def enrichment_of(texts, relatives=None, background=None, negatives=None, **model):
    sequences = sequences_of(texts, relatives)
    background = background or Background.from_counts(count_words(sequences.codes, 2))
    conservation = Conservation(sequences, sequences) if relatives else None
    return SequenceEnrichment(sequences, background, Model(**model), conservation, negatives)


def motif_of(pattern):
    return Motif(pattern, pattern, pattern_frequencies(pattern), MatrixKind.PROBABILITIES)


def random_motifs(random, count):
    shapes = random.integers(6, 15, count)
    return [Motif(f"m{i}", "", 50 * random.dirichlet([0.3] * 4, n)) for i, n in enumerate(shapes)]


def write_fasta(path, texts):
    path.write_text("".join(f">s{at}\n{text}\n" for at, text in enumerate(texts)))
    return path


def peak_inputs(reference_data, peaks, form):
    """A public ChIP-seq set as the value of --sequences, and the options that go with it."""
    stem = reference_data / "data/chipseq/chr20" / peaks
    genome = reference_data / "data/genome/GRCh37_chr20.fa.gz"
    return {
        "fasta": (f"{stem}.pos.fa",),
        "negatives": (f"{stem}.pos.fa", "--negatives", f"{stem}.neg.fa"),
        "regions": (f"{stem}.GRCh37.narrowPeak", "--genome", genome),
    }[form]
