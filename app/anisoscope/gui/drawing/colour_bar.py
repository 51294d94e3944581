"""The key to a colour scale: a bar, or for strike and intensity together, a wheel."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter, QTransform

from anisoscope.gui.drawing.canvas import Plot
from anisoscope.gui.drawing.marks import Frame, Picture, draw_text
from anisoscope.gui.theme import Ink
from anisoscope.gui.wording import number
from anisoscope.survey.colours import ColourScale, faded
from anisoscope.survey.maps import Scale

_WIDTH, _BAR = 77, 13
_HEADINGS = {Scale.AXIAL: "Strike\nN", Scale.DIRECTION: "Azimuth\nN", Scale.TURN: "Angle\n0°"}


@dataclass(frozen=True)
class ColourWheel:
    scale: ColourScale
    caption: str
    kind: Scale

    def paint(self, painter: QPainter, frame: Frame) -> None:
        radius, middle = _WIDTH / 2 - 4, _WIDTH / 2
        south, east = np.meshgrid(*[np.linspace(-1, 1, 129)] * 2, indexing="ij")
        reach = np.hypot(south, east)
        angles = self.kind.wrapped(np.degrees(np.arctan2(east, -south)))
        colours = faded(self.scale.paint(np.where(reach <= 1, angles, np.nan)), reach)
        wheel = Picture(colours, (middle - radius, 32), (0, radius / 64), (radius / 64, 0), smooth=True)
        wheel.paint(painter, Frame(QTransform(), frame.box))
        draw_text(painter, QPointF(middle, 0), _HEADINGS[self.kind], anchor=(0.5, 0))
        draw_text(
            painter, QPointF(middle, 38 + 2 * radius), self.caption, Ink.MUTED, (0.5, 0), widest=_WIDTH - 4
        )


class ColourBar(Plot):
    def __init__(self) -> None:
        super().__init__(("right",))
        self.stage.setMouseEnabled(False, False)
        self.layout.setContentsMargins(0, 8, 0, 30)
        self.axis["right"].setStyle(hideOverlappingLabels=False)
        self.setFixedWidth(_WIDTH)
        self._make_room(_BAR)

    def present(self, scale: ColourScale, title: str, levels: Sequence[str] = ()) -> None:
        """`levels` name the values 0, 1, 2..."""
        step = (scale.high - scale.low) / 256
        colours = scale.paint(scale.low + step * (np.arange(256.0)[:, None] + 0.5))
        self._make_room(_BAR)
        self.stage.draw([Picture(colours, (0.5, scale.low + step / 2), (0, step), (1, 0))])
        self.stage.cover([0, 1], [scale.low, scale.high], 0)
        compass = [[(angle, number(angle)) for angle in np.linspace(scale.low, scale.high, 5)]]
        is_angle = any((scale.low, scale.high) == kind.span for kind in _HEADINGS)
        self.axis["right"].setTicks([list(enumerate(levels))] if levels else compass if is_angle else None)
        self.name_axes(right=title)

    def present_wheel(self, scale: ColourScale, caption: str, kind: Scale) -> None:
        self._make_room(_WIDTH)
        self.stage.draw([ColourWheel(scale, caption, kind)])

    def _make_room(self, width: int) -> None:
        self.showAxis("right", width == _BAR)
        self.axis["right"].setWidth(max(_WIDTH - width - 2, 0))
        self.layout.setColumnFixedWidth(1, width)
