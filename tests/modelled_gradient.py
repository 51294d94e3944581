"""Gathers over rock whose velocity changes along the surface. Shares no code with the product.

One reflector has an exact NMO ellipse, whose size follows the local velocity, and Rüger's amplitudes.
"""

import numpy as np

import modelled

MODEL = modelled.Model(inlines=4, crosslines=9, fold=48)
T0, STRIKE, ANISOTROPY_PCT, TIMES = 1000.0, 35.0, 4.0, np.array([0.0, 1000, 1600])
INTERCEPT, B_ISO, B_ANI = 0.1, -0.1, 0.08


def speed(row, column, time_ms):
    """RMS velocity in m/s. It is the same at every time down to the reflector."""
    return (2300 + 70 * column + 20 * row) * (1 + 0.0002 * np.maximum(time_ms - T0, 0))


def write_gathers(path, flattened, unit="metres"):
    model = modelled.replace(MODEL, unit=unit)
    row, column, vector = modelled._geometry(model)
    offset, across = np.abs(vector), np.sin(np.angle(vector) - np.radians(STRIKE)) ** 2
    slowness_squared = (1 + across * ((1 + ANISOTROPY_PCT / 100) ** 2 - 1)) / speed(row, column, T0) ** 2
    arrival = np.sqrt(T0**2 + (1000 * offset) ** 2 * slowness_squared)
    amplitude = INTERCEPT + (B_ISO + B_ANI * across) * (1 - (T0 / arrival) ** 2)
    time = np.arange(modelled.SAMPLES) * float(modelled.INTERVAL_MS)
    if flattened:
        time = np.hypot(time, 1000 * offset[:, None] / speed(row[:, None], column[:, None], time))
    samples = amplitude[:, None] * modelled._ricker(time - arrival[:, None])
    samples += 0.0002 * modelled._noise(np.random.default_rng(1), samples.shape)
    traces = modelled.Traces(row, column, vector, arrival, arrival, amplitude, row < 0, samples)
    headers = modelled.standard_headers(model, traces) | {21: cdp(row, column)}
    return modelled.write_segy(path, samples, headers, unit)


def cdp(row, column):
    return 1001 + 20 * row + column


def corners():
    """Row, column, inline, crossline, X, Y and CDP."""
    for row in (0, MODEL.inlines - 1):
        for column in (0, MODEL.crosslines - 1):
            centre = modelled.bin_centre(MODEL, row, column)
            yield (
                row,
                column,
                *modelled.line_numbers(MODEL, row, column),
                centre.imag,
                centre.real,
                cdp(row, column),
            )


def listing(first, later=None, head="", scale=1.0, time_scale=1.0):
    """The corner functions as text, with a format for a function's first row and one for the others."""
    lines = [head] if head else []
    for row, column, il, xl, x, y, number in corners():
        for time in TIMES:
            form = first if time == 0 or later is None else later
            values = {"t": time * time_scale, "v": round(speed(row, column, time) * scale, 6)}
            lines.append(form.format(il=il, xl=xl, x=f"{x:.2f}", y=f"{y:.2f}", cdp=number, **values))
    return "\n".join(lines) + "\n"


def write_cube(path, samples_at, rows=(0, 3), columns=(0, 4, 8), headers=None):
    row, column = (each.ravel() for each in np.meshgrid(rows, columns, indexing="ij"))
    centre, (inline, crossline) = (
        modelled.bin_centre(MODEL, row, column),
        modelled.line_numbers(MODEL, row, column),
    )
    time = np.arange(modelled.SAMPLES) * float(modelled.INTERVAL_MS)
    standard = {71: -100, 181: 100 * centre.imag, 185: 100 * centre.real, 189: inline, 193: crossline}
    return modelled.write_segy(
        path, samples_at(row[:, None], column[:, None], time), standard | (headers or {})
    )
