"""Velocity variation with azimuth."""
