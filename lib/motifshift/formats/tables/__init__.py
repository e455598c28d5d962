"""Stored null distributions: table files, their cache, backgrounds and Laplace scales."""
