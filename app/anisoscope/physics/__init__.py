"""Rocks and waves."""
