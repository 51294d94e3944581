"""Migration and interpolation."""
