"""The Python interface. Only what `anisoscope/__init__.py` exports is public."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from anisoscope.api.amplitudes import invert_amplitudes
    from anisoscope.api.analyses import Result, analyse, avaz, fractures, make_demo, vvaz
    from anisoscope.api.comparing import compare, correlate, crossplot
    from anisoscope.api.conditioning import condition, write_gathers
    from anisoscope.api.converting import convert
    from anisoscope.api.corrections import ghost, make_example, true_amplitudes
    from anisoscope.api.elastic import angle_gathers, impedance, well_tie
    from anisoscope.api.imaging import demigrate, footprint, interpolate, migrate
    from anisoscope.api.interpretation import erase_horizon, horizon_tool, semblance, track
    from anisoscope.api.laboratory import (
        direct_arrival,
        first_arrivals,
        group_velocities,
        model_transmissions,
        phase_velocities,
        stiffness,
    )
    from anisoscope.api.logs import DepthLog
    from anisoscope.api.modelling import feasibility, model_gathers, reflectivity
    from anisoscope.api.projects import run_project
    from anisoscope.api.seismic import info, open_gathers
    from anisoscope.api.splitting import alford, alford_horizon, shear_splitting, vsp_splitting
    from anisoscope.api.structural import curvature, structure, write_structure
    from anisoscope.api.volumes import vvaz_semblance, vvaz_table, write_flattened_gathers, write_volumes
    from anisoscope.api.vsp import VspProduct, open_vsp, process_vsp
    from anisoscope.api.vsp_anisotropy import vsp_avaz, vsp_vvaz
    from anisoscope.physics.rocks import Rock

__all__ = [
    "DepthLog",
    "Result",
    "Rock",
    "VspProduct",
    "alford",
    "alford_horizon",
    "analyse",
    "angle_gathers",
    "avaz",
    "compare",
    "condition",
    "convert",
    "correlate",
    "crossplot",
    "curvature",
    "demigrate",
    "direct_arrival",
    "erase_horizon",
    "feasibility",
    "first_arrivals",
    "footprint",
    "fractures",
    "ghost",
    "group_velocities",
    "horizon_tool",
    "impedance",
    "info",
    "interpolate",
    "invert_amplitudes",
    "make_demo",
    "make_example",
    "migrate",
    "model_gathers",
    "model_transmissions",
    "open_gathers",
    "open_vsp",
    "phase_velocities",
    "process_vsp",
    "reflectivity",
    "run_project",
    "semblance",
    "shear_splitting",
    "stiffness",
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

# Each is imported on first use, so that a command does not wait for the subjects of all the others.
_HOMES = {
    "api.amplitudes": "invert_amplitudes",
    "api.analyses": "Result analyse avaz fractures make_demo vvaz",
    "api.comparing": "compare correlate crossplot",
    "api.conditioning": "condition write_gathers",
    "api.converting": "convert",
    "api.corrections": "ghost make_example true_amplitudes",
    "api.elastic": "angle_gathers impedance well_tie",
    "api.imaging": "demigrate footprint interpolate migrate",
    "api.interpretation": "erase_horizon horizon_tool semblance track",
    "api.laboratory": (
        "direct_arrival first_arrivals group_velocities model_transmissions phase_velocities stiffness"
    ),
    "api.logs": "DepthLog",
    "api.modelling": "feasibility model_gathers reflectivity",
    "api.projects": "run_project",
    "api.seismic": "info open_gathers",
    "api.splitting": "alford alford_horizon shear_splitting vsp_splitting",
    "api.structural": "curvature structure write_structure",
    "api.volumes": "vvaz_semblance vvaz_table write_flattened_gathers write_volumes",
    "api.vsp": "VspProduct open_vsp process_vsp",
    "api.vsp_anisotropy": "vsp_avaz vsp_vvaz",
    "physics.rocks": "Rock",
}


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"anisoscope.{module}"), name)
    raise AttributeError(f"module 'anisoscope.api' has no attribute {name!r}")
