"""Readers and writers, in a package for each subject."""
