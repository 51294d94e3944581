"""The results in words, for the terminal and the window."""

import math
from collections.abc import Mapping

from anisoscope.analyses.laboratory.stiffness import STIFFNESSES
from anisoscope.analyses.laboratory.tables import Named

STIFFNESS = "Stiffness (km/s)²"
# By heading, the label of each column.
GROUPS: Mapping[str, Mapping[str, str]] = {
    STIFFNESS: {name: name.upper() for name in STIFFNESSES},
    "Tsvankin": {
        "vp0": "VP0",
        "vs0": "VS0",
        "epsilon1": "ε(1)",
        "epsilon2": "ε(2)",
        "delta1": "δ(1)",
        "delta2": "δ(2)",
        "delta3": "δ(3)",
        "gamma1": "γ(1)",
        "gamma2": "γ(2)",
    },
    "Rüger, axis x1": {"alpha": "α", "beta": "β", "epsilon_v": "ε(V)", "delta_v": "δ(V)", "gamma": "γ"},
}
_SPEEDS = ("vp0", "vs0", "alpha", "beta")


def with_error(columns: Named, name: str) -> str:
    value, error = float(columns[name]), float(columns.get(f"{name}_std", math.nan))
    if math.isnan(value):
        return "null"
    digits, unit = (0, " m/s") if name in _SPEEDS else (3, "")
    digits += round(error, digits) == 0
    return f"{round(value, digits) + 0:.{digits}f}" + f" ± {error:.{digits}f}" * math.isfinite(error) + unit


def describe_fit(columns: Named) -> str:
    misfit = float(columns["misfit_pct"])
    return (
        f"{int(columns['rays']):,} qP velocities"
        + f" are fitted to {misfit:.2f}%" * math.isfinite(misfit)
        + "."
    )


def describe_direct(columns: Named) -> str:
    own = {name: float(value) for name, value in columns.items()}
    return (
        f"The velocity is {own['velocity_m_s']:.1f} ± {own['velocity_std']:.1f} m/s. "
        f"The first offset is {own['first_offset_m']:.2f} ± {own['first_offset_std']:.2f} m, or "
        f"{own['first_offset_mm']:.2f} mm in the laboratory; the file gives {own['nominal_offset_m']:g} m. "
        f"The picks are {own['misfit_ms']:.2f} ms from the line."
    )
