"""Amplitude variation with azimuth."""
