"""Multiples that are left in flattened gathers."""
