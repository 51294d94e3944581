"""The key to a colour scale."""

import numpy as np

from anisoscope.gui.drawing.canvas import Plot
from anisoscope.gui.drawing.marks import Picture
from anisoscope.survey.colours import AZIMUTH_SCALE, ColourScale


class ColourBar(Plot):
    def __init__(self) -> None:
        super().__init__(("right",))
        self.stage.setMouseEnabled(False, False)
        self.layout.setContentsMargins(0, 8, 0, 30)
        self.axis["right"].setStyle(hideOverlappingLabels=False)
        self.layout.setColumnFixedWidth(1, 13)
        self.axis["right"].setWidth(62)
        self.setFixedWidth(77)

    def present(self, scale: ColourScale, title: str) -> None:
        step = (scale.high - scale.low) / 256
        colours = scale.paint(scale.low + step * (np.arange(256.0)[:, None] + 0.5))
        self.stage.draw([Picture(colours, (0.5, scale.low + step / 2), (0, step), (1, 0))])
        self.stage.cover([0, 1], [scale.low, scale.high], 0)
        compass = [[(angle, str(angle)) for angle in range(0, 181, 45)]]
        self.axis["right"].setTicks(compass if scale == AZIMUTH_SCALE else None)
        self.name_axes(right=title)
