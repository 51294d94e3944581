"""What recording and processing add to a modelled survey: noise, sector gains and a footprint."""

from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Complexes, Floats, Ints
from anisoscope.jit import kernel
from anisoscope.methods.modelling.field.pulses import INTERVAL_MS, amplitude_spectrum
from anisoscope.methods.modelling.field.settings import Draw, FieldSettings
from anisoscope.methods.modelling.field.shooting import Spread, tile_numbers, tiles_across

_NOISE_SAMPLES = 2**20
_NODE_SPACING, _NODES = 1.5, np.arange(-1, 3)  # in radii of the smearing; and those round a bin
_WILD = 10.0
_FOOTPRINT_PERIOD_MS = 900.0


@dataclass(frozen=True, eq=False)
class Noise:
    """In the wavelet's band. A trace's noise is a sum of stretches of one long series, which is quick.

    One stretch is its own. The others belong to nodes nearby, which all traces of its tile share.
    """

    settings: FieldSettings
    series: Floats
    node_starts: Ints  # (tile, row, column)

    @classmethod
    def of(cls, settings: FieldSettings, size: float, samples: int) -> "Noise":
        rng = settings.rng(Draw.NOISE)
        band = amplitude_spectrum(settings, np.fft.rfftfreq(_NOISE_SAMPLES, INTERVAL_MS / 1000))
        series = np.fft.irfft(band * np.exp(2j * np.pi * rng.random(len(band))))
        series = np.resize(size / series.std() * series, _NOISE_SAMPLES + samples).astype(np.float32)
        nodes = int(settings.size / (_NODE_SPACING * settings.shared_bins)) + len(_NODES)
        starts = rng.integers(_NOISE_SAMPLES, size=(tiles_across(settings) ** 2, nodes, nodes))
        return cls(settings, series, starts)

    def add_to(self, traces: Floats, spread: Spread, rng: np.random.Generator) -> None:
        settings, count = self.settings, len(traces)
        starts, chance = rng.integers(_NOISE_SAMPLES, size=(count, 1)), rng.random((count, 1))
        weights = np.where(chance < settings.wild, _WILD, np.sqrt(1 - settings.shared_noise))
        if settings.shared_noise:
            shared_starts, shares = self._shared(spread)
            starts = np.hstack([starts, shared_starts])
            weights = np.hstack([weights, np.sqrt(settings.shared_noise) * shares])
        _add_stretches(traces, self.series, starts, weights.astype(np.float32))

    def _shared(self, spread: Spread) -> tuple[Ints, Floats]:
        settings, count = self.settings, len(spread.bins)
        cells = np.array(np.divmod(spread.bins, settings.size))[..., None]
        cells = cells / (_NODE_SPACING * settings.shared_bins) + 1
        nodes = cells.astype(int) + _NODES
        shares = np.exp(-0.5 * (_NODE_SPACING * (nodes - cells)) ** 2)
        shares /= np.linalg.norm(shares, axis=-1, keepdims=True)
        tiles = tile_numbers(settings, spread.vectors)[:, None, None]
        starts = self.node_starts[tiles, nodes[0, :, :, None], nodes[1, :, None]]
        shape = count, len(_NODES) ** 2
        return starts.reshape(shape), (shares[0, :, :, None] * shares[1, :, None]).reshape(shape)


@kernel
def _add_stretches(traces: Floats, series: Floats, starts: Ints, weights: Floats) -> None:
    for n in range(len(traces)):
        for part in range(starts.shape[1]):
            out, stretch, weight = traces[n], series[starts[n, part] :], weights[n, part]
            for k in range(len(out)):
                out[k] += weight * stretch[k]


def sector_gains(settings: FieldSettings, vectors: Complexes) -> Floats:
    """As if each sector of azimuth had been scaled on its own."""
    gains = np.exp(settings.sector_gains * settings.rng(Draw.SECTORS).normal(size=settings.sectors))
    return np.asarray(gains[np.floor(np.angle(vectors) / np.pi * settings.sectors).astype(int) % len(gains)])


def footprint(settings: FieldSettings, spread: Spread, times_ms: Floats) -> tuple[Floats, Floats]:
    """A shift in ms and a gain, with a row for each time. Each tile's drift across the map and with time."""
    rng, count = settings.rng(Draw.FOOTPRINT), tiles_across(settings) ** 2
    draws = rng.random((3, 2, 1, count))[..., tile_numbers(settings, spread.vectors)]
    across_map = (spread.midpoints * np.exp(2j * np.pi * draws[0])).real / settings.footprint_length
    with_time = (2 * draws[1] - 1) * times_ms[:, None] / _FOOTPRINT_PERIOD_MS
    shift, gain = np.sqrt(2) * np.cos(2 * np.pi * (across_map + with_time + draws[2]))
    return settings.footprint_ms * shift, np.exp(settings.footprint_gain * gain)
