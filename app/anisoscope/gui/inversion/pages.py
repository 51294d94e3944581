"""Plots of one well: its tie, the inversion beside its logs, and what all the wells share."""

from collections.abc import Sequence

import numpy as np

from anisoscope.analyses.inversion.attributes import ELASTIC_ATTRIBUTES, elastic_value
from anisoscope.analyses.inversion.impedance import AtWell, Calibration
from anisoscope.arrays import Floats
from anisoscope.gui.borehole.tracks import COLOURS, depth_plot
from anisoscope.gui.drawing.canvas import Canvas, Plot
from anisoscope.gui.drawing.marks import Colour, Dots, Line, Mark, Rule, Text, notice
from anisoscope.gui.drawing.traces import Wiggles, usual_peak
from anisoscope.gui.panes import (
    heading,
    legend,
)
from anisoscope.gui.theme import Ink

_INVERTED, _BLIND = COLOURS[1], COLOURS[2]
_STACK_REPEATS = 5  # a lone trace is easier to read as a short section


class Page(Canvas):
    def present(self, calibration: Calibration, well: AtWell) -> None:
        raise NotImplementedError


class _Tracks(Page):
    """Plots that share their times."""

    def __init__(self, shares: Sequence[int]) -> None:
        super().__init__(depth_plot(), *(depth_plot(("bottom",)) for _ in shares[1:]), shares=shares)
        for plot in self.plots[1:]:
            plot.setYLink(self.plots[0])
        self.plots[0].name_axes(left="Time (ms)")

    def _track(
        self, plot: Plot, name: str, calibration: Calibration, curves: Sequence[tuple[Floats, Colour, float]]
    ) -> list[Mark]:
        """Each curve has its logarithms, colour and width."""
        grid, times = calibration.ties.study.survey.grid, calibration.ties.reader.time.times
        values = [elastic_value(name, logarithms, grid.unit) for logarithms, _, _ in curves]
        plot.stage.cover(values, times)
        plot.name_axes(bottom=ELASTIC_ATTRIBUTES[name].title(grid))
        return [
            Line(own, times, colour, width) for own, (_, colour, width) in zip(values, curves, strict=True)
        ]


class TiePage(_Tracks):
    def __init__(self) -> None:
        super().__init__((7, 6, 6, 6))

    def present(self, calibration: Calibration, well: AtWell) -> None:
        ties, tie = calibration.ties, well.tie
        logs, time, angles = tie.logs, ties.reader.time, ties.reader.angles
        window = Rule(y=time.times[tie.used][[0, -1]], colour=Ink.ACCENT)
        curves = [(np.where(logs.logged[0], logs.values, np.nan), Ink.TEXT, 1.0)]
        marks = [*self._track(self.plots[0], "p_impedance", calibration, curves), window]
        for top in tie.site.logs.well.tops:
            at = float(np.interp(top.measured, tie.whole.measured, tie.whole.time.times, np.nan, np.nan))
            if np.isfinite(at):
                marks += [
                    Rule(y=at),
                    Text(self.plots[0].stage.viewRange()[0][0], at, top.name, Ink.MUTED, (0, 1)),
                ]
        self.plots[0].stage.draw(marks)
        data, synthetic = tie.site.data, ties.wavelets.synthetic(tie)
        panels = {"Synthetic": synthetic, "Seismic": data, "Difference": (data - synthetic) * tie.compared}
        # One scale for all, or the difference would look as large as the data.
        clip, repeats = usual_peak(data), _STACK_REPEATS if ties.is_post_stack else 1
        for plot, (title, traces) in zip(self.plots[1:], panels.items(), strict=True):
            shown = np.repeat(traces / clip, repeats, axis=0)
            plot.stage.draw([Wiggles(shown, time, Ink.TEXT), window, heading(title)])
            plot.stage.setXRange(-1.2, len(shown) + 0.2, padding=0)
            ticks = [] if ties.is_post_stack else [(k, f"{each:g}") for k, each in enumerate(angles)]
            plot.axis["bottom"].setTicks([ticks[:: 1 + len(ticks) // 6]])
            plot.name_axes(bottom="Stack" if ties.is_post_stack else "Angle (°)")


class InversionPage(_Tracks):
    def __init__(self) -> None:
        super().__init__((7, 6, 6, 6))

    def present(self, calibration: Calibration, well: AtWell) -> None:
        curves: dict[str, tuple[Floats, Colour, float]] = {
            "Log": (well.logs, Ink.TEXT, 1.0),
            "Start": (well.fitted.start, Ink.MUTED, 2.0),
            **({"Well left out": (well.blind.values, _BLIND, 1.0)} if well.blind else {}),
            "Inverted": (well.fitted.values, _INVERTED, 1.5),
        }
        names = "p_impedance", "s_impedance", "vp_vs", "density"
        for plot, name in zip(self.plots, names, strict=True):
            marks = self._track(plot, name, calibration, list(curves.values()))
            if plot is self.plots[0]:
                marks += legend({title: colour for title, (_, colour, _) in curves.items()})
            elif calibration.ties.is_post_stack:
                marks = [notice("Needs pre-stack")]
            plot.stage.draw(marks)


class SharedPage(Page):
    def __init__(self) -> None:
        super().__init__(Plot(), Plot(), Plot(), shares=(1, 1, 1))

    def present(self, calibration: Calibration, well: AtWell) -> None:
        ties, trends, plot = calibration.ties, calibration.trends, self.plots[0]
        wavelets, grid = ties.wavelets, ties.study.survey.grid
        colours = {name: COLOURS[k % len(COLOURS)] for k, name in enumerate(ties.range_names)}
        pairs = zip(wavelets.samples, colours.values(), strict=True)
        lines = [Line(wavelets.times, samples, colour, 1.5) for samples, colour in pairs]
        plot.stage.draw([Rule(0, 0), *lines, *legend(colours)])
        plot.stage.cover(wavelets.times, wavelets.samples)
        plot.name_axes(bottom="Time (ms)", left="Wavelet amplitude")
        logs = np.hstack(
            [np.where(tie.logs.logged, tie.logs.values, np.nan)[:, tie.used] for tie in ties.wells]
        )
        own = np.concatenate([np.full(tie.used.sum(), tie is well.tie) for tie in ties.wells])
        line = (
            trends.slopes[:, None] * np.linspace(logs[0].min(), logs[0].max(), 20)
            + trends.intercepts[:, None]
        )
        for plot, name in zip(self.plots[1:], ("s_impedance", "density"), strict=True):
            (x, y), trend = (
                [elastic_value(n, v, grid.unit) for n in ("p_impedance", name)] for v in (logs, line)
            )
            dots = [Dots(x[~own], y[~own], Ink.MUTED, 3), Dots(x[own], y[own], Ink.ACCENT, 3)]
            unlogged = [] if np.isfinite(y).any() else [notice("No well has this log")]
            plot.stage.draw([*dots, Line(trend[0], trend[1], _INVERTED, 1.5), *unlogged])
            plot.stage.cover(x, np.r_[y, trend[1]])
            plot.name_axes(
                bottom=ELASTIC_ATTRIBUTES["p_impedance"].title(grid),
                left=ELASTIC_ATTRIBUTES[name].title(grid),
            )
