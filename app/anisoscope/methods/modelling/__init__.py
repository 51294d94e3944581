"""Modelled surveys and wells, and whether a survey would see the fractures."""
