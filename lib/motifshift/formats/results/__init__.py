"""What the testers write and other tools read back: rows of results, and summaries."""
