"""Plots of the picks behind one bin."""
