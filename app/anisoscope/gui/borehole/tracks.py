"""Depth tracks of strike and intensity, with error bars, for one log or several."""

from collections.abc import Mapping

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.gui.drawing.canvas import Canvas, Plot
from anisoscope.gui.drawing.marks import Colour, Dots, Line, Mark, Text, notice
from anisoscope.gui.theme import Ink
from anisoscope.survey.anisotropy_log import AnisotropyLog
from anisoscope.survey.maps import error_name

COLOURS: tuple[Colour, ...] = (
    Ink.ACCENT,
    "#e8590c",
    "#2f9e44",
    "#ae3ec9",
    "#0c8599",
    "#e64980",
    "#a68a00",
    "#868e96",
)


def depth_plot(sides: tuple[str, ...] = ("left", "bottom")) -> Plot:
    plot = Plot(sides)
    plot.stage.invertY()
    return plot


def column_marks(log: AnisotropyLog, name: str, colour: Colour, place: float = 0.5) -> list[Mark]:
    """A stroke down each layer, with a bar of two standard deviations either way at `place` of its height.

    A row that is not significant is thin and pale.
    """
    top, bottom, values = log.columns["top"], log.columns["bottom"], log.columns[name]
    reach = 2 * log.columns.get(error_name(name), np.full(len(values), np.nan))
    depth, significant = top + place * (bottom - top), log.columns["significant"] == 1
    # A bar that leaves a track of strikes at one side comes in at the other.
    turns, reach = ((-180, 0, 180), np.minimum(reach, 90)) if name == "strike" else ((0,), reach)
    marks: list[Mark] = []
    for rows, width, opacity in ((~significant, 0.8, 0.4), (significant, 2.2, 1.0)):
        for turn in turns:
            ends = (values + turn)[rows, None] + reach[rows, None] * np.array([-1, 1])
            ends = ends.clip(0, 180) if name == "strike" else ends
            ends[ends[:, 0] == ends[:, 1]] = np.nan
            marks.append(Line.pieces(ends, depth[rows, None], colour, width / 2))
        marks.append(Line.pieces(values[rows, None], np.column_stack([top, bottom])[rows], colour, width))
        marks.append(Dots(values[rows], depth[rows], colour, 5.5, opacity))
    return marks


class Tracks:
    """Two plots that share their depths. `canvas` puts them side by side; a page may place them itself."""

    def __init__(self) -> None:
        self.strike, self.intensity = depth_plot(), depth_plot(("bottom",))
        self.intensity.stage.setYLink(self.strike.stage)
        self.strike.axis["bottom"].setTicks([[(each, str(each)) for each in range(0, 181, 45)]])

    def canvas(self) -> Canvas:
        return Canvas(self.strike, self.intensity, shares=(6, 5))

    def draw(
        self, logs: Mapping[str, AnisotropyLog], intensity: str = "anisotropy_pct", empty: str = ""
    ) -> None:
        """`logs` are by name, in one unit. `empty` is what to say where there are none."""
        for plot, side in (self.strike, "left"), (self.strike, "bottom"), (self.intensity, "bottom"):
            plot.showAxis(side, bool(logs))
        if not logs:
            self.strike.stage.draw([notice(empty)] if empty else [])
            self.intensity.stage.draw([])
            return
        strikes: list[Mark] = []
        sizes: list[Mark] = []
        legend: list[Mark] = []
        extent: list[Floats] = [np.zeros(1)]
        title, unit = "", next(iter(logs.values())).unit
        for number, (name, log) in enumerate(logs.items()):
            colour, place = COLOURS[number % len(COLOURS)], (number + 1) / (len(logs) + 1)
            strikes += column_marks(log, "strike", colour, place)
            if attribute := next((each for each in log.attributes if each.name == intensity), None):
                sizes += column_marks(log, intensity, colour, place)
                extent.append(1.25 * log.columns[intensity])
                title = attribute.label + (f" ({unit.spell(attribute.unit)})" if attribute.unit else "")
            if len(logs) > 1:
                legend.append(Text(1, 0, name, colour, (1, -number), backed=True, in_frame=True))
        depths = np.concatenate([log.columns[end] for log in logs.values() for end in ("top", "bottom")])
        self.strike.stage.draw(strikes)
        self.intensity.stage.draw(sizes + legend)
        self.intensity.stage.cover(np.concatenate(extent), depths)
        self.strike.stage.cover([0, 180], depths)
        self.strike.name_axes(left=f"Depth ({unit.symbol})", bottom="Strike (°)")
        self.intensity.name_axes(bottom=title)
