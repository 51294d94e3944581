"""A modelled land survey whose sources and receivers differ in strength and in spectrum."""

from types import SimpleNamespace

import numpy as np
from scipy.signal import lfilter

from in_memory import ricker
from modelled import INTERVAL_MS, write_segy

SAMPLES, _LINES, _STATIONS = 300, 5, 18


def write_land_survey(path, echo=0.0, noise=0.1):
    """Flat gathers of random beds, which dim with offset and swing with azimuth. 2% of the traces are wild.

    Each station adds an echo of up to `echo`, 12 ms late, which is a minimum-phase filter.
    """
    random, count = np.random.default_rng(0), _LINES * _STATIONS
    line, along = np.divmod(np.arange(count), _STATIONS)
    stations = np.r_[200 * line + 25 + 50j * along, 50 * along + 1j * (200 * line + 25)]  # X + iY
    source, receiver = np.divmod(np.arange(count**2), count) + np.array([[0], [count]])
    vector, middle = stations[receiver] - stations[source], (stations[receiver] + stations[source]) / 2
    wavelets = ricker(INTERVAL_MS * np.subtract.outer(np.arange(SAMPLES), np.arange(SAMPLES)))
    beds = random.laplace(size=SAMPLES) @ wavelets
    beds *= np.hanning(SAMPLES) ** 0.3 / beds.std()
    geology = 1 + 0.1 * np.sin(middle.real / 45) * np.cos(middle.imag / 60)
    clean = (geology * (1 - 0.3 * abs(vector / 1200) ** 2 + 0.1 * (vector**2 * np.exp(1j)).real / 1200**2))[
        :, None
    ] * beds
    hiss = random.normal(size=clean.shape) @ wavelets
    is_wild = random.random(len(clean)) < 0.02 * bool(noise)
    samples = clean + noise * hiss / hiss.std() * np.where(is_wild, 100, 1)[:, None]
    scalars, echoes = np.exp(random.normal(0, 0.3, 2 * count)), random.uniform(-echo, echo, 2 * count)
    for k in range(2 * count):
        own = (source == k) | (receiver == k)
        samples[own] = lfilter(scalars[k] * np.array([1, 0, 0, echoes[k]]), 1, samples[own])
    headers = {29: 1, 37: abs(vector), 71: -100, 189: 1 + middle.real // 25, 193: 1 + middle.imag // 25}
    for byte, place in ((73, stations[source]), (81, stations[receiver]), (181, middle)):
        headers |= {byte: 100 * (place.real + 400_000), byte + 4: 100 * (place.imag + 6_000_000)}
    write_segy(path, samples, headers)
    return SimpleNamespace(
        path=path, stations=stations + 400_000 + 6_000_000j, scalars=scalars, clean=clean, samples=samples
    )
