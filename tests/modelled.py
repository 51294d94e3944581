"""Small modelled surveys with a known answer. Shares no code with the product, so each checks the other.

The earth is an isotropic overburden on a reservoir whose wavefront is an ellipsoid, slow across the strike.
Times obey Fermat's principle exactly; the top's amplitudes follow Rüger's two terms.
"""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import segyio

FOOT = 0.3048
V_OVERBURDEN, V_FAST = 2400.0, 2700.0  # m/s
TOP_MS, BASE_MS = 800.0, 1200.0  # in the first bin
INTERCEPT, B_ISO, B_ANI, BASE_AMPLITUDE = 0.1, -0.1, 0.08, -0.08
FIRST_INLINE, FIRST_CROSSLINE = 101, 201
ORIGIN = 6_200_000 + 450_000j  # positions are north + i east, so that their angle is an azimuth
BIN, LONGEST_OFFSET = 25.0, 1800.0  # m
INTERVAL_MS, SAMPLES = 4, 401


@dataclass(frozen=True)
class Model:
    inlines: int = 8
    crosslines: int = 8
    fold: int = 60
    strike: float = 35.0  # before `turn`
    anisotropy_pct: float = 8.0
    b_ani: float = B_ANI
    rotation: float = 20.0  # azimuth in which crossline numbers grow, before `turn`
    turn: float = 0.0  # turns the grid, the traces and the rock together, clockwise
    left_handed: bool = False
    line_step: int = 1
    unit: str = "metres"  # or "feet": the same survey, written in that unit
    dip_ms: float = 0.7  # for each crossline
    azimuth_range: float = 360.0  # 0 makes a single azimuth
    noise: float = 0.02  # RMS, as a share of the intercept
    dead: float = 0.0  # share of the traces that are zero
    wild: float = 0.0  # share that are drowned in noise
    jitter_ms: float = 0.0  # RMS of a static that each trace has on its own
    flattened: bool = True
    ragged: bool = False  # a corner and one inner bin have no traces
    uneven_fold: bool = False
    shuffle: bool = False
    seed: int = 1  # of the geometry
    noise_seed: int = 1

    @property
    def true_strike(self):
        return (self.strike + self.turn) % 180

    @property
    def v_slow(self):
        """In m/s."""
        return V_FAST / (1 + self.anisotropy_pct / 100)

    @property
    def per_metre(self):
        return 1 / FOOT if self.unit == "feet" else 1.0


@dataclass(frozen=True)
class Traces:
    """Per trace. Lengths are in metres."""

    row: np.ndarray
    column: np.ndarray
    vector: np.ndarray  # source to receiver, north + i east
    top_ms: np.ndarray  # arrival times, with their moveout
    base_ms: np.ndarray
    top_amplitude: np.ndarray
    spoiled: np.ndarray  # dead or wild
    samples: np.ndarray

    def __getitem__(self, chosen):
        return Traces(**{name: values[chosen] for name, values in vars(self).items()})

    @property
    def azimuth(self):
        return np.degrees(np.angle(self.vector)) % 360


@dataclass(frozen=True)
class ModelledSurvey:
    gathers: Path
    top: Path
    base: Path
    velocity: Path
    model: Model
    traces: Traces  # in the order of the file

    @property
    def strike(self):
        return self.model.true_strike


def axial_difference(a, b):
    """Degrees between two axes, from 0 to 90."""
    return np.abs((np.asarray(a) - b + 90) % 180 - 90)


def write_survey(folder, model=None, **changes):
    """Write gathers.sgy, top.txt, base.txt and velocity.csv, as in `write_survey(tmp_path, strike=80)`."""
    model, folder = replace(model or Model(), **changes), Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    paths = [folder / name for name in ("gathers.sgy", "top.txt", "base.txt", "velocity.csv")]
    survey = ModelledSurvey(*paths, model, model_traces(model))
    write_segy(survey.gathers, survey.traces.samples, standard_headers(model, survey.traces), model.unit)
    row, column = np.indices((model.inlines, model.crosslines)).reshape(2, -1)
    centre = bin_centre(model, row, column) * model.per_metre
    for path, time in ((survey.top, TOP_MS), (survey.base, BASE_MS)):
        columns = [*line_numbers(model, row, column), centre.imag, centre.real, time + model.dip_ms * column]
        np.savetxt(path, np.transpose(columns), "%d %d %.2f %.2f %.2f", header="inline crossline x y time_ms")
    times, speeds = rms_velocity()
    rows = np.transpose([times, speeds * model.per_metre])
    np.savetxt(survey.velocity, rows, "%.3f", ",", header="time_ms,vrms", comments="")
    return survey


def write_segy(path, samples, headers, unit="metres", sample_format=5, endian="big"):
    """`headers` maps a standard byte number to one value, or to one for each trace."""
    spec = segyio.spec()
    spec.format, spec.endian, spec.tracecount = sample_format, endian, len(samples)
    spec.samples = np.arange(samples.shape[1]) * INTERVAL_MS
    headers = {115: samples.shape[1], 117: 1000 * INTERVAL_MS, **headers}
    table = np.rint([np.broadcast_to(values, len(samples)) for values in headers.values()]).astype(int)
    with segyio.create(str(path), spec) as file:
        file.text[0] = segyio.tools.create_text_header({1: "MODELLED DATA FOR TESTS"})
        file.bin[segyio.BinField.MeasurementSystem] = {"metres": 1, "feet": 2, None: 0}[unit]
        file.header = [dict(zip(headers, words, strict=True)) for words in table.T.tolist()]
        file.trace = np.ascontiguousarray(samples, file.dtype)
    return path


