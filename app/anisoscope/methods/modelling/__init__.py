"""Modelled surveys."""
