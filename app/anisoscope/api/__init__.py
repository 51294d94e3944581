"""The Python interface. Only what `anisoscope/__init__.py` exports is public."""

from anisoscope.api.amplitudes import invert_amplitudes
from anisoscope.api.analyses import Result, analyse, avaz, fractures, info, make_demo, open_gathers, vvaz
from anisoscope.api.converting import convert
from anisoscope.api.interpretation import erase_horizon, horizon_tool, semblance, track
from anisoscope.api.modelling import feasibility, model_gathers, reflectivity
from anisoscope.api.volumes import vvaz_semblance, vvaz_table, write_flattened_gathers, write_volumes
from anisoscope.physics.rocks import Rock

__all__ = [
    "Result",
    "Rock",
    "analyse",
    "avaz",
    "convert",
    "erase_horizon",
    "feasibility",
    "fractures",
    "horizon_tool",
    "info",
    "invert_amplitudes",
    "make_demo",
    "model_gathers",
    "open_gathers",
    "reflectivity",
    "semblance",
    "track",
    "vvaz",
    "vvaz_semblance",
    "vvaz_table",
    "write_flattened_gathers",
    "write_volumes",
]
