"""The Python interface. Only what `anisoscope/__init__.pyi` lists is public."""
