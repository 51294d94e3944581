"""A modelled field of any size, as SEG-Y. It shares no code with the product.

An isotropic overburden lies on a layer whose strike and anisotropy drift across the map. Moveout is
elliptical, the top's amplitudes follow Rüger's two terms, and the gathers are flattened and noisy.
"""

import math
import os
from dataclasses import dataclass
from pathlib import Path
from tempfile import gettempdir

import numba
import numpy as np

FOLD, BIN, LONGEST_OFFSET = 240, 25.0, 1800.0
START_MS, INTERVAL_MS, SAMPLES = 500, 4, 251
TOP_MS, THICKNESS_MS, V_OVERBURDEN, V_FAST = 900.0, 300.0, 2400.0, 2700.0
INTERCEPT, B_ISO, BASE_AMPLITUDE, NOISE = 0.1, -0.1, -0.08, 0.01
_WORDS = {29: ">i2", 71: ">i2", 109: ">i2", 115: ">i2", 117: ">i2"} | dict.fromkeys(
    (21, 37, 73, 77, 81, 85, 181, 185, 189, 193), ">i4"
)
_TRACE = np.dtype(
    {
        "names": [*map(str, _WORDS), "samples"],
        "formats": [*_WORDS.values(), (">u4", SAMPLES)],
        "offsets": [*(byte - 1 for byte in _WORDS), 240],
    }
)


@dataclass(frozen=True)
class Field:
    """Its files are made once, in ANISOSCOPE_BENCHMARKS or the folder for temporary files."""

    inlines: int
    crosslines: int

    @property
    def bins(self):
        return self.inlines * self.crosslines

    @property
    def traces(self):
        return self.bins * FOLD

    @property
    def folder(self):
        root = os.environ.get("ANISOSCOPE_BENCHMARKS") or Path(gettempdir()) / "anisoscope-benchmarks"
        return Path(root) / f"{self.inlines}x{self.crosslines}"

    @property
    def gathers(self):
        return self.folder / "gathers.sgy"

    @property
    def inputs(self):
        """The keywords of `fractures`."""
        return {name: self.folder / f"{name}.csv" for name in ("top", "base", "velocity")}

    def truth(self):
        """For each bin: the top's time, the strike, and the anisotropy as a fraction."""
        row, column = np.indices((self.inlines, self.crosslines)).reshape(2, -1)
        top_ms = TOP_MS + 30 * np.sin(row / 40) * np.cos(column / 55)
        return (
            top_ms,
            (40 + 0.3 * row + 20 * np.sin(column / 30)) % 180,
            0.06 + 0.02 * np.cos(row / 25 + column / 45),
        )

    def write(self):
        if self.gathers.exists():
            return self
        self.folder.mkdir(parents=True, exist_ok=True)
        row, column = np.indices((self.inlines, self.crosslines)).reshape(2, -1)
        top_ms = self.truth()[0]
        for name, times in (("top", top_ms), ("base", top_ms + THICKNESS_MS)):
            table = np.column_stack([1 + row, 1 + column, times])
            np.savetxt(self.inputs[name], table, "%d,%d,%.2f", header="inline,crossline,time_ms", comments="")
        np.savetxt(
            self.inputs["velocity"],
            np.transpose(rms_velocity()),
            "%.2f",
            ",",
            header="time_ms,vrms",
            comments="",
        )
        partial = self.gathers.with_suffix(".part")
        with partial.open("wb") as file:
            binary = np.zeros(200, ">i2")
            binary[[8, 10, 12, 27, 150, 151]] = 1000 * INTERVAL_MS, SAMPLES, 1, 1, 256, 1
            file.write("C 1 MODELLED GATHERS FOR BENCHMARKS".ljust(3200).encode("cp037") + binary.tobytes())
            truth, noise = np.column_stack(self.truth()), _noise_bank()
            for inline in range(self.inlines):
                self._inline(inline, truth, noise).tofile(file)
        partial.rename(self.gathers)
        return self

    def _inline(self, row, truth, noise):
        random, column = np.random.default_rng(row), np.repeat(np.arange(self.crosslines), FOLD)
        vector = offset_vectors(self.crosslines, random)
        centre = 6_200_000 + 450_000j + BIN * (column + 1j * row) * np.exp(0.35j)
        number = row * self.crosslines + column
        words = {21: 1 + number, 29: 1, 37: abs(vector), 71: -100, 109: START_MS, 115: SAMPLES}
        words |= {117: 1000 * INTERVAL_MS, 189: 1 + row, 193: 1 + column}
        for byte, place in ((73, centre - vector / 2), (81, centre + vector / 2), (181, centre)):
            words |= {byte: 100 * place.imag, byte + 4: 100 * place.real}
        traces = np.zeros(len(vector), _TRACE)
        for byte, values in words.items():
            traces[str(byte)] = np.rint(values)
        slowness = 1000 / np.interp(START_MS + INTERVAL_MS * np.arange(SAMPLES), *rms_velocity())
        starts = random.integers(0, len(noise) - SAMPLES, len(vector))
        traces["samples"] = _samples(
            abs(vector), *reflections(vector, *truth[number].T), slowness, noise, starts
        )
        return traces


