"""Flattened gathers over the demo's earth: Rüger amplitudes on elliptical moveout, with noise."""

import math
from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Floats, Ints
from anisoscope.jit import kernel
from anisoscope.methods.modelling.demo_geology import BEDS, Geology, bed_rocks
from anisoscope.physics.reflectivity import ruger
from anisoscope.physics.wavelets import ricker, ricker_spectrum
from anisoscope.survey.gathers import TimeAxis
from anisoscope.survey.grid import BinGrid, LineAxis
from anisoscope.survey.velocity import Velocity

TIME = TimeAxis(760.0, 4.0, 176)
_PEAK_HZ = 32.0
_TILE, _LONGEST_OFFSET = 430.0, 1850.0
_NOISE, _JITTER_MS = 0.007, 0.35


@dataclass(frozen=True)
class ModelledTraces:
    bins: Ints
    north: Floats
    east: Floats
    samples: Floats


def demo_grid(size: int) -> BinGrid:
    sine, cosine = (1600 / size * f(math.radians(78)) for f in (math.sin, math.cos))
    return BinGrid(
        LineAxis(101, 1, size), LineAxis(501, 1, size), (431_000, 6_214_000), (-cosine, sine), (sine, cosine)
    )


def demo_velocity() -> Velocity:
    """The one isotropic function that flattened the gathers: right for unfractured rock off the crest."""
    times = np.arange(0.0, 1601, 20)
    bases = np.array([0, *(bed.base_ms - 15 * bed.relief for bed in BEDS)])
    integral = np.concatenate([[0], np.cumsum(np.diff(bases) * [bed.rock.vp**2 for bed in BEDS])])
    after_zero = np.maximum(times, 1)
    return Velocity("velocity", times, np.round(np.sqrt(np.interp(after_zero, bases, integral) / after_zero)))


def model_inline(grid: BinGrid, geology: Geology, row: int) -> ModelledTraces:
    rng = np.random.default_rng(row)
    bins, north, east = _offset_vectors(grid, geology, row, rng)
    offset, azimuth = np.hypot(north, east), np.degrees(np.arctan2(east, north))
    intensity, strike = geology.intensity.flat[bins], geology.strike.flat[bins]
    rocks = bed_rocks(intensity)

    from_axis = azimuth - strike - 90
    across, along = offset * np.cos(np.radians(from_axis)), offset * np.sin(np.radians(from_axis))
    arrivals, amplitudes = np.empty((2, len(bins), len(BEDS) - 1))
    top, fast, slow = np.zeros((3, len(bins)))
    jitter = rng.normal(0, _JITTER_MS, len(bins))
    for k, rock in enumerate(rocks[:-1]):
        t0 = geology.base_times(k).flat[bins]
        fast, slow = fast + (t0 - top) * rock.vp**2, slow + (t0 - top) * rock.vp**2 * (1 + 2 * rock.delta)
        arrival = np.sqrt(t0**2 + 1e6 * t0 * (along**2 / fast + across**2 / slow))
        slowness = 1000 * t0 * np.hypot(along / fast, across / slow) / arrival
        incidence = np.degrees(np.arcsin(np.minimum(slowness * rock.vp, 0.8)))
        arrivals[:, k], amplitudes[:, k] = arrival + jitter, ruger(rock, rocks[k + 1], incidence, from_axis)
        top = t0.astype(float)

    samples = _noise(rng, len(bins))
    _add_flattened_events(
        samples, offset, (TIME.times, demo_velocity().rms(TIME.times)), arrivals, amplitudes
    )
    samples[rng.random(len(bins)) < 0.005] = 0
    return ModelledTraces(bins, north, east, samples)


def _offset_vectors(
    grid: BinGrid, geology: Geology, row: int, rng: np.random.Generator
) -> tuple[Ints, Floats, Floats]:
    """Jittered offset-vector tiles, with fold that tapers at the survey's edge."""
    tiles = (np.add.outer(np.arange(-5, 5), 1j * np.arange(-5, 5)).ravel() + 0.5 + 0.5j) * _TILE
    tiles = tiles[np.abs(tiles) < _LONGEST_OFFSET]
    columns = np.repeat(np.flatnonzero(geology.live[row]), len(tiles))
    scatter = rng.uniform(-0.4, 0.4, (2, len(columns))) * _TILE
    vectors = np.resize(tiles, len(columns)) + scatter[0] + 1j * scatter[1]
    vectors *= np.exp(1j * math.radians(grid.inline_azimuth))
    from_edge = np.minimum(
        np.minimum(columns, grid.shape[1] - 1 - columns), min(row, grid.shape[0] - 1 - row)
    )
    kept = rng.random(len(columns)) < np.minimum(0.6 + 0.12 * from_edge, 0.96)
    return row * grid.shape[1] + columns[kept], vectors.real[kept], vectors.imag[kept]


def _noise(rng: np.random.Generator, count: int) -> Floats:
    band = ricker_spectrum(np.fft.rfftfreq(TIME.samples, TIME.interval_ms / 1000), 1.2 * _PEAK_HZ)
    white = rng.standard_normal((count, TIME.samples), dtype=np.float32)
    noise = np.fft.irfft(np.fft.rfft(white) * band.astype(np.float32), TIME.samples)
    wild = np.where(rng.random((count, 1)) < 0.008, 10, 1)
    return np.asarray(noise * (wild * _NOISE / noise.std()), dtype=np.float32)


@kernel
def _add_flattened_events(
    samples: Floats, offset: Floats, nmo: tuple[Floats, Floats], arrivals: Floats, amplitudes: Floats
) -> None:
    times, speeds = nmo
    for i in range(len(samples)):
        for k in range(len(times)):
            recorded = math.sqrt(times[k] ** 2 + (1000 * offset[i] / speeds[k]) ** 2)
            for event in range(arrivals.shape[1]):
                samples[i, k] += amplitudes[i, event] * ricker(recorded - arrivals[i, event], _PEAK_HZ)
