"""Filters of gathers, applied as the traces are read."""
