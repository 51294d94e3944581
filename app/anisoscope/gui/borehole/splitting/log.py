"""Depth tracks of the splitting, on which the layers are edited."""

import numpy as np

from anisoscope.gui.binding import follow_when_visible
from anisoscope.gui.borehole.splitting.drawing import FAST, SLOW, legend
from anisoscope.gui.borehole.splitting.editing import BOUNDARY_HINT, BoundaryEditor
from anisoscope.gui.borehole.splitting.work import FourComponentWork, WorkView
from anisoscope.gui.borehole.tracks import Tracks, column_marks, depth_plot
from anisoscope.gui.controls import label, stack
from anisoscope.gui.drawing.canvas import Canvas
from anisoscope.gui.drawing.marks import Line, Mark, Text
from anisoscope.survey.anisotropy_log import AnisotropyLog


class LogView(WorkView):
    def __init__(self, work: FourComponentWork) -> None:
        super().__init__(work)
        self._work = work
        self.tracks, self.delay = Tracks(), depth_plot(("bottom",))
        self.delay.setYLink(self.tracks.strike)
        self.delay.name_axes(bottom="Delay below the top of the layer (ms)")
        plots = self.tracks.strike, self.delay, self.tracks.intensity
        self._editors = [BoundaryEditor(work, plot.stage) for plot in plots]
        canvas, hint = Canvas(*plots, shares=(6, 5, 5)), label(BOUNDARY_HINT, "muted", wrap=True)
        hint.setMargin(4)
        stack(self, canvas, hint, grows=canvas)
        follow_when_visible(
            self, work.bench, lambda: (work.splitting.value, work.shear.value, work.why_empty), self._draw
        )

    def _draw(self) -> None:
        found = self._work.splitting.value
        self.tracks.draw({"Layers": found.layers} if found else {}, empty=self._work.why_empty)
        levels, delays, labels = [], [], []
        if found:
            layers = found.layers.columns
            ends = np.column_stack([layers["top"], layers["bottom"]])
            levels = column_marks(found.levels, "strike", SLOW)
            fitted = Line.pieces(np.outer(layers["delay"], [0, 1]), ends, FAST, 2.2)
            delays = [*column_marks(found.levels, "delay", SLOW), fitted, *legend("Layers", "Levels")]
            labels = _labels(found.layers)
            self.delay.stage.cover(np.r_[0, found.levels.columns["delay"], layers["delay"]], ends)
        self.tracks.strike.stage.draw([*levels, *self.tracks.strike.stage.marks()])
        self.delay.stage.draw(delays)
        self.tracks.intensity.stage.draw(labels, "labels")
        for editor in self._editors:
            editor.draw()


def _labels(log: AnisotropyLog) -> list[Mark]:
    labels: list[Mark] = []
    for row, reason in enumerate(log.reasons):
        values = {name: column[row] for name, column in log.columns.items()}
        text = "{strike:.1f}° ± {strike_std:.1f}°, {anisotropy_pct:.2f} ± {anisotropy_std:.2f}%"
        labels.append(
            Text(0, values["top"], reason or text.format_map(values), anchor=(0, -0.2), backed=True)
        )
    return labels
