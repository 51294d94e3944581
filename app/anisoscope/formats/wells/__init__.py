"""Wells and point sets from text tables and LAS files."""
