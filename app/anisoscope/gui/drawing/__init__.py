"""Axes, and the marks that are drawn inside them."""
