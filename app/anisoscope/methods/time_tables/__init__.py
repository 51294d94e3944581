"""Ellipses from a table of times that were picked elsewhere."""
