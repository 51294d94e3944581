"""Maps that rays cross on their way: shallow patches, a gas cloud, and the reservoir's own fractures."""

from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Complexes, Floats
from anisoscope.jit import kernel
from anisoscope.methods.modelling.field.geology import geology_at, heading
from anisoscope.methods.modelling.field.settings import Draw, FieldSettings

_CELLS = 320
_CLOUD_CENTRE = -0.15 + 0.35j  # along + i across the inlines, in half widths of the survey
_CLOUD_SLICES = -70.0, 0.0, 70.0


@dataclass(frozen=True, eq=False)
class Sheet:
    """Several maps, along the last axis, from -`reach` to `reach` in north and east."""

    values: Floats
    reach: float

    def at(self, places: Complexes) -> Floats:
        """A row for each map."""
        cell = 2 * self.reach / (_CELLS - 1)
        return _bilinear(self.values, (places.real + self.reach) / cell, (places.imag + self.reach) / cell)

    def on_both_legs(self, midpoints: Complexes, apart: Complexes) -> Floats:
        """The mean of the two places that are this far apart."""
        return (self.at(midpoints - apart / 2) + self.at(midpoints + apart / 2)) / 2


@dataclass(frozen=True)
class Screen:
    """Its two maps are the delay and the t* of a vertical ray, one way and in ms."""

    depth: float
    sheet: Sheet


@kernel
def _bilinear(values: Floats, rows: Floats, columns: Floats) -> Floats:
    out, last = np.empty((values.shape[2], len(rows))), len(values) - 1.001
    for n in range(len(rows)):
        row, column = min(max(rows[n], 0.0), last), min(max(columns[n], 0.0), last)
        i, j = int(row), int(column)
        down, right = row - i, column - j
        for k in range(values.shape[2]):
            upper = (1 - right) * values[i, j, k] + right * values[i, j + 1, k]
            lower = (1 - right) * values[i + 1, j, k] + right * values[i + 1, j + 1, k]
            out[k, n] = (1 - down) * upper + down * lower
    return out


def _cells(reach: float) -> Complexes:
    axis = np.linspace(-reach, reach, _CELLS)
    return np.asarray(axis[:, None] + 1j * axis)


def fabric(settings: FieldSettings) -> Sheet:
    """The intensity, and that times the cosine and sine of twice and four times the strike."""
    reach = 1.5 * settings.half_width + settings.max_offset / 5
    geology = geology_at(settings, _cells(reach))
    twice = 2 * np.radians(geology.strike)
    shapes = np.stack([0 * twice + 1, np.cos(twice), np.sin(twice), np.cos(2 * twice), np.sin(2 * twice)], -1)
    return Sheet(shapes * geology.intensity[..., None], reach)


def screens(settings: FieldSettings, reservoir_depth: float) -> list[Screen]:
    reach, found = 1.5 * settings.half_width + settings.max_offset / 2, []
    for number, depth in enumerate(settings.patch_depths if settings.patches_ms else ()):
        size = settings.patches_ms / np.sqrt(len(settings.patch_depths))
        delay = size * _patches(settings.rng(Draw.PATCHES, number), reach, settings.patch_radius)
        found.append(Screen(depth, Sheet(np.stack([delay, 0 * delay], -1), reach)))
    if settings.cloud_ms:
        centre = _CLOUD_CENTRE * settings.half_width * heading(settings.inline_azimuth)
        from_centre = _cells(reach) - centre
        shape = np.exp(
            -0.5 * (from_centre.real**2 + (from_centre.imag / 1.3) ** 2) / settings.cloud_radius**2
        )
        sheet = Sheet(
            shape[..., None] * [settings.cloud_ms, settings.cloud_loss_ms] / len(_CLOUD_SLICES), reach
        )
        found += [Screen(reservoir_depth - settings.cloud_height + each, sheet) for each in _CLOUD_SLICES]
    return found


def _patches(rng: np.random.Generator, reach: float, radius: float) -> Floats:
    """Slow and fast Gaussian blobs of many sizes, and one slow winding channel, with an RMS of 1."""
    axis, count = np.linspace(-reach, reach, _CELLS), max(round(0.5 * (reach / radius) ** 2), 1)
    centres, radii = rng.uniform(-reach, reach, (2, count, 1)), radius * rng.uniform(0.7, 1.6, (2, count, 1))
    north, east = np.exp(-0.5 * ((axis - centres) / radii) ** 2)
    blobs = (north.T * rng.normal(size=count)) @ east
    on_channel = _cells(reach) / heading(rng.uniform(0, 180))
    off_middle = on_channel.imag - 1.2 * radius * np.sin(on_channel.real / (2.5 * radius) + rng.uniform(0, 7))
    delay = blobs / blobs.std() + 1.5 * np.exp(-0.5 * (off_middle / (0.7 * radius) - rng.normal()) ** 2)
    return np.asarray((delay - delay.mean()) / delay.std())
