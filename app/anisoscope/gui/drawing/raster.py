"""Lines and dots stroked straight into an image. Qt takes ten times as long over thousands of them."""

import math
import threading

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PySide6.QtGui import QImage, QTransform

from anisoscope.arrays import Bytes, Floats
from anisoscope.jit import kernel

_is_compiled = threading.Event()


def compile_strokes() -> None:
    """For a background thread. Until it is done, Qt draws everything."""
    one = np.zeros(1)
    _stroke(np.zeros((1, 1), np.uint32), one, one, np.zeros(4), False, 1.0, np.zeros((1, 4), np.uint8))
    _is_compiled.set()


def can_stroke() -> bool:
    return _is_compiled.is_set()


class Raster:
    """An opaque image. `to_pixels` leads from the frame that is painted on it to its own pixels."""

    def __init__(self, image: QImage, to_pixels: QTransform) -> None:
        self._image, self._to_pixels = image, to_pixels
        self._pixels = np.frombuffer(image.bits(), np.uint32).reshape(image.height(), image.width())

    def stroke(
        self, x: ArrayLike, y: ArrayLike, to_frame: QTransform, joined: bool, width: float, rgba: Bytes
    ) -> None:
        """A line through the points if `joined`, or else dots. `rgba` is one row, or a row for each point."""
        t = to_frame * self._to_pixels
        across, down = (np.array(each, float) for each in np.broadcast_arrays(np.ravel(x), np.ravel(y)))
        placing = np.array([t.m11(), t.dx(), t.m22(), t.dy()])
        thickness = float(width * self._to_pixels.m11()) or 1.0  # as for a Qt pen
        _stroke(self._pixels, across, down, placing, joined, thickness, np.array(rgba, np.uint8, order="C"))


@kernel
def _stroke(
    pixels: NDArray[np.uint32], x: Floats, y: Floats, placing: Floats, joined: bool, width: float, rgba: Bytes
) -> None:
    """Each piece has round ends, and covers a pixel by how far the pixel's centre lies inside it."""
    rows, columns = pixels.shape
    reach, fullest, step = width / 2 + 0.5, min(width, 1.0), int(joined)
    for k in range(len(x) - step):
        x0, y0 = x[k] * placing[0] + placing[1] - 0.5, y[k] * placing[2] + placing[3] - 0.5
        dx, dy = (x[k + step] - x[k]) * placing[0], (y[k + step] - y[k]) * placing[2]
        if not math.isfinite(x0 + y0 + dx + dy):
            continue
        top, bottom = max(min(y0, y0 + dy) - reach, 0.0), min(max(y0, y0 + dy) + reach, rows - 1.0)
        left, right = max(min(x0, x0 + dx) - reach, 0.0), min(max(x0, x0 + dx) + reach, columns - 1.0)
        if top > bottom or left > right:
            continue
        colour = rgba[min(k, len(rgba) - 1)]
        red_blue, green = np.int64(colour[0]) << 16 | np.int64(colour[2]), np.int64(colour[1]) << 8
        opacity, per_square = colour[3] * 256 / 255, 1 / max(dx * dx + dy * dy, 1e-12)
        slope = dx / dy if abs(dy) > 1 else 0.0
        spread = reach * math.sqrt(1 + slope * slope) if abs(dy) > 1 else abs(dx) + reach
        for row in range(math.ceil(top), int(bottom) + 1):
            down = row - y0
            first, last = max(x0 + slope * down - spread, left), min(x0 + slope * down + spread, right)
            if first > last:
                continue
            for column in range(math.ceil(first), int(last) + 1):
                across = column - x0
                along = min(max((across * dx + down * dy) * per_square, 0.0), 1.0)
                cover = reach - math.sqrt((across - along * dx) ** 2 + (down - along * dy) ** 2)
                new, old = int(min(max(cover, 0.0), fullest) * opacity), np.int64(pixels[row, column])
                pixels[row, column] = (
                    0xFF000000
                    | (red_blue * new + (old & 0xFF00FF) * (256 - new)) >> 8 & 0xFF00FF
                    | (green * new + (old & 0xFF00) * (256 - new)) >> 8 & 0xFF00
                )
