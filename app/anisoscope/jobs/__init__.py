"""Chunks, progress and cancelling, on the thread pool or on a cluster."""
