"""Decide from a sample of the headers which words give the geometry, and say why."""
