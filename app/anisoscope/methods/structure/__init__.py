"""Dip, coherence and curvature of stacks and horizons."""
