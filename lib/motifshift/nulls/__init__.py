"""Null distributions: exact ones for sites, sampled ones for changes, and multiple testing."""
