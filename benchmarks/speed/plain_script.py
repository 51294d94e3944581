"""The papers' method as a plain script: peak picks, 3x3 supergathers, two terms, hyperbolic moveout.

python plain_script.py GATHERS TOP BASE VELOCITY OUT, on flattened gathers
"""

import sys
from itertools import pairwise

import numpy as np
import segyio

SEARCH, MAX_ANGLE = 5, 40  # samples, degrees


def pick(traces, times, horizon_ms):
    """The strongest lobe near the horizon on each trace, refined by a parabola."""
    interval, rows = times[1] - times[0], np.arange(len(traces))
    middle = round((horizon_ms - times[0]) / interval)
    sign = np.sign(traces[:, middle].sum())
    at = middle - SEARCH + np.argmax(sign * traces[:, middle - SEARCH : middle + SEARCH + 1], axis=1)
    before, peak, after = (traces[rows, at + k] for k in (-1, 0, 1))
    shift = np.clip(0.5 * (before - after) / (before - 2 * peak + after - sign * 1e-12), -1, 1)
    return times[at] + interval * shift, peak - 0.25 * (before - after) * shift


def squared_velocities(offset, azimuth, time):
    """The inverse of the NMO ellipse's matrix, and T0."""
    north, east = offset * np.cos(azimuth), offset * np.sin(azimuth)
    design = np.column_stack([np.ones_like(north), north**2, 2 * north * east, east**2])
    t0_squared, w11, w12, w22 = np.linalg.lstsq(design, (time / 1000) ** 2)[0]
    return np.linalg.inv([[w11, w12], [w12, w22]]), np.sqrt(t0_squared)


def main(gathers, top, base, velocity, out):
    horizons = [
        {(int(i), int(j)): t for i, j, t in np.loadtxt(each, delimiter=",", skiprows=1)}
        for each in (top, base)
    ]
    function = np.loadtxt(velocity, delimiter=",", skiprows=1).T
    with segyio.open(gathers, ignore_geometry=True) as file:
        file.mmap()
        inline, crossline, scalar, sx, sy, rx, ry = (
            file.attributes(b)[:] for b in (189, 193, 71, 73, 77, 81, 85)
        )
        offset, azimuth = np.hypot(rx - sx, ry - sy) / -scalar, np.arctan2(rx - sx, ry - sy)
        edges = [0, *(1 + np.flatnonzero(np.diff(inline) | np.diff(crossline))), len(inline)]
        picks = {}
        for first, last in pairwise(edges):
            key, traces, x = (inline[first], crossline[first]), file.trace.raw[first:last], offset[first:last]
            (upper, amplitude), (lower, _) = (pick(traces, file.samples, each[key]) for each in horizons)
            recorded = (np.hypot(t, 1000 * x / np.interp(t, *function)) for t in (upper, lower))
            picks[key] = np.array([x, azimuth[first:last], amplitude, *recorded])
    rows = []
    for i, j in picks:
        near = [(i + a, j + b) for a in (-1, 0, 1) for b in (-1, 0, 1)]
        x, a, amplitude, upper, lower = np.hstack([picks[key] for key in near if key in picks])
        s = x**2 / (x**2 + (np.interp(horizons[0][i, j], *function) * horizons[0][i, j] / 1000) ** 2)
        design = np.column_stack([np.ones_like(s), s, s * np.cos(2 * a), s * np.sin(2 * a)])
        used = s < np.sin(np.radians(MAX_ANGLE)) ** 2
        *_, cosine, sine = np.linalg.lstsq(design[used], amplitude[used])[0]
        (above, t_top), (below, t_base) = (squared_velocities(x, a, t) for t in (upper, lower))
        (slow, fast), axes = np.linalg.eigh((t_base * below - t_top * above) / (t_base - t_top))
        strikes = (
            np.degrees([np.arctan2(axes[1, 1], axes[0, 1]), np.arctan2(sine, cosine) / 2 + np.pi / 2]) % 180
        )
        rows.append([i, j, *strikes, 100 * (np.sqrt(fast / slow) - 1), 2 * np.hypot(cosine, sine)])
    np.savetxt(
        out, rows, "%.6g", ",", header="inline,crossline,strike,strike_avaz,anisotropy_pct,b_ani", comments=""
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
