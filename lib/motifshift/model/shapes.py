"""The shape of a variant, which decides the tables that test it."""

# The lengths of the first and the second allele. The first is REF, except that in an insertion
# it is the long allele, so that insertions and deletions share their tables.
Shape = tuple[int, int]
SNP: Shape = (1, 1)
