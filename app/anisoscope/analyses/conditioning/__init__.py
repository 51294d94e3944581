"""The steps that condition gathers, each declared once."""
