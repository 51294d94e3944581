"""Layers from a well's sonic and density logs."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.errors import InputError
from anisoscope.physics.layers import FASTEST, SLOWEST, Layers
from anisoscope.physics.rocks import Rock
from anisoscope.survey.units import LengthUnit
from anisoscope.survey.wells import Well

_MOST_BLOCKS = 600
_FOOT = LengthUnit.FEET.in_metres
# From each unit to slowness in s/m, as a factor and a power.
_SLOWNESS = {
    "us/m": (1e-6, 1),
    **dict.fromkeys(("us/ft", "us/f"), (1e-6 / _FOOT, 1)),
    "m/s": (1.0, -1),
    "km/s": (1e-3, -1),
    **dict.fromkeys(("ft/s", "f/s"), (1 / _FOOT, -1)),
}
_DENSITY = {
    **dict.fromkeys(("g/cm3", "g/cc", "g/c3", "gm/cc"), (1.0, 1)),
    **dict.fromkeys(("kg/m3", "k/m3"), (1e-3, 1)),
}


@dataclass(frozen=True)
class _Quantity:
    title: str
    names: Sequence[str]
    units: Mapping[str, tuple[float, int]]
    plausible: tuple[float, float]


_P = _Quantity(
    "P sonic", ("DT", "DTC", "DTCO", "DTP", "DT4P", "AC", "VP"), _SLOWNESS, (1 / FASTEST, 1 / SLOWEST)
)
_S = _Quantity("shear", ("DTS", "DTSM", "DTSH", "DT4S", "ACS", "VS"), _SLOWNESS, (1 / 5500, 1 / 50))
_RHO = _Quantity("density", ("RHOB", "RHOZ", "DEN", "ZDEN", "RHO", "DENS"), _DENSITY, (0.9, 5.5))


def block_logs(
    well: Well,
    unit: LengthUnit,
    block: float,
    interval: tuple[float, float],
    fracture: Callable[[float, float, float], Rock],
) -> Layers:
    """`block` and the fractured `interval` are in metres of vertical depth; `unit` is the well's.

    `fracture` makes a fractured rock from Vp, Vs and density. Slowness is averaged, which keeps the times.
    """
    notes: list[str] = []
    sonic = _curve(well, unit, _P, notes)
    if sonic is None:
        raise InputError(well.name, f"has no P sonic log; its name must be one of {', '.join(_P.names)}")
    edges = _edges(well.name, sonic[0], block, interval)
    slowness = _block_means(sonic, edges)
    centres, known = (edges[:-1] + edges[1:]) / 2, np.isfinite(slowness)
    if not known.all():
        notes.append(f"The sonic was interpolated across {np.diff(edges)[~known].sum():.0f} m of gaps.")
    vp = 1 / np.interp(centres, centres[known], slowness[known])

    def logged_or(quantity: _Quantity, assumed: Floats, rule: str) -> Floats:
        curve = _curve(well, unit, quantity, notes)
        values = _block_means(curve, edges) if curve else np.full(len(vp), np.nan)
        if (missing := np.isnan(values)).any():
            where = "" if missing.all() else f" over {np.diff(edges)[missing].sum():.0f} m"
            notes.append(f"There is no {quantity.title} log{where}, so {rule}.")
        return np.where(missing, assumed, values)

    mudrock = "Vs was assumed from the mudrock line, 0.862 Vp − 1172 m/s, and at least Vp / 4"
    vs = 1 / logged_or(_S, 1 / np.maximum(0.862 * vp - 1172, vp / 4), mudrock)
    density = logged_or(_RHO, 0.31 * vp**0.25, "density was assumed from Gardner's rule, 0.31 Vp^0.25")
    rocks = []
    for centre, *values in zip(centres, vp, vs, density, strict=True):
        try:
            rocks.append((fracture if interval[0] < centre < interval[1] else Rock.isotropic)(*values))
        except InputError as error:
            raise InputError(well.name, f"at {centre:.0f} m, {error.cause}") from None
    notes.append(
        f"The logs make {len(rocks)} blocks from {edges[0]:.0f} to {edges[-1]:.0f} m of vertical depth. "
        "The first goes up to the datum."
    )
    top, base = (int(np.searchsorted(edges, depth)) - 1 for depth in interval)
    return Layers(tuple(rocks), np.diff(edges[1:-1], prepend=0), top, base, tuple(notes))


def _curve(
    well: Well, unit: LengthUnit, quantity: _Quantity, notes: list[str]
) -> tuple[Floats, Floats] | None:
    """Vertical depths below the datum in metres, and values in s/m or g/cm³, without nulls."""
    log = next(filter(None, map(well.log, quantity.names)), None)
    if log is None:
        return None
    spelled = (
        re.sub(r"[\s^]", "", log.unit.lower()).translate(str.maketrans("µμ³", "uu3")).replace("sec", "s")
    )
    if spelled not in quantity.units:
        stated = f'is in "{log.unit}"' if log.unit else "has no unit"
        raise InputError(well.name, f"{log.name} {stated}; it must be in one of {', '.join(quantity.units)}")
    factor, power = quantity.units[spelled]
    depths = well.path.at(log.depths)[2] * unit.in_metres
    present = (log.values > 0) & (depths >= 0)
    depths, values = depths[present], factor * log.values[present].astype(float) ** power
    good = (values >= quantity.plausible[0]) & (values <= quantity.plausible[1])
    if good.sum() <= len(good) / 2:
        raise InputError(well.name, f"the values of {log.title} are not those of rock; check its unit")
    spikes = "" if good.all() else f", without {np.count_nonzero(~good)} impossible values"
    notes.append(f"The {quantity.title} log is {log.title}{spikes}.")
    return depths[good], values[good]


def _edges(source: str, depths: Floats, block: float, interval: tuple[float, float]) -> Floats:
    """Blocks of about this thickness, with edges at the top and base of the interval."""
    bounds = np.array([depths.min(), *interval, depths.max()])
    if (np.diff(bounds) <= 0).any():
        raise InputError(
            source,
            f"the fractured interval, {interval[0]:g} to {interval[1]:g} m, must lie inside the sonic log, "
            f"which runs from {bounds[0]:.0f} to {bounds[-1]:.0f} m of vertical depth",
        )
    counts = np.maximum(np.rint(np.diff(bounds) / block), 1).astype(int)
    if counts.sum() > _MOST_BLOCKS:
        least = np.ceil(np.ptp(bounds) / (_MOST_BLOCKS - 3))
        raise InputError("block", f"{counts.sum()} blocks are too many; make them {least:g} m or thicker")
    parts = [np.linspace(bounds[k], bounds[k + 1], count + 1) for k, count in enumerate(counts)]
    return np.unique(np.concatenate(parts))


def _block_means(curve: tuple[Floats, Floats], edges: Floats) -> Floats:
    counts = np.histogram(curve[0], edges)[0]
    return np.asarray(np.histogram(curve[0], edges, weights=curve[1])[0] / np.where(counts, counts, np.nan))
