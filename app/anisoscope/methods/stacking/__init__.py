"""Stacks of gathers, and the velocities that make them."""
