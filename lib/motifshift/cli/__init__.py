"""Each tool's options and help, and the command line and Python function that they give."""