SMALL, LARGE = Field(80, 100), Field(250, 320)


def rms_velocity():
    times = np.arange(0.0, 1601, 50)
    below = np.maximum(times - TOP_MS, 0) / np.maximum(times, 1)
    return times, np.sqrt((1 - below) * V_OVERBURDEN**2 + below * (0.97 * V_FAST) ** 2)


def offset_vectors(bins, random):
    """As north + i east: a sunflower's spiral in each bin, in the order of offset."""
    number = np.arange(FOLD)
    offset = LONGEST_OFFSET * np.sqrt((number + random.uniform(0.1, 0.9, (bins, FOLD))) / FOLD)
    return (offset * np.exp(2j * np.pi * (0.381966 * number + random.random((bins, 1))))).ravel()


def reflections(vector, top_ms, strike, anisotropy):
    """For each trace: the times of the top and the base, with their moveout, and the top's amplitude."""
    in_rock, base_ms = vector * np.exp(-1j * np.radians(strike)), top_ms + THICKNESS_MS
    at_top, at_base = np.hypot(top_ms, 1000 * abs(vector) / V_OVERBURDEN), base_ms**2
    for part, speed in ((in_rock.real, V_FAST), (in_rock.imag, V_FAST / (1 + anisotropy))):
        at_base = at_base + (1000 * part) ** 2 * base_ms / (
            top_ms * V_OVERBURDEN**2 + THICKNESS_MS * speed**2
        )
    gradient = B_ISO + anisotropy * (in_rock.imag / abs(vector)) ** 2
    return at_top, np.sqrt(at_base), INTERCEPT + gradient * (1 - (top_ms / at_top) ** 2)


def _noise_bank():
    frequency = np.fft.rfftfreq(2**22, INTERVAL_MS / 1000) / 30
    white = np.fft.rfft(np.random.default_rng(0).standard_normal(2**22))
    noise = np.fft.irfft(white * frequency**2 * np.exp(-(frequency**2)))
    return (NOISE * noise / noise.std()).astype(np.float32)


@numba.njit
def _samples(offset, top, base, amplitude, slowness, noise, starts):
    out = np.empty((len(offset), SAMPLES), np.uint32)
    for i in range(len(offset)):
        for k in range(SAMPLES):
            time, value = (
                math.sqrt((START_MS + INTERVAL_MS * k) ** 2 + (offset[i] * slowness[k]) ** 2),
                noise[starts[i] + k],
            )
            for arrival, height in ((top[i], amplitude[i]), (base[i], BASE_AMPLITUDE)):
                x = (0.03 * math.pi * (time - arrival)) ** 2  # a Ricker wavelet of 30 Hz
                if x < 12:
                    value += height * (1 - 2 * x) * math.exp(-x)
            bits = np.int64(np.float32(value).view(np.uint32))
            power = (bits >> 23 & 0xFF) - 126
            exponent = (power + 3) >> 2
            out[i, k] = (
                bits & 0x80000000
                | (exponent + 64) << 24
                | (bits & 0x7FFFFF | 0x800000) >> (4 * exponent - power)
            )
    return out
