"""Kirchhoff time migration, its adjoint, and least squares between them."""