def standard_headers(model, traces):
    centre = bin_centre(model, traces.row, traces.column) * model.per_metre
    vector = traces.vector * model.per_metre
    inline, crossline = line_numbers(model, traces.row, traces.column)
    headers = {29: 1, 37: np.abs(vector), 71: -100, 189: inline, 193: crossline}
    for byte, place in ((73, centre - vector / 2), (81, centre + vector / 2), (181, centre)):
        headers |= {byte: 100 * place.imag, byte + 4: 100 * place.real}
    return headers


def line_numbers(model, row, column):
    return FIRST_INLINE + model.line_step * row, FIRST_CROSSLINE + model.line_step * column


def bin_centre(model, row, column):
    """In metres, as north + i east."""
    across = -1j if model.left_handed else 1j
    return ORIGIN + BIN * (column + across * row) * _heading(model.rotation + model.turn)


def rms_velocity():
    """The isotropic function that a processor might have picked: ms, and m/s."""
    times = np.arange(0.0, 1601, 50)
    below = np.maximum(times - TOP_MS, 0) / np.maximum(times, 1)
    return times, np.sqrt((1 - below) * V_OVERBURDEN**2 + below * (0.97 * V_FAST) ** 2)


def model_traces(model):
    row, column, vector = _geometry(model)
    offset, t0 = np.abs(vector), TOP_MS + model.dip_ms * column
    in_rock = vector / _heading(model.true_strike)  # along the strike + i across it
    top_ms = np.hypot(t0, 1000 * offset / V_OVERBURDEN)
    base_ms = _least_time(model, t0, in_rock)
    sine_squared = 1 - (t0 / top_ms) ** 2
    amplitude = INTERCEPT + (B_ISO + model.b_ani * (in_rock.imag / offset) ** 2) * sine_squared

    time = np.arange(SAMPLES, dtype=np.float32) * INTERVAL_MS
    if model.flattened:
        time = np.hypot(time, (1000 * offset[:, None] / np.interp(time, *rms_velocity())).astype(np.float32))
    if model.jitter_ms:
        time = time - np.random.default_rng([model.noise_seed, 2]).normal(0, model.jitter_ms, (len(row), 1))
    samples = amplitude[:, None] * _ricker(time - top_ms[:, None])
    samples += BASE_AMPLITUDE * _ricker(time - base_ms[:, None])

    random = np.random.default_rng([model.noise_seed, 1])
    lot = random.random(len(row))
    dead, wild = lot < model.dead, lot > 1 - model.wild
    samples += INTERCEPT * np.where(wild, 5, model.noise)[:, None] * _noise(random, samples.shape)
    samples[dead] = 0
    traces = Traces(row, column, vector, top_ms, base_ms, amplitude, dead | wild, samples.astype(np.float32))
    return traces[random.permutation(len(row))] if model.shuffle else traces


def _geometry(model):
    random = np.random.default_rng(model.seed)
    row, column, number = np.indices((model.inlines, model.crosslines, model.fold)).reshape(3, -1)
    # A sunflower's spiral covers offset and azimuth evenly at any fold.
    offset = LONGEST_OFFSET * np.sqrt((number + random.uniform(0.1, 0.9, len(row))) / model.fold)
    phase = random.random((model.inlines, model.crosslines))[row, column]
    azimuth = model.rotation + model.turn + model.azimuth_range * ((0.381966 * number + phase) % 1)
    kept = np.ones(len(row), bool)
    if model.ragged:
        kept &= (row + column >= 2) & ((row != model.inlines // 2) | (column != model.crosslines // 2))
    if model.uneven_fold:
        kept &= (
            random.random(len(row)) < random.uniform(0.4, 1, (model.inlines, model.crosslines))[row, column]
        )
    return row[kept], column[kept], (offset * _heading(azimuth))[kept]


def _least_time(model, top_ms, in_rock):
    """To the base: share the offset between the layers until the time is least."""
    whole = 1000 * np.array([in_rock.real, in_rock.imag])
    speeds = np.array([[V_FAST], [model.v_slow]])
    lower = whole / 2
    for _ in range(50):
        upper_ms = np.sqrt(top_ms**2 + np.sum(((whole - lower) / V_OVERBURDEN) ** 2, axis=0))
        lower_ms = np.sqrt((BASE_MS - TOP_MS) ** 2 + np.sum((lower / speeds) ** 2, axis=0))
        lower = whole * lower_ms * speeds**2 / (upper_ms * V_OVERBURDEN**2 + lower_ms * speeds**2)
    return upper_ms + lower_ms


def _heading(azimuth):
    return np.exp(1j * np.radians(azimuth))


def _ricker(time_ms, hertz=30.0):
    x = np.square(np.pi * hertz / 1000 * time_ms, dtype=np.float32)
    return (1 - 2 * x) * np.exp(-np.minimum(x, 50))


def _noise(random, shape, hertz=30.0):
    """Of RMS 1, in the band of the wavelet."""
    f = np.fft.rfftfreq(512, INTERVAL_MS / 1000).astype(np.float32) / hertz
    white = random.standard_normal((shape[0], 2 * len(f)), np.float32).view(np.complex64)
    noise = np.fft.irfft(white * (f**2 * np.exp(-(f**2))))[:, : shape[1]]
    return noise / noise.std()
