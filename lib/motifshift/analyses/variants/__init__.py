"""Variants against motifs: normalising them, the test statistics, the screen and its rows."""
