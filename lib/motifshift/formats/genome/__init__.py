"""Genomes and what lies on them: sequences, alignments, regions and their target genes."""
