"""Compare maps with each other, and with values at wells."""
