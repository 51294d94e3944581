"""Compare two maps of strike, or a map with values at wells."""
