"""The Python interface. Only what `anisoscope/__init__.py` exports is public."""

from anisoscope.api.analyses import Result, analyse, avaz, info, make_demo, open_gathers, vvaz
from anisoscope.api.converting import convert

__all__ = ["Result", "analyse", "avaz", "convert", "info", "make_demo", "open_gathers", "vvaz"]
