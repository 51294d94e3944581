"""The Python interface. Only what `anisoscope/__init__.py` exports is public."""

from anisoscope.api.analyses import Result, analyse, avaz, info, make_demo, open_gathers, vvaz
from anisoscope.api.converting import convert
from anisoscope.api.interpretation import erase_horizon, horizon_tool, semblance, track

__all__ = [
    "Result",
    "analyse",
    "avaz",
    "convert",
    "erase_horizon",
    "horizon_tool",
    "info",
    "make_demo",
    "open_gathers",
    "semblance",
    "track",
    "vvaz",
]
