"""Figures and the HTML report: logos and their layout, diagnostics, and the page."""
