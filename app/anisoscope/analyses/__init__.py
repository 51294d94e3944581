"""Each runnable thing, declared once."""
