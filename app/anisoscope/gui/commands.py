"""What the menus do."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from anisoscope.folders import cache_folder
from anisoscope.formats.export import export_maps
from anisoscope.gui.controls import action, barred_by
from anisoscope.gui.dialogs.common import ask_for_files, ask_where_to_save
from anisoscope.gui.dialogs.interpretation import HorizonDialog, VelocityDialog
from anisoscope.gui.dialogs.seismic import SEISMIC_FILES, SeismicDialog
from anisoscope.jobs.job import Job
from anisoscope.project import loading
from anisoscope.project.layers import maps_of
from anisoscope.project.workbench import Workbench


class DataCommands:
    """Bring data in, and write it out."""

    def __init__(self, window: QWidget, bench: Workbench) -> None:
        self._window, self._bench = window, bench
        self.demo = action(
            window, "Open the &demo", lambda: loading.open_demo(bench, cache_folder() / "demo")
        )
        self.seismic = action(
            window, "Open &seismic…", self._choose_seismic, key="Ctrl+G", picture="waveform"
        )
        self.horizon = self._adder("Add a &horizon…", HorizonDialog, "layers-outline")
        self.velocity = self._adder("Add a &velocity…", VelocityDialog, "speedometer")
        self.export = action(
            window,
            "&Export the map…",
            lambda: self._export(bench.view.panel.item),
            key="Ctrl+E",
            picture="export",
        )
        barred_by(bench, self.export, lambda: "" if bench.view.panel.item else "There is no map to export")

    def fill_item_menu(self, menu: QMenu, key: str) -> None:
        bench = self._bench
        if not key:
            menu.addActions([self.seismic, self.horizon, self.velocity])
            return
        if maps_of(bench.project, key):
            menu.addAction(action(menu, "Export…", lambda: self._export(key), picture="export"))
        menu.addAction(
            action(menu, "Remove", lambda: bench.commit(bench.project.removing(key)), picture="close")
        )

    def open_seismic(self, paths: Sequence[Path]) -> None:
        SeismicDialog(self._window, self._bench, paths).start()

    def _choose_seismic(self) -> None:
        ask_for_files(self._window, "Open seismic", SEISMIC_FILES, self.open_seismic, many=True)

    def _adder(self, text: str, dialog: type[HorizonDialog | VelocityDialog], picture: str) -> QAction:
        bench = self._bench

        def start() -> None:
            if bench.survey:
                dialog(self._window, bench, bench.survey).start()

        made = action(self._window, text, start, picture=picture)
        return barred_by(bench, made, lambda: "" if bench.survey else "Open seismic first")

    def _export(self, key: str) -> None:
        bench, maps = self._bench, maps_of(self._bench.project, key)

        def write(path: Path) -> None:
            def work(job: Job) -> None:
                job.report(f"Writing {path.name}", 0.0)
                if maps:
                    export_maps(path, maps)

            bench.start(f"export {path}", work, lambda _: bench.on_news(f"Wrote {path}."))

        ask_where_to_save(
            self._window, "Export the map", {".csv": "CSV"}, bench.project.items[key].name, write
        )
