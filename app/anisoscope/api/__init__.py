"""The Python interface. Only what `anisoscope/__init__.py` exports is public."""

from anisoscope.api.analyses import Result, analyse, avaz, info, make_demo, open_gathers, vvaz

__all__ = ["Result", "analyse", "avaz", "info", "make_demo", "open_gathers", "vvaz"]
