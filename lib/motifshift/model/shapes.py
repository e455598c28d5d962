"""What decides the tables that test a variant: its shape, and whether it can slide."""

from typing import NamedTuple

# The lengths of the first and the second allele. The first is REF, except that in an insertion
# it is the long allele, so that insertions and deletions share their tables.
Shape = tuple[int, int]
SNP: Shape = (1, 1)


class Group(NamedTuple):
    """Variants that are tested alike. An InDel `slides` if it has several equivalent places."""

    shape: Shape
    slides: bool = False
