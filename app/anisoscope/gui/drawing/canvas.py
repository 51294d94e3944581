"""Plots that draw a list of marks, and tell what the mouse does in data coordinates."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Protocol

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QEvent, QPoint, Qt

from anisoscope.gui.drawing.marks import Frame, Mark, notice
from anisoscope.gui.drawing.sheet import Sheet
from anisoscope.gui.theme import Ink, small_font

Point = tuple[float, float]
_SIDES = ("left", "bottom", "right", "top")


class Gesture(Protocol):
    """A drag with the left button."""

    def move(self, point: Point) -> None: ...

    def finish(self, point: Point) -> None: ...


class Stage(pg.ViewBox):
    """The wheel zooms and the middle button pans. So does the left, unless `on_drag` claims it."""

    def __init__(self) -> None:
        super().__init__(enableMenu=False, defaultPadding=0)
        self.disableAutoRange()
        self.on_click: Callable[[Point], None] = lambda point: None
        self.on_hover: Callable[[Point | None], None] = lambda point: None
        self.on_drag: Callable[[Point], Gesture | None] = lambda point: None
        self.on_menu: Callable[[Point, QPoint], None] = lambda point, on_screen: None
        self.is_hovered = False
        self._gesture: Gesture | None = None
        self._layers: dict[str, Sheet] = {}

    @property
    def frame(self) -> Frame:
        return Frame(self.childTransform(), self.rect())

    def draw(self, marks: Iterable[Mark], layer: str = "data") -> None:
        """Replace the marks of one layer. Layers lie on each other in the order of their first use."""
        if layer not in self._layers:
            self._layers[layer] = Sheet(self, is_lowest=not self._layers)
            self._layers[layer].setZValue(len(self._layers))
        sheet, marks = self._layers[layer], tuple(marks)
        if marks or sheet.marks:
            sheet.marks = marks
            sheet.update()

    def marks(self, layer: str = "data") -> Sequence[Mark]:
        return self._layers[layer].marks if layer in self._layers else ()

    def cover(self, x: ArrayLike, y: ArrayLike, margin: float = 0.04) -> None:
        """Show all the finite ones of these values."""
        ranges = []
        for values in (np.asarray(x, float), np.asarray(y, float)):
            finite = values[np.isfinite(values)]
            low, high = (finite.min(), finite.max()) if finite.size else (0.0, 1.0)
            spare = margin * (high - low) if high > low else 0.05 * abs(low) or 0.5
            ranges.append((low - spare, high + spare))
        self.setRange(xRange=ranges[0], yRange=ranges[1], padding=0)

    def _point(self, position: Any) -> Point:
        point = self.mapToView(position)
        return point.x(), point.y()

    def mouseClickEvent(self, event: Any) -> None:
        event.accept()
        if event.button() == Qt.MouseButton.LeftButton:
            self.on_click(self._point(event.pos()))
        elif event.button() == Qt.MouseButton.RightButton:
            self.on_menu(self._point(event.pos()), event.screenPos().toPoint())

    def hoverEvent(self, event: Any) -> None:
        self.is_hovered = not event.isExit()
        self.on_hover(None if event.isExit() else self._point(event.pos()))

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        if event.isStart():
            claimable = axis is None and event.button() == Qt.MouseButton.LeftButton
            self._gesture = self.on_drag(self._point(event.buttonDownPos())) if claimable else None
        if self._gesture is None:
            super().mouseDragEvent(event, axis)
            return
        event.accept()
        (self._gesture.finish if event.isFinish() else self._gesture.move)(self._point(event.pos()))


class Axis(pg.AxisItem):
    """Plain numbers, never powers of ten. `describe` may put other text in their place."""

    def __init__(self, side: str) -> None:
        super().__init__(side, maxTickLength=4)
        self.describe: Callable[[float], str] | None = None
        self.whole = False
        self._drawn_plain = True, False
        self.enableAutoSIPrefix(False)
        self.setStyle(tickFont=small_font(), maxTickLevel=0, tickAlpha=255, hideOverlappingLabels=True)
        self.label.setFont(small_font())

    def tickSpacing(self, low: float, high: float, pixels: float) -> list[tuple[float, float]]:
        digits = len(f"{max(abs(low), abs(high)):.0f}")
        room = 30 if self.orientation in ("left", "right") else max(44, 22 + 8 * digits)
        least = abs(high - low) * room / max(pixels, 1) or 1.0
        power = 10.0 ** np.floor(np.log10(least))
        steps = [factor * power for factor in (0.5, 1, 2, 5, 10)]
        k = next(k for k, step in enumerate(steps) if step >= least)
        # One number alone gives no scale.
        alone = max(low, high) // steps[k] - min(low, high) // steps[k] < 2
        step = steps[k - (alone and self.orientation in ("left", "right"))]
        return [(max(step, 1.0) if self.whole else step, 0.0)]

    def tickValues(self, low: float, high: float, pixels: float) -> list[tuple[float, list[float]]]:
        step, (low, high) = float(self.tickSpacing(low, high, pixels)[0][0]), sorted((low, high))
        return [(step, [step * k for k in range(math.ceil(low / step), math.floor(high / step) + 1)])]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [
            self.describe(v) if self.describe else f"{round(v, 12) + 0:.10g}".replace("-", "−")
            for v in values
        ]

    def name(self, text: str) -> None:
        escaped = text.replace("&", "&amp;").replace("<", "&lt;")
        if escaped != self.labelText:
            self.setLabel(escaped)
        if self.describe or self._drawn_plain != (True, self.whole):
            self.picture = None
            self.update()
        self._drawn_plain = self.describe is None, self.whole


class Plot(pg.PlotItem):
    def __init__(self, sides: Sequence[str] = ("left", "bottom")) -> None:
        self.stage = Stage()
        self.axis = {side: Axis(side) for side in _SIDES}
        super().__init__(viewBox=self.stage, axisItems=self.axis, enableMenu=False)
        self.hideButtons()
        for side in _SIDES:
            self.showAxis(side, side in sides)

    def stand_by(self, why: str) -> None:
        """Show only a notice, until the axes are named again. Hiding them would upset the layout."""
        self.stage.draw([notice(why)] if why else [])
        for axis in self.axis.values():
            axis.setOpacity(0)

    def name_axes(self, **names: str) -> None:
        for axis in self.axis.values():
            axis.setOpacity(1)
        for side, text in names.items():
            self.axis[side].name(text)


class Canvas(pg.GraphicsLayoutWidget):
    """Plots side by side, in the colours of the theme."""

    def __init__(self, *plots: Plot, shares: Sequence[int] = ()) -> None:
        super().__init__()
        self.plots = plots
        self.ci.setContentsMargins(2, 6, 6, 2)
        self.setMinimumSize(160, 120)
        for plot in plots:
            self.ci.addItem(plot)
        for column, share in enumerate(shares):
            self.ci.layout.setColumnStretchFactor(column, share)
        self._take_theme()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.StyleChange and "plots" in vars(self):
            self._take_theme()
        super().changeEvent(event)

    def _take_theme(self) -> None:
        self.setBackground(Ink.PAPER.colour)
        for plot in self.plots:
            for axis in plot.axis.values():
                axis.setPen((Ink.MUTED if axis.style["showValues"] else Ink.PAPER).colour)
                axis.setTextPen(Ink.TEXT.colour)
