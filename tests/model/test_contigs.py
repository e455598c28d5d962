"""Where 23 to 26 are PLINK's codes, and where they are chromosomes."""

import pytest

from motifshift.model.contigs import ContigNames

HUMAN = [f"chr{name}" for name in [*range(1, 23), "X", "Y", "M"]]


@pytest.mark.parametrize(
    ("contigs", "name", "found"),
    [
        (HUMAN, "23", "chrX"),
        (HUMAN, "chr23", "chrX"),
        (HUMAN, "26", "chrM"),
        (["chrX"], "23", "chrX"),
        (["chrX"], "chr23", None),
        (["chr29", "chrX"], "23", None),
        (["chr29", "chrX"], "PAR1", "chrX"),
        ([*HUMAN, "chr23", "chr24", "chr25"], "23", "chr23"),
        ([*HUMAN, "chr23", "chr24", "chr25"], "26", None),
    ],
)
def test_a_number_is_a_code_only_where_it_is_no_chromosome(contigs, name, found):
    assert ContigNames(contigs).resolve(name) == found


def test_the_other_contigs_of_the_asking_file_count():
    assert ContigNames(HUMAN).resolve("23", ["1", "23", "26"]) == "chrX"
    assert ContigNames(HUMAN).resolve("23", ["1", "23", "29"]) is None
