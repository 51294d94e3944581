"""Rose diagram, histogram and crossplot of the polygon, or of the part of the map that is in view."""

import numpy as np
from PySide6.QtWidgets import QWidget

from anisoscope.gui.binding import follow_when_visible
from anisoscope.gui.controls import Choice, label, stack, tool_bar
from anisoscope.gui.drawing.canvas import Canvas, Plot
from anisoscope.gui.drawing.marks import Area, Dots, Line, Mark, Rule, Text, notice
from anisoscope.gui.maps.painting import MapContent
from anisoscope.gui.plots.polar import compass, compass_marks, compass_plot
from anisoscope.gui.theme import Ink
from anisoscope.gui.tools import tool_action
from anisoscope.gui.wording import number
from anisoscope.project.layers import layers_of, maps_of
from anisoscope.project.region import Region, Source, values_in
from anisoscope.project.store import Call, Derived
from anisoscope.project.view import Layer, Tool
from anisoscope.project.workbench import Workbench
from anisoscope.survey.maps import Scale
from anisoscope.survey.statistics import mean_axis, rose

_MOST_DOTS = 5000


def _title(source: Source) -> str:
    return source.maps.attribute(source.attribute).title(source.maps.grid)


def _is_axial(source: Source) -> bool:
    return source.maps.attribute(source.attribute).scale is Scale.AXIAL


class Statistics(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self.rose, self.histogram, self.crossplot = compass_plot(), Plot(), Plot()
        self.canvas = Canvas(self.rose, self.histogram, self.crossplot, shares=(3, 4, 4))
        self.histogram.axis["left"].whole = True
        self.region: Derived[Region] = Derived(bench, "region", self._plan)
        self.against = Choice(
            bench, lambda: layers_of(bench.project), self._against, lambda layer: bench.look(crossplot=layer),
            "What to crossplot the map's attribute against", 22,
        )  # fmt: skip
        self.summary = label(tone="muted")
        tools = tool_bar(
            tool_action(bench, self, Tool.POLYGON), label(" Crossplot against "), self.against, self.summary
        )
        stack(self, tools, self.canvas, grows=self.canvas)
        follow_when_visible(self, bench, lambda: self.region.value, self._draw)

    def showEvent(self, event: object) -> None:
        self._bench.changed()

    def _against(self) -> Layer | None:
        """Until the user chooses, the first horizon's time or whatever else there is."""
        view, layers = self._bench.view, layers_of(self._bench.project)
        others = [layer for layer in layers if layer != (view.panel.item, view.panel.attribute)]
        return view.crossplot or min(others, key=lambda layer: layer[1] != "time_ms", default=None)

    def _plan(self) -> Call | None:
        bench, view = self._bench, self._bench.view
        content = MapContent.of(bench.project, view.panel, bench.result) if self.isVisible() else None
        if content is None:
            return None
        layer = self._against()
        other = Source(maps, layer[1]) if layer and (maps := maps_of(bench.project, layer[0])) else None
        shown, with_strikes = (
            Source(content.maps, view.panel.attribute),
            content.result and content.result.maps,
        )
        return values_in, shown, other, with_strikes, view.polygon, view.extent, view.panel.masked

    def _draw(self) -> None:
        region = self.region.value
        if region is None or not len(region.values):
            self.summary.clear()
            for plot in self.canvas.plots:
                plot.stage.draw([notice("There are no values here.")])
            return
        self.summary.setText(f"  {len(region.values):,} bins in {region.where}")
        self._draw_rose(region)
        self._draw_histogram(region)
        self._draw_crossplot(region)

    def _draw_rose(self, region: Region) -> None:
        counts, marks = rose(region.strikes), compass_marks()
        if not counts.any():
            self.rose.stage.draw([*marks, notice("No significant strikes.")])
            self.rose.name_axes(bottom="Strike")
            return
        # A petal's area, not its length, is its share of the bins.
        radii = np.tile(np.sqrt(counts / counts.max()), 2)[:, None] * np.r_[0, np.ones(5), 0]
        azimuths = (
            180 / len(counts) * (np.arange(2 * len(counts))[:, None] + np.r_[0, np.linspace(0, 1, 5), 1])
        )
        x, y = compass(azimuths, radii)
        mean, _ = mean_axis(region.strikes)
        axis = Line(*compass(mean, np.array([-1, 1])), Ink.PROBLEM, 1.5)
        self.rose.stage.draw([*marks, Area(x, y, Ink.ACCENT, 0.75), Line(x, y, Ink.PAPER, 0.6), axis])
        self.rose.name_axes(bottom=f"{counts.sum():,} significant; mean {mean:.0f}°")

    def _draw_histogram(self, region: Region) -> None:
        axial, values = _is_axial(region.shown), region.values
        counts, edges = np.histogram(values, 36, (0, 180) if axial else None)
        x, y = np.repeat(edges, 2), np.r_[0, np.repeat(counts, 2), 0]
        marks: list[Mark] = [Area(x, y, Ink.ACCENT, 0.75)]
        if not axial:
            low, median, high = (number(each) for each in np.percentile(values, [10, 50, 90]))
            marks.append(
                Text(1, 0, f"Median {median}; 80% in {low} to {high}", Ink.MUTED, (1, 0), in_frame=True)
            )
        self.histogram.stage.draw(marks)
        self.histogram.stage.cover(edges, [0, 1.15 * counts.max()], 0.01)
        self.histogram.name_axes(bottom=_title(region.shown), left="Bins")

    def _draw_crossplot(self, region: Region) -> None:
        both = np.flatnonzero(np.isfinite(region.others))
        if region.other is None or not len(both):
            self.crossplot.stage.draw([notice("The two maps share no bin here.")])
            return
        x, y = region.values[both], region.others[both]
        some = np.random.default_rng(0).permutation(len(both))[:_MOST_DOTS]
        marks: list[Mark] = [Rule(0, 0), Dots(x[some], y[some], Ink.ACCENT, 3, 0.45)]
        if np.ptp(x) > 0 and np.ptp(y) > 0 and not (_is_axial(region.shown) or _is_axial(region.other)):
            correlation = f"r = {np.corrcoef(x, y)[0, 1]:.2f}".replace("-", "−")
            marks.append(Text(1, 0, correlation, anchor=(1, 0), backed=True, in_frame=True))
        self.crossplot.stage.draw(marks)
        self.crossplot.stage.cover(x, y)
        self.crossplot.name_axes(bottom=_title(region.shown), left=_title(region.other))
