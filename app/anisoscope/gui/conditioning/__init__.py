"""Trying filters on a gather."""
