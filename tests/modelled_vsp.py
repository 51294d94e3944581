"""A modelled three-component VSP in flat layers. It shares no code with the product."""

from dataclasses import dataclass

import numpy as np
import segyio
from scipy.optimize import brentq

TOPS = np.array([0.0, 400.0, 700.0, 1100.0])
SPEEDS = np.array([2000.0, 2500.0, 3000.0, 3400.0])
REFLECTORS = {700.0: 0.10, 1100.0: -0.08}  # depth: P coefficient, the same at every angle
DEPTHS = np.arange(300.0, 901.0, 10.0)
TIMES = 2.0 * np.arange(600)
TOOL = np.random.default_rng(5).uniform(0, 360, len(DEPTHS))  # the azimuth of h1
SOURCES = (0.0, 0.0), (400.0, 60.0), (450.0, 200.0)  # offset, and azimuth from the well


@dataclass(frozen=True)
class Ray:
    time_ms: float
    length: float
    angle: float  # from the vertical, on the last leg
    last_reach: float  # sideways, on the way up


def crossed(top, base):
    return np.diff(np.clip(np.r_[TOPS, 1e9], top, base))


def two_way_ms(depth):
    return 2000 * (crossed(0, depth) / SPEEDS).sum()


def ray(offset, depth, reflector=None, slower=1.0):
    down = crossed(0, reflector or depth)
    up = crossed(depth, reflector or depth)[::-1]
    h, v = np.r_[down, up], np.r_[SPEEDS, SPEEDS[::-1] / slower]
    rising = (np.arange(len(h)) >= len(down))[h > 0]
    h, v = h[h > 0], v[h > 0]
    p = brentq(lambda p: (h * np.tan(np.arcsin(p * v))).sum() - offset, 0, 0.999999 / v.max(), xtol=1e-15)
    angle = np.arcsin(p * v)
    length = h / np.cos(angle)
    return Ray(1000 * (length / v).sum(), length.sum(), angle[-1], (h * np.tan(angle))[rising].sum())


def ricker(centre_ms):
    squared = (np.pi * 0.04 * (TIMES - centre_ms)) ** 2
    return (1 - 2 * squared) * np.exp(-squared)


def motion(offset, depth, echo, converted, shear):
    """Down, and away from the source. The source fires again, `echo` as strongly, 90 ms later."""

    def wave(time_ms):
        return (ricker(time_ms) + echo * ricker(time_ms + 90)) * 300 / time_ms

    direct = ray(offset, depth)
    cosine, sine = np.cos(direct.angle), np.sin(direct.angle)
    total = np.outer([cosine, sine], wave(direct.time_ms))
    total += shear * np.outer([-sine, cosine], wave(2 * direct.time_ms))
    for reflector, coefficient in REFLECTORS.items():
        if reflector > depth:
            p, s = ray(offset, depth, reflector), ray(offset, depth, reflector, 2.0)
            total += coefficient * np.outer([-np.cos(p.angle), np.sin(p.angle)], wave(p.time_ms))
            total += converted * bool(offset) * np.outer([np.sin(s.angle), np.cos(s.angle)], wave(s.time_ms))
    return total


def write_traces(path, samples, headers, interval_ms=2):
    spec = segyio.spec()
    spec.format, spec.samples, spec.tracecount = 5, interval_ms * np.arange(samples.shape[1]), len(samples)
    with segyio.create(path, spec) as file:
        file.bin.update({3255: 1})
        columns = {byte: np.broadcast_to(np.rint(each), len(samples)) for byte, each in headers.items()}
        for k, trace in enumerate(samples):
            file.header[k] = {byte: int(each[k]) for byte, each in columns.items()}
            file.trace[k] = np.ascontiguousarray(trace, np.float32)
    return path


def write_vsp(folder, sources=SOURCES, noise=0.002, echo=-0.4, converted=0.08, shear=0.0):
    """The files by component. Shots are numbered from 1."""
    traces, rows = [], []
    for offset, azimuth in sources:
        for depth, tool in zip(DEPTHS, TOOL, strict=True):
            down, away = motion(offset, depth, echo, converted, shear)
            turn = np.radians(azimuth + 180 - tool)
            traces.append([down, away * np.cos(turn), away * np.sin(turn)])
            rows.append([depth, offset * np.sin(np.radians(azimuth)), offset * np.cos(np.radians(azimuth))])
    traces = np.array(traces) + np.random.default_rng(1).normal(0, noise, np.shape(traces))
    depth, east, north = np.transpose(rows)
    headers = {41: -10 * depth, 69: -10, 71: -100, 73: 100 * (5000 + east), 77: 100 * (7000 + north)}
    headers |= {81: 500000, 85: 700000}
    return {
        name: write_traces(folder / f"well_{name}.sgy", traces[:, k], headers)
        for k, name in enumerate(("z", "h1", "h2"))
    }
