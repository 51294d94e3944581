"""Drags that leave a trail while they last."""

from collections.abc import Callable

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.gui.drawing.canvas import Point, Stage
from anisoscope.gui.drawing.marks import Area, Line, Mark

CURSOR = "#ff2d55"


class Trail:
    """`done` gets a row of x and y for each point of the drag. A `closed` one is a lasso."""

    def __init__(
        self, stage: Stage, start: Point, done: Callable[[Floats], None], closed: bool = False
    ) -> None:
        self._stage, self._done, self._closed = stage, done, closed
        self._points = [start]

    def move(self, point: Point) -> None:
        self._points.append(point)
        x, y = np.transpose(self._points)
        marks: list[Mark] = [Area(x, y, CURSOR, 0.12)] if self._closed else []
        self._stage.draw([*marks, Line(x, y, CURSOR, 1.4, halo="#ffffff")], "gesture")

    def finish(self, point: Point) -> None:
        self._stage.draw((), "gesture")
        self._done(np.array([*self._points, point]))


def nearest_within(stage: Stage, point: Point, x: Floats, y: Floats, pixels: float = 9.0) -> int | None:
    """The index of the point nearest to the mouse, if it is near enough to have been meant."""
    distance = np.nan_to_num(np.hypot(*(stage.frame.pixels(x, y) - stage.frame.pixels(*point)).T), nan=np.inf)
    return int(distance.argmin()) if len(distance) and distance.min() <= pixels else None
