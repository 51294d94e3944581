"""What the 3D view draws, as plain arrays. Places are those of a `Box`."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtGui import QColor

from anisoscope.arrays import Bytes, Floats, Ints


@dataclass(frozen=True, eq=False)
class Sheet:
    """Triangles with a picture on them. `spots` are the vertices' shares across and down the picture.

    `slopes`, in ms for each unit east and north, light it; a level sheet keeps its own colours.
    A transparent pixel is drawn in the theme's faint grey.
    """

    places: Floats
    spots: Floats
    slopes: Floats
    triangles: Ints
    picture: Bytes
    smooth: bool = False


@dataclass(frozen=True, eq=False)
class Strokes:
    """Round-ended lines, of widths in pixels and with a rim. One of no length is a dot."""

    ends: Floats  # (n, 2, 3)
    colours: Bytes
    widths: Floats
    rim: str
    are_dots: bool

    @classmethod
    def between(
        cls, starts: Floats, stops: Floats, colour: str | Bytes, width: float | Floats, rim: str
    ) -> "Strokes":
        """Those with a NaN are left out. For dots, give the same array twice."""
        ends = np.stack([starts, stops], axis=-2).reshape(-1, 2, 3)
        rgba = np.array(QColor(colour).toTuple(), np.uint8) if isinstance(colour, str) else colour
        known = np.isfinite(ends).all(axis=(1, 2))
        colours, widths = np.broadcast_to(rgba, (len(ends), 4)), np.broadcast_to(width, len(ends))
        return cls(ends[known], colours[known], widths[known], rim, starts is stops)


@dataclass(frozen=True, eq=False)
class Part:
    """Shapes that change together. `labels` are texts with their places."""

    shapes: tuple[Sheet | Strokes, ...] = ()
    labels: tuple[tuple[str, Floats], ...] = ()
    captions: tuple[str, ...] = ()
