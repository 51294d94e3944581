"""What is done to a trace before it is summed: the derivative, oversampling, and bands against aliasing."""

import numpy as np
from scipy import fft

from anisoscope.arrays import Floats

OVERSAMPLING = 4
BANDS = 8  # each passes 1 / √2 of the one before
_PADDING = 24  # samples, so that the end of a trace does not wrap round to its start


class TraceFilters:
    def __init__(self, samples: int, derivative: bool, antialias: bool) -> None:
        self.samples, self._padded = samples, 2 * fft.next_fast_len((samples + _PADDING) // 2, real=True)
        self.band_length = OVERSAMPLING * self._padded
        cycles = fft.rfftfreq(self._padded)  # a sample
        # The sum interpolates linearly, which on average takes this much away.
        response = np.where(cycles < 0.5, OVERSAMPLING / np.sinc(cycles / OVERSAMPLING) ** 2, 0j)
        if derivative:
            response *= -2j * np.pi * cycles / OVERSAMPLING
        corners = 0.5 / 2 ** (np.arange(BANDS if antialias else 1)[:, None] / 2)
        passed = np.cos(np.pi / 2 * np.clip((cycles / corners - 0.6) / 0.8, 0, 1)) ** 2
        passed[0] = 1
        self._responses = (passed * response).astype(np.complex64)

    @property
    def length(self) -> int:
        return self.band_length * len(self._responses)

    def apply(self, traces: Floats) -> Floats:
        """Each row becomes its bands, end to end."""
        spectra = fft.rfft(traces.astype(np.float32, copy=False), self._padded)[:, None] * self._responses
        return np.asarray(fft.irfft(spectra, self.band_length).reshape(len(traces), -1))

    def adjoint(self, bands: Floats) -> Floats:
        spectra = fft.rfft(bands.reshape(len(bands), -1, self.band_length))[..., : self._padded // 2 + 1]
        summed = (spectra * self._responses.conj()).sum(axis=1)
        return np.asarray(fft.irfft(summed, self._padded)[:, : self.samples] / OVERSAMPLING)
