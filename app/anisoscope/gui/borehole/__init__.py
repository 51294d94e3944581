"""The Borehole workspace."""
