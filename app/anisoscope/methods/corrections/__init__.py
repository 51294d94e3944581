"""Explain what varies with azimuth by all its other causes, before blaming the fractures."""
