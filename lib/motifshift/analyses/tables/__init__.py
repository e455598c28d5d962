"""A library's null tables: building them, fitting them to controls, scales and thresholds."""
