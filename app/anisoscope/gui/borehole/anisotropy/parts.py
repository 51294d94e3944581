"""What the pages of VVAZ and AVAZ share."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from anisoscope.analyses.parameters import Parameter
from anisoscope.formats.anisotropy_log import write_log
from anisoscope.gui.binding import follow
from anisoscope.gui.borehole.tracks import Tracks
from anisoscope.gui.controls import action, barred_by, label, stack, tool_bar
from anisoscope.gui.dialogs.common import ask_where_to_save
from anisoscope.gui.drawing.canvas import Canvas, Plot
from anisoscope.gui.drawing.marks import Rule
from anisoscope.gui.forms import add_row, parameter_control
from anisoscope.gui.theme import Ink
from anisoscope.project import loading
from anisoscope.project.exporting import write_file
from anisoscope.project.vsp_anisotropy import value_in
from anisoscope.project.workbench import Workbench
from anisoscope.survey.anisotropy_log import AnisotropyLog
from anisoscope.survey.units import LengthUnit


class LogView(QWidget):
    """Depth tracks of a log, beside the data at the depth that was clicked."""

    def __init__(self, bench: Workbench, form: str, current: Callable[[], AnisotropyLog | None]) -> None:
        """`current` gives the log, unless it is still being worked out."""
        super().__init__()
        self.bench, self._form, self._current = bench, form, current
        self.tracks, self.detail = Tracks(), Plot()
        self.detail.axis["bottom"].setTicks([[(each, str(each)) for each in range(0, 361, 90)]])
        for plot in self.tracks.strike, self.tracks.intensity:
            plot.stage.on_click = lambda point: bench.fill_in(form, "depth", point[1])
        self.canvas = Canvas(self.tracks.strike, self.tracks.intensity, self.detail, shares=(5, 4, 6))
        self.notes = label(tone="muted", wrap=True)
        self.notes.setMargin(4)

    def lay_out(self) -> None:
        """To be called once `current` can answer."""
        keep = action(
            self, "Add the log to the project", self._keep, tip="Keep it, to compare it with others"
        )
        export = action(self, "Export the log…", self._export)
        for each in keep, export:
            barred_by(self.bench, each, lambda: "" if self._current() else "There is no log yet")
        hint = label("  Click a track to see the data at that depth.", "muted")
        stack(self, tool_bar(keep, export, hint), self.canvas, self.notes, grows=self.canvas)

    def showEvent(self, event: object) -> None:
        self.bench.changed()

    def chosen_row(self, log: AnisotropyLog, default: int) -> int:
        depth = value_in(self.bench, self._form, "depth")
        row = default if depth is None else int(np.abs(log.columns["top"] - float(depth)).argmin())
        for plot in self.tracks.strike, self.tracks.intensity:
            plot.stage.draw([Rule(y=log.columns["top"][row], colour=Ink.MUTED)], "chosen")
        self.detail.showAxes((True, False, False, True))
        return row

    def choose_nothing(self) -> None:
        for plot in self.tracks.strike, self.tracks.intensity:
            plot.stage.draw([], "chosen")
        self.detail.showAxes(False)

    def tell_about(self, log: AnisotropyLog | None) -> None:
        reasons = [reason for reason in log.reasons if reason] if log else []
        nulls = [f"Null in {reasons.count(why)} of the rows: {why}." for why in dict.fromkeys(reasons)]
        self.notes.setText(" ".join([*nulls, *log.notes]) if log else "")

    def _keep(self) -> None:
        if log := self._current():
            loading.add(self.bench, log.method, log)

    def _export(self) -> None:
        if log := self._current():

            def write(path: Path) -> None:
                write_file(self.bench, path, partial(write_log, path, log))

            ask_where_to_save(self.window(), "Export the log", {".csv": "CSV"}, log.method, write)


def add_parameters(
    layout: QFormLayout, bench: Workbench, form: str, parameters: Mapping[str, Parameter], unit: LengthUnit
) -> None:
    for name, each in parameters.items():
        read, write = partial(value_in, bench, form, name, each.default), partial(bench.fill_in, form, name)
        add_row(layout, name, each.label, parameter_control(bench, each, unit, read, write), each.help)


def depths_field(bench: Workbench, form: str, name: str, unset: str) -> QLineEdit:
    field = QLineEdit(placeholderText=unset)

    def read() -> str:
        return str(value_in(bench, form, name, ""))

    field.editingFinished.connect(lambda: bench.fill_in(form, name, field.text()))
    follow(field, bench, read, lambda: field.setText(read()))
    return field
