"""XXmotif: the enrichment of motifs in sequences, their discovery, and masking."""
