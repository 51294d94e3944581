"""Array building blocks."""
