"""Each tool's run: it opens the inputs, calls an analysis and writes the outputs."""
