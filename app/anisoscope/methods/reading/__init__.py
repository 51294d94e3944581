"""Read a survey chunk by chunk, in the order of its files."""
