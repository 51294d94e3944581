"""Angle gathers, well ties and impedance inversion."""
