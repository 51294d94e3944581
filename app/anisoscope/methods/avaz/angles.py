"""Angles of incidence at a horizon, from RMS velocities or from rays through the Dix layers."""

import math
from enum import StrEnum

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.errors import InputError
from anisoscope.jit import kernel
from anisoscope.physics.moveout import sine_squared_of_incidence
from anisoscope.survey.picks import Picks
from anisoscope.survey.velocity import Velocity

_TRACED_DEPTHS = 128
# A ray is traced no nearer the horizontal than this in any layer, or it would never come back.
_STEEPEST_SINE = 0.95


class Angles(StrEnum):
    RMS = "rms"
    RAYS = "rays"


def bin_rays(picks: Picks, ellipticity: Floats, angles: Angles, largest_angle: float) -> Floats:
    """For each bin, the last four arguments of `sine_squared_of_incidence`."""
    t0, velocity, rays = picks.event_time, picks.velocity, picks.rays(ellipticity)
    _refuse_imaginary(velocity, t0[np.isfinite(t0) & ~(rays[:, 1] > 0)])
    if angles == Angles.RAYS and np.isfinite(t0).any():
        times = np.linspace(np.nanmin(t0), np.nanmax(t0), _TRACED_DEPTHS)
        bending = [_bending(velocity, time, largest_angle) for time in times]
        rays[:, :2] /= np.interp(t0, times, bending)[:, None]
    return rays


def _bending(velocity: Velocity, t0: float, angle: float) -> float:
    """U / V_rms, where 1 / p² = (V_rms² t0 / x)² + U² holds for the ray that arrives at `angle`.

    Hyperbolic moveout has U = V_rms. With the traced U, the slowness p is exact at zero offset and at
    that ray, and every pick still costs only one division.
    """
    knots = velocity.times_ms
    times = np.concatenate([[0], knots[(knots > 0) & (knots < t0 - 1e-3)], [t0]])
    layer_ms, moments = np.diff(times), np.diff(times * velocity.rms(times) ** 2)
    _refuse_imaginary(velocity, times[1:][moments <= 0])
    speeds = np.sqrt(moments / layer_ms)
    slowness = min(
        math.sin(math.radians(angle)) / velocity.interval_above(times[-1:])[0], _STEEPEST_SINE / speeds.max()
    )
    lengthening = np.average(1 / np.sqrt(1 - (slowness * speeds) ** 2), weights=moments)
    return float(np.sqrt(1 - lengthening**-2) / slowness / velocity.rms(t0))


def _refuse_imaginary(velocity: Velocity, times_ms: Floats) -> None:
    if len(times_ms):
        cause = f"it falls too fast above {times_ms[0]:.0f} ms to be an RMS velocity"
        raise InputError(velocity.source, cause)


@kernel
def incidence_angles(north: Floats, east: Floats, rays: Floats) -> Floats:
    """In degrees, with a row of `rays` for each offset vector; NaN past the critical offset."""
    out = np.empty(len(rays))
    for i in range(len(rays)):
        n, e = float(north[i]), float(east[i])
        s = sine_squared_of_incidence(n, e, rays[i, 0], rays[i, 1], rays[i, 2], rays[i, 3])
        out[i] = math.degrees(math.asin(math.sqrt(s))) if 0 <= s <= 1 else math.nan
    return out
