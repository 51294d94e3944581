"""The box round the 3D view, its scales and its north arrow, as marks in pixels."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter, QPen

from anisoscope.arrays import Floats
from anisoscope.gui.drawing.marks import Frame, Line, Mark, Text, draw_text, polygon, resolve
from anisoscope.gui.scene.camera import Box, Camera, Projection
from anisoscope.gui.theme import Ink
from anisoscope.signal.rounding import round_steps

_SHORTEST_SCALE = 36  # pixels


@dataclass(frozen=True)
class Compass:
    """An arrow that lies level and points north."""

    camera: Camera

    def paint(self, painter: QPainter, frame: Frame) -> None:
        # Seen from the side it would have no shape at all.
        east, north = Camera(self.camera.heading, max(self.camera.tilt, 25)).axes[:2, :2].T
        centre = np.array([frame.box.right() - 42, 42])
        painter.setPen(QPen(resolve(Ink.TEXT), 1))
        for side, ink in ((-9, Ink.TEXT), (9, Ink.PAPER)):
            painter.setBrush(resolve(ink))
            painter.drawPolygon(
                polygon(centre + np.array([22 * north, side * east - 16 * north, -8 * north]))
            )
        draw_text(painter, QPointF(*centre + north * (22 + 11 / np.hypot(*north))), "N", backed=True)


def box_marks(box: Box, projection: Projection) -> tuple[list[Mark], list[Mark]]:
    """The edges, which go behind everything, and the scales, which go in front."""
    top, floor = projection.pixels(box.corners())
    nearest = int(floor[:, 2].argmin())
    edges = [(floor[k], floor[k - 1]) for k in range(4)]
    edges += [(top[k], floor[k]) for k in range(4) if k != nearest]
    edges += [(top[k], top[k - 1]) for k in range(4) if nearest not in (k, (k - 1) % 4)]
    x, y, _ = np.transpose(edges, (2, 0, 1))
    left = int((floor[:, 0] - 0.01 * floor[:, 2]).argmin())  # of two in line, the further
    scales = _scale(top[left], floor[left], box.top_ms, box.bottom_ms, np.array([-1.0, 0]), "")
    if scales:
        scales.append(Text(top[left, 0], top[left, 1] - 10, "Time (ms)", Ink.TEXT, (0.7, 1), backed=True))
    grid, middle = box.grid, floor.mean(axis=0)
    lengths = np.multiply(grid.shape, grid.spacing)
    # The outline runs along an inline from corner 0 to 1 and from 3 to 2.
    for pairs, length in ((((0, 1), (3, 2)), lengths[1]), (((0, 3), (1, 2)), lengths[0])):
        start, stop = floor[list(max(pairs, key=lambda pair: floor[list(pair), 1].sum()))]
        start, stop = (stop, start) if stop[2] < start[2] else (start, stop)
        outward = np.array([stop[1] - start[1], start[0] - stop[0]])
        outward *= np.sign(outward @ ((start + stop) / 2 - middle + (0, 1e-3, 0))[:2]) / (
            np.hypot(*outward) or 1
        )
        title = f"Distance ({grid.unit.symbol})"
        scales += _scale(start, stop, 0, length, outward, title) if grid.located else []
    return [Line.pieces(x, y, Ink.FAINT, 1.2)], scales


def _scale(start: Floats, stop: Floats, low: float, high: float, outward: Floats, title: str) -> list[Mark]:
    """A distance scale, which has a `title`, leaves out the ends that it shares with the others."""
    start, span = start[:2], (stop - start)[:2]
    if (pixels := float(np.hypot(*span))) < _SHORTEST_SCALE:
        return []
    room = 90 + 70 * abs(span[0]) / pixels if title else 55
    values = np.array(round_steps(low, high, int(np.clip(pixels / room, 2 if title else 1, 30))))
    shares = (values - low) / (high - low)
    kept = (shares * pixels > 12) & ((1 - shares) * pixels > 22) if title else shares >= 0
    feet = start + shares[kept, None] * span
    ticks = np.stack([feet, feet + 5 * outward], axis=-1)
    across, down = (0.5 - 0.5 * outward / (np.abs(outward).max() or 1)).tolist()
    marks: list[Mark] = [
        Line([start[0], stop[0]], [start[1], stop[1]], Ink.MUTED),
        Line.pieces(ticks[:, 0], ticks[:, 1], Ink.MUTED),
    ]
    for value, (x, y) in zip(values[kept], feet + 6 * outward, strict=True):
        marks.append(Text(x, y, f"{value:.10g}", Ink.MUTED, (across, down), backed=True))
    if title and pixels > 3 * _SHORTEST_SCALE:
        x, y = start + span / 2 + outward * (24 + 20 * abs(outward[0]))
        marks.append(Text(x, y, title, Ink.TEXT, (across, down), backed=True))
    return marks
