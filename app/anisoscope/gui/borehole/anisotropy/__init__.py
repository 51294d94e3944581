"""Anisotropy from P waves, and the methods compared."""
