"""Rays to many depths of flat layers, tabulated by offset and azimuth. Lengths are in metres."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.physics.exact_reflection import scatter
from anisoscope.physics.layers import Layers, varies_with_azimuth
from anisoscope.physics.rays import across_a_metre
from anisoscope.physics.rocks import Rock

OFFSETS, AZIMUTHS = 160, 18
_STEEPEST = 72.0  # degrees at the reflector; nearer to grazing, ray amplitudes mean nothing
_RAYS = 300


class Paths(NamedTuple):
    """NaN where no ray arrives. In a table each is by depth, azimuth and offset."""

    time_ms: Floats
    spreading: Floats  # the length of straight path that would weaken the wave as much
    transmission: Floats
    emergence: Floats  # degrees from the vertical
    incidence: Floats  # the phase angle at the reflector

    def at(self, depth: int, offsets: Floats, azimuths: Floats, longest: float) -> "Paths":
        """For some traces."""
        count, along = self.time_ms.shape[1], offsets / longest * (OFFSETS - 1)
        turn, sector = np.modf(azimuths % 180 / 180 * count)
        step = np.minimum(along, OFFSETS - 2).astype(int)
        table, share = np.array(self)[:, depth], along - step
        this, following = (
            (1 - share) * table[:, each % count, step] + share * table[:, each % count, step + 1]
            for each in (sector.astype(int), sector.astype(int) + 1)
        )
        return Paths(*((1 - turn) * this + turn * following))


def tabulate(
    layers: Layers,
    depths: Sequence[tuple[int, float]],
    longest: float,
    transmits: bool,
    check: Callable[[], None] = lambda: None,
) -> Paths:
    """Each depth is a layer and the metres below its top, which may pass its base. They ascend."""
    rocks = layers.rocks[: depths[-1][0] + 1]
    azimuths = np.linspace(0, np.pi, AZIMUTHS if any(map(varies_with_azimuth, rocks)) else 1, endpoint=False)
    fastest = np.maximum.accumulate([rock.vp for rock in rocks])
    # Half the rays are spread over what reaches the bottom, and half over all that leaves the top.
    sines = np.sin(np.radians(np.linspace(0, 80, _RAYS // 2)))
    slowness = np.unique(np.concatenate([sines / fastest[0], sines / fastest[-1]]))
    p = (slowness[:, None] * np.stack([np.cos(azimuths), np.sin(azimuths)], axis=-1)[:, None]).reshape(-1, 2)
    above: list[Floats] = [np.zeros(len(p)), np.zeros((len(p), 2)), np.zeros((len(p), 2, 2))]
    passed, found = np.ones(len(p)), []
    for number, rock in enumerate(rocks):
        check()
        own = across_a_metre(rock, p)
        incidence = np.degrees(np.arctan2(np.hypot(*p.T), (own[0] - (p * own[1]).sum(axis=1)) / 2))
        if not number:
            emergence = np.degrees(np.arctan(np.hypot(*own[1].T) / 2))
        for metres in (each for layer, each in depths if layer == number):
            seconds, reach, bending = (a + metres * b for a, b in zip(above, own, strict=True))
            area = bending[:, 0, 0] * bending[:, 1, 1] - bending[:, 0, 1] ** 2
            spreading = np.sqrt(np.abs(area)) * np.cos(np.radians(emergence)) / rocks[0].vp
            values = np.array([1000 * seconds, spreading, passed, emergence, incidence])
            found.append(_by_offset(values, reach, azimuths, longest))
        if number + 1 < len(rocks):
            above = [a + layers.thicknesses[number] * b for a, b in zip(above, own, strict=True)]
            if transmits:
                passed = passed * _transmitted(
                    rock, rocks[number + 1], incidence.reshape(len(azimuths), -1), azimuths
                )
    return Paths(*np.stack(found, axis=1))


def _transmitted(upper: Rock, lower: Rock, incidence: Floats, azimuths: Floats) -> Floats:
    rows = len(azimuths) if varies_with_azimuth(upper) or varies_with_azimuth(lower) else 1
    shares = scatter(
        upper, lower, np.fmin(incidence[:rows], 89), np.degrees(azimuths[:rows, None])
    ).transmitted_p()
    return np.broadcast_to(shares, incidence.shape).ravel()


def _by_offset(values: Floats, reach: Floats, azimuths: Floats, longest: float) -> Floats:
    offsets, vectors = np.linspace(0, longest, OFFSETS), (reach @ [1, 1j]).reshape(len(azimuths), -1)
    swerves = np.angle(vectors * np.exp(-1j * azimuths[:, None]))
    rays = values.reshape(len(values), *vectors.shape)
    out = np.empty((len(values) + 1, len(azimuths), OFFSETS))
    for k, own in enumerate(np.isfinite(rays[0]) & (rays[-1] <= _STEEPEST)):
        out[:, k] = [
            np.interp(offsets, abs(vectors[k, own]), each[own], right=np.nan)
            for each in (*rays[:, k], swerves[k])
        ]
    # In anisotropic rock a ray ends a little to the side of its slowness.
    slopes = (np.roll(out[:-1], -1, axis=1) - np.roll(out[:-1], 1, axis=1)) * len(azimuths) / (2 * np.pi)
    return np.asarray(out[:-1] - np.nan_to_num(slopes * out[-1]))
