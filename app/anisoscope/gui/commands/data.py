"""Bring data in, write it out, and manage the items of the project."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QInputDialog, QMenu, QWidget

from anisoscope.errors import AnisoscopeError
from anisoscope.formats.anisotropy_log import write_log
from anisoscope.formats.velocity_csv import write_velocity
from anisoscope.gui.borehole.processing.opening import choose_vsp_files, fill_vsp_menu
from anisoscope.gui.controls import action, barred_by, menu_entry
from anisoscope.gui.dialogs.common import PreviewDialog, ask_for_files, ask_where_to_save
from anisoscope.gui.dialogs.export import ExportDialog
from anisoscope.gui.dialogs.horizons import HorizonsDialog
from anisoscope.gui.dialogs.seismic import SEISMIC_FILES, SeismicDialog
from anisoscope.gui.dialogs.velocity import VelocityDialog
from anisoscope.gui.figures import FIGURE_KINDS, render_figure, write_figure
from anisoscope.gui.wells.dialogs import PointsDialog, WellDialog
from anisoscope.gui.wells.menu import fill_menu
from anisoscope.project import loading
from anisoscope.project.exporting import export_report, write_file
from anisoscope.project.layers import maps_of
from anisoscope.project.model import Result, Seismic
from anisoscope.project.orders import obstacle
from anisoscope.project.results import run_order
from anisoscope.project.view import MOST_PANELS
from anisoscope.project.viewing import showing, with_another_panel
from anisoscope.project.workbench import Workbench
from anisoscope.survey.anisotropy_log import AnisotropyLog
from anisoscope.survey.gathers import Survey
from anisoscope.survey.horizon import Horizon
from anisoscope.survey.velocity import Velocity


class DataCommands:
    def __init__(self, window: QWidget, bench: Workbench) -> None:
        self._window, self._bench = window, bench
        self.seismic = action(
            window, "Open s&eismic…", self._choose_seismic, key="Ctrl+G", picture="waveform"
        )
        self.vsp = action(window, "Open a VSP…", partial(choose_vsp_files, window, bench))
        self.adders = [
            self._adder("Add a &horizon…", HorizonsDialog, "layers-outline"),
            self._adder("Add a &velocity…", VelocityDialog, "speedometer"),
            self._adder("Add &wells…", WellDialog, "transmission-tower"),
            self._adder("Add &points…", PointsDialog, "chart-scatter-plot"),
        ]
        self.export = action(
            window,
            "E&xport the map…",
            lambda: self._export(bench.view.panel.item),
            key="Ctrl+E",
            picture="export",
        )
        barred_by(bench, self.export, lambda: "" if bench.view.panel.item else "There is no map to export")
        self.report = action(window, "Write a &report…", lambda: self._report(bench.view.result))
        barred_by(
            bench, self.report, lambda: "" if bench.result else "A report is of a result: run an analysis"
        )

    def fill_item_menu(self, menu: QMenu, key: str) -> None:
        bench, project = self._bench, self._bench.project
        if not key:
            menu.addActions([self.seismic, self.vsp, *self.adders])
            return
        offer = partial(menu_entry, menu)
        if maps_of(project, key):
            offer("Show on a new map", partial(self._show_beside, key)).setEnabled(
                len(bench.view.panels) < MOST_PANELS
            )
            offer("Export…", partial(self._export, key))
        if result := project.get(key, Result):
            offer("Write a report…", partial(self._report, key))
            again, reason = (
                offer("Compute again", partial(run_order, bench, result.order, key)),
                obstacle(result.order, project),
            )
            again.setEnabled(not reason)
            again.setToolTip(reason or "With its inputs as they are now")
        if project.get(key, Velocity) and bench.survey:
            offer("Export…", partial(self._export_velocity, key, bench.survey))
        if project.get(key, AnisotropyLog):
            offer("Export…", partial(self._export_log, key))
        if project.get(key, Seismic):
            locate = partial(loading.locate_seismic, bench, key)
            offer(
                "Locate…",
                lambda: ask_for_files(self._window, "Locate the seismic", SEISMIC_FILES, locate, True),
            )
        if (seismic := project.get(key, Seismic)) and seismic.flow:
            from anisoscope.project.conditioning import edit_flow

            offer("Show its steps", partial(edit_flow, bench, key))
        fill_menu(menu, self._window, bench, key)
        fill_vsp_menu(menu, self._window, bench, key)
        menu.addSeparator()
        offer("Rename…", partial(self._rename, key))
        if isinstance(project.items[key].content, Horizon | Result):
            offer("Duplicate", partial(loading.duplicate, bench, key))
        offer("Remove", partial(loading.remove, bench, key))

    def open_seismic(self, paths: Sequence[Path]) -> None:
        SeismicDialog(self._window, self._bench, paths).start()

    def export_figure(self, name: str, view: QWidget) -> None:
        def write(path: Path) -> None:
            try:
                contents = render_figure(view, path)
            except AnisoscopeError as error:
                self._bench.on_problem(str(error))
            else:
                write_file(self._bench, path, partial(write_figure, path, contents))

        ask_where_to_save(self._window, "Export a figure", FIGURE_KINDS, name, write)

    def _choose_seismic(self) -> None:
        ask_for_files(self._window, "Open seismic", SEISMIC_FILES, self.open_seismic, many=True)

    def _adder(
        self, text: str, dialog: Callable[[QWidget, Workbench, Survey], PreviewDialog[Any]], picture: str
    ) -> QAction:
        bench = self._bench

        def start() -> None:
            if bench.survey:
                dialog(self._window, bench, bench.survey).start()

        made = action(self._window, text, start, picture=picture)
        return barred_by(bench, made, lambda: "" if bench.survey else "Open seismic first")

    def _show_beside(self, key: str) -> None:
        self._bench.see(showing(with_another_panel(self._bench.view), self._bench.project, key))

    def _rename(self, key: str) -> None:
        dialog = QInputDialog(self._window)
        dialog.setWindowTitle("Rename")
        dialog.setLabelText("Name")
        dialog.setTextValue(self._bench.project.items[key].name)
        dialog.textValueSelected.connect(partial(loading.rename, self._bench, key))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _export(self, key: str) -> None:
        if maps := maps_of(self._bench.project, key):
            ExportDialog(self._window, self._bench, key, maps).start()

    def _report(self, key: str) -> None:
        name = self._bench.project.items[key].name
        ask_where_to_save(
            self._window, "Write a report", {".html": "HTML"}, name, partial(export_report, self._bench, key)
        )

    def _export_log(self, key: str) -> None:
        item = self._bench.project.of(AnisotropyLog)[key]

        def write(path: Path) -> None:
            write_file(self._bench, path, partial(write_log, path, item.content))

        ask_where_to_save(self._window, "Export the log", {".csv": "CSV"}, item.name, write)

    def _export_velocity(self, key: str, survey: Survey) -> None:
        item = self._bench.project.of(Velocity)[key]

        def write(path: Path) -> None:
            write_file(self._bench, path, partial(write_velocity, path, item.content, survey.grid.unit))

        ask_where_to_save(self._window, "Export the velocity", {".csv": "CSV"}, item.name, write)
