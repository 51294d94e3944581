"""Chunks, progress and cancelling."""
