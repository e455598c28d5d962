"""What the layers pass around: motifs, backgrounds, sequences and batches of variants."""
