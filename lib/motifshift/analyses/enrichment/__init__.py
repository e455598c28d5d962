"""Which motifs a set of variants hits more than its controls do: controls, hits, the test."""
