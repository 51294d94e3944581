"""Picking, tracking and editing horizons on stacked traces."""
