"""Open SEG-Y, after a look at how its headers will be read."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QPlainTextEdit,
    QTabWidget,
    QWidget,
)

from anisoscope.errors import InputError
from anisoscope.formats.segy.geometry import GatherOptions
from anisoscope.formats.segy.words import HEADER_NAMES
from anisoscope.gui.controls import label, stack
from anisoscope.gui.dialogs.common import PreviewDialog, ask_for_files, file_field
from anisoscope.gui.drawing.canvas import Canvas, Plot
from anisoscope.gui.drawing.marks import Dots, Line, notice
from anisoscope.gui.forms import add_row
from anisoscope.gui.theme import Ink
from anisoscope.jobs.job import Job
from anisoscope.project.loading import open_seismic
from anisoscope.project.seismic_preview import SeismicPreview, preview_seismic, text_header
from anisoscope.project.store import Call
from anisoscope.project.workbench import Workbench
from anisoscope.survey.units import LengthUnit

SEISMIC_FILES = "SEG-Y and Seismic Unix (*.sgy *.segy *.seg *.su *.SGY *.SEGY)"
_WORD_TIP = "BYTE, BYTE:TYPE or BYTE:TYPE:SCALE, as in 233:int32:0.1. Types are int32, int16, ieee and ibm."


def _preview(
    paths: tuple[Path, ...], headers: dict[str, str], unit: str, sectors: str, job: Job
) -> SeismicPreview:
    try:
        azimuths = tuple(float(part) for part in sectors.replace(",", " ").split())
    except ValueError:
        raise InputError(
            "sector azimuths", f"write numbers with commas between them, not {sectors!r}"
        ) from None
    return preview_seismic(paths, GatherOptions(headers, LengthUnit(unit) if unit else None, azimuths), job)


class SeismicDialog(PreviewDialog[SeismicPreview]):
    def __init__(self, owner: QWidget, bench: Workbench, paths: Sequence[Path]) -> None:
        super().__init__(owner, bench, "Open seismic", "Open")
        self.resize(1000, 620)
        self.files = QLineEdit()
        self.files.setReadOnly(True)
        self.words = {name: QLineEdit() for name in HEADER_NAMES}
        self.unit, self.sectors = QComboBox(), QLineEdit()
        self._summary = label(wrap=True)
        self._base_map, self._vectors = Plot(), Plot()
        self._text = QPlainTextEdit(readOnly=True)
        self._text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        geometry, canvas, tabs = QWidget(), Canvas(self._base_map, self._vectors), QTabWidget()
        self._summary.setMargin(6)
        stack(geometry, canvas, self._summary, grows=canvas)
        tabs.addTab(geometry, "Geometry")
        tabs.addTab(self._text, "Text header")
        for plot in canvas.plots:
            plot.stage.setAspectLocked()
        columns = QHBoxLayout()
        columns.addLayout(self._form())
        columns.addWidget(tabs, 1)
        self.body.addWidget(
            file_field(
                self.files, lambda: ask_for_files(self, "Open seismic", SEISMIC_FILES, self._use, True)
            )
        )
        self.body.addLayout(columns)
        self._use(paths)

    def _form(self) -> QFormLayout:
        form = QFormLayout()
        form.addRow(label("Header bytes, if not as shown", "heading"))
        for name, field in self.words.items():
            add_row(form, name, HEADER_NAMES[name][1], field, _WORD_TIP)
        self.unit.addItem("As the file says", "")
        for unit in LengthUnit:
            self.unit.addItem(unit.capitalize(), unit.value)
        self.unit.activated.connect(self.refresh)
        add_row(form, "unit", "Lengths", self.unit, "The unit of coordinates, offsets and velocities.")
        self.sectors.setPlaceholderText("from the headers")
        tip = "For sector files: an azimuth for each, in the order above, in degrees clockwise from north."
        add_row(form, "sectors", "File azimuths (°)", self.sectors, tip)
        for field in (*self.words.values(), self.sectors):
            field.setMaximumWidth(140)
            field.textChanged.connect(self.edited)
        return form

    def _use(self, paths: Sequence[Path]) -> None:
        self._paths = tuple(paths)
        self.files.setText(str(paths[0]) if len(paths) == 1 else ", ".join(path.name for path in paths))
        # The text header is what helps most when the rest cannot be read.
        self.bench.start(
            "text header", lambda job: text_header(paths[0], job), self._show_text, self._show_text
        )
        self.finished.connect(lambda: self.bench.requests.cancel("text header"))
        self.refresh()

    def _show_text(self, text: str) -> None:
        self._text.setPlainText(text or "This file has no text header.")

    def plan(self) -> Call:
        headers = {name: field.text().strip() for name, field in self.words.items() if field.text().strip()}
        return _preview, self._paths, headers, self.unit.currentData(), self.sectors.text()

    def present(self, preview: SeismicPreview | None) -> None:
        for name, field in self.words.items():
            word = preview.plan.words.get(name) if preview else HEADER_NAMES[name][0]
            field.setPlaceholderText(str(word) if word and getattr(word, "scale", 1) else "not used")
        if preview is None:
            self._summary.clear()
            for plot in (self._base_map, self._vectors):
                plot.stage.draw([notice("No preview." if self.preview.problem else "Reading headers…")])
            return
        traces, grid, unit = preview.traces, preview.grid, preview.plan.unit.symbol
        if grid.located:
            self._base_map.stage.draw(
                [Line(*grid.outline(), Ink.MUTED), Dots(traces.x, traces.y, Ink.ACCENT, 3)]
            )
            self._base_map.stage.cover(*grid.outline())
        else:
            self._base_map.stage.draw([notice("The headers give no positions.")])
        self._base_map.name_axes(bottom=f"Midpoint X ({unit})", left=f"Midpoint Y ({unit})")
        self._vectors.stage.draw([Dots(traces.east, traces.north, Ink.ACCENT, 3, 0.6)])
        self._vectors.stage.cover(traces.east, traces.north)
        self._vectors.name_axes(bottom=f"Offset east ({unit})", left=f"Offset north ({unit})")
        facts = (
            f"{preview.files.first_number[-1]:,} traces, {preview.files.time}. A sample of them has {grid}."
        )
        self._summary.setText("\n".join([facts, *preview.plan.notes]))

    def take(self, preview: SeismicPreview) -> None:
        open_seismic(self.bench, preview.files.paths, preview.options)
