"""Split shear waves with a known answer, built ray by ray in time from an analytic wavelet."""

from itertools import pairwise

import numpy as np
import segyio

INTERVAL_MS = 2.0
NAMES = "nn", "ne", "en", "ee"
# bottom (m), fast speed (m/s), anisotropy (%), strike
LAYERS = ((600, 1200, 2.5, 20.0), (1100, 1500, 0.0, 0.0), (1600, 1700, 4.0, 155.0), (2000, 1900, 3.0, 100.0))
DEPTHS = np.arange(200, 2001, 25.0)


def wavelet(ms, hertz=25.0):
    """Neither symmetric nor of zero phase."""
    return np.exp(-((ms * hertz / 700) ** 2)) * np.sin(2 * np.pi * hertz * ms / 1000 + 0.7)


def direction(azimuth):
    return np.array([np.cos(np.radians(azimuth)), np.sin(np.radians(azimuth))])


def split_wave(polarisation, legs, times):
    """North and east, after legs of (strike, fast time, delay). Each leg splits every ray in two."""
    rays = [(direction(polarisation), 0.0)]
    for strike, fast, delay in legs:
        modes = (direction(strike), fast), (direction(strike + 90), fast + delay)
        rays = [(axis * (axis @ motion), time + more) for motion, time in rays for axis, more in modes]
    return sum(motion[:, None] * wavelet(times - time) for motion, time in rays)


def four_components(legs, times):
    return np.concatenate([split_wave(source, legs, times) for source in (0, 90)])


def noise(rng, shape, white=False):
    """Of unit RMS, and in the band of the wavelet unless `white`."""
    made = rng.standard_normal((*shape[:-1], shape[-1] + 200))
    if not white:
        pulse = np.fft.rfft(wavelet(INTERVAL_MS * np.arange(-40, 41)), made.shape[-1])
        made = np.fft.irfft(np.fft.rfft(made) * pulse, made.shape[-1])
    return made[..., : shape[-1]] / made.std()


def vsp_traces(layers=LAYERS, depths=DEPTHS, level=0.02, gains=(1, 1), tool=None, seed=0):
    """(levels, 4, samples). `tool` is where the first receiver points at each level."""
    times, traces = INTERVAL_MS * np.arange(800), []
    for number, depth in enumerate(depths):
        legs = []
        for (top, *_), (bottom, speed, percent, strike) in pairwise([(0,), *layers]):
            fast = 1000 * (np.clip(depth, top, bottom) - top) / speed
            legs.append((strike, fast, fast * percent / 100))
        pairs = four_components(legs, times).reshape(2, 2, -1)
        if tool is not None:
            pairs = np.array([direction(tool[number]), direction(tool[number] + 90)]) @ pairs
        traces.append((pairs * np.outer([1, gains[0]], [1, gains[1]])[..., None]).reshape(4, -1))
    return np.array(traces) + level * noise(np.random.default_rng(seed), np.shape(traces))


def write_segy(path, traces, headers):
    """`headers` gives each trace's value by byte."""
    spec = segyio.spec()
    spec.format, spec.tracecount, spec.samples = 5, len(traces), INTERVAL_MS * np.arange(traces.shape[1])
    with segyio.create(path, spec) as file:
        file.bin.update({segyio.BinField.MeasurementSystem: 1})
        for number, trace in enumerate(traces):
            words = {byte: int(np.broadcast_to(each, len(traces))[number]) for byte, each in headers.items()}
            file.header[number] = {115: traces.shape[1], 117: int(1000 * INTERVAL_MS), **words}
            file.trace[number] = np.ascontiguousarray(trace, np.float32)
    return path


def write_vsp(folder, traces, depths=DEPTHS):
    return [write_segy(folder / f"{n}.sgy", traces[:, k], {41: -depths, 69: 1}) for k, n in enumerate(NAMES)]


def write_stacks(folder, size=6):
    """A reflection at 300 ms. Strike is 15° times the column, and the delay 3 ms times the row."""
    row, column = np.divmod(np.arange(size * size), size)
    times = INTERVAL_MS * np.arange(300)
    traces = np.array(
        [four_components([(15 * c, 300, 3 * r)], times) for r, c in zip(row, column, strict=True)]
    )
    traces += 0.01 * noise(np.random.default_rng(0), traces.shape)
    headers = {189: row + 1, 193: column + 1, 181: 1000 + 25 * column, 185: 5000 + 25 * row, 71: 1}
    return [write_segy(folder / f"stack_{n}.sgy", traces[:, k], headers) for k, n in enumerate(NAMES)]


def write_recording(path, polarisation, strike=70, delay=12, header="time_ms,north,east"):
    times = INTERVAL_MS * np.arange(300)
    traces = split_wave(polarisation, [(strike, 300, delay)], times)
    traces += 0.003 * noise(np.random.default_rng(0), traces.shape)
    np.savetxt(path, np.column_stack([times, *traces]), "%.5f", ",", header=header, comments="")
    return path
