"""Fracture strike and intensity from wide-azimuth seismic gathers."""

from importlib import import_module
from typing import TYPE_CHECKING

from anisoscope.errors import AnisoscopeError, Cancelled, InputError
from anisoscope.jobs.job import Job
from anisoscope.version import __version__

if TYPE_CHECKING:
    from anisoscope.api import (
        DepthLog,
        Result,
        Rock,
        VspProduct,
        alford,
        alford_horizon,
        angle_gathers,
        avaz,
        compare,
        condition,
        convert,
        correlate,
        crossplot,
        curvature,
        demigrate,
        erase_horizon,
        feasibility,
        footprint,
        fractures,
        ghost,
        horizon_tool,
        impedance,
        info,
        interpolate,
        invert_amplitudes,
        make_demo,
        make_example,
        migrate,
        model_gathers,
        open_gathers,
        open_vsp,
        process_vsp,
        reflectivity,
        run_project,
        semblance,
        shear_splitting,
        structure,
        track,
        true_amplitudes,
        vsp_avaz,
        vsp_splitting,
        vsp_vvaz,
        vvaz,
        vvaz_semblance,
        vvaz_table,
        well_tie,
        write_flattened_gathers,
        write_gathers,
        write_structure,
        write_volumes,
    )

__all__ = [
    "AnisoscopeError",
    "Cancelled",
    "DepthLog",
    "InputError",
    "Job",
    "Result",
    "Rock",
    "VspProduct",
    "__version__",
    "alford",
    "alford_horizon",
    "angle_gathers",
    "avaz",
    "compare",
    "condition",
    "convert",
    "correlate",
    "crossplot",
    "curvature",
    "demigrate",
    "erase_horizon",
    "feasibility",
    "footprint",
    "fractures",
    "ghost",
    "horizon_tool",
    "impedance",
    "info",
    "interpolate",
    "invert_amplitudes",
    "make_demo",
    "make_example",
    "migrate",
    "model_gathers",
    "open_gathers",
    "open_vsp",
    "process_vsp",
    "reflectivity",
    "run_project",
    "semblance",
    "shear_splitting",
    "structure",
    "track",
    "true_amplitudes",
    "vsp_avaz",
    "vsp_splitting",
    "vsp_vvaz",
    "vvaz",
    "vvaz_semblance",
    "vvaz_table",
    "well_tie",
    "write_flattened_gathers",
    "write_gathers",
    "write_structure",
    "write_volumes",
]


def __getattr__(name: str) -> object:
    # numba takes a moment to import, so the science is loaded on first use.
    if name in __all__:
        return getattr(import_module("anisoscope.api"), name)
    raise AttributeError(f"module 'anisoscope' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
