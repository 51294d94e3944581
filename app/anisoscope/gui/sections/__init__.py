"""Sections and time slices, and velocity analysis."""
