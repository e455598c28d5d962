"""Gapped IUPAC patterns with their sites, in the layout of `kernels.pattern_counts`."""

import math
from dataclasses import dataclass

import numpy as np

from motifshift.analyses.discovery.site_scan import Sites
from motifshift.arrays import Codes, Flags, Floats, Ints
from motifshift.errors import UsageError
from motifshift.model.dna import IUPAC, reverse_complement
from motifshift.model.motif import MAX_LENGTH, MIN_LENGTH
from motifshift.model.ragged import Ragged
from motifshift.model.sequences import Sequences

# A pattern's mask is its letter's place in `IUPAC`.
GAP = 15
LETTERS = np.array([IUPAC.index(letter) for letter in "ACGTMRWSYK"], np.uint8)
# [mask, base]: whether the base matches.
MATCHES = np.arange(16)[:, None] >> np.arange(4) & 1
COMPLEMENTS = (MATCHES[:, ::-1] @ (1 << np.arange(4))).astype(np.uint8)

# Section 3.5: a letter multiplies the number of patterns by six, in effect, and a gap by two.
LOG_LETTER_COST = math.log(6)
LOG_GAP_COST = math.log(2)


@dataclass(frozen=True, eq=False)
class Patterns:
    """`masks` is [patterns, longest], zero past each span. `chances` are for one strand."""

    masks: Codes
    chances: Floats
    sites: Ragged

    def __len__(self) -> int:
        return len(self.masks)

    @property
    def spans(self) -> Ints:
        return np.count_nonzero(self.masks, axis=1)

    @property
    def log_costs(self) -> Floats:
        """ln of the factor that turns each pattern's p-value into its E-value."""
        gaps = np.count_nonzero(self.masks == GAP, axis=1)
        return (self.spans - gaps) * LOG_LETTER_COST + gaps * LOG_GAP_COST

    @property
    def is_palindrome(self) -> Flags:
        mirrored = self.spans[:, None] - 1 - np.arange(self.masks.shape[1])
        reverse = COMPLEMENTS[np.take_along_axis(self.masks, mirrored, axis=1)]
        return np.equal(reverse, self.masks).sum(axis=1, where=mirrored >= 0) == self.spans


def both_strands_of(sequences: Sequences) -> Codes:
    """The text that patterns' sites are indices into."""
    return np.concatenate([sequences.codes, reverse_complement(sequences.codes)])


def placed(indices: Ints, span: int, sequences: Sequences) -> Sites:
    """Indices into the text of both strands, as sites."""
    size = len(sequences.codes)
    is_minus = indices >= size
    places = np.where(is_minus, 2 * size - span - indices, indices)
    return Sites(int(span), places.astype(np.int64), is_minus)


def pattern_frequencies(pattern: str) -> Floats:
    """[L, 4] for a string of IUPAC letters."""
    masks = [IUPAC.find(letter) for letter in pattern.upper().replace("U", "T")]
    if not MIN_LENGTH <= len(masks) <= MAX_LENGTH or min(masks) < 1 or min(masks) == GAP:
        raise UsageError(
            f"a pattern must be {MIN_LENGTH} to {MAX_LENGTH} IUPAC letters, as in TGASTCA, "
            f"not {pattern[:70]!r}"
        )
    matches = MATCHES[masks]
    return matches / matches.sum(axis=1, keepdims=True)
