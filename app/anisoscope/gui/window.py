"""The main window: its panes, menus and keys."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QCloseEvent, QIcon
from PySide6.QtWidgets import QDockWidget, QMainWindow, QStackedWidget, QTabWidget, QWidget

from anisoscope.folders import resource
from anisoscope.gui.analysis_pane import AnalysisPane
from anisoscope.gui.binding import Postbox, follow
from anisoscope.gui.commands import DataCommands
from anisoscope.gui.controls import action, checked_when
from anisoscope.gui.dialogs.common import preferences, tell
from anisoscope.gui.dialogs.help import show_about, show_keys
from anisoscope.gui.gathers.viewer import GatherView
from anisoscope.gui.maps.area import MapArea
from anisoscope.gui.plots.fit import FitPlots
from anisoscope.gui.readout import BinReadout, Notes
from anisoscope.gui.status import StatusBar
from anisoscope.gui.theme import apply_theme, is_dark
from anisoscope.gui.tree import ProjectTree
from anisoscope.gui.welcome import Welcome
from anisoscope.project.workbench import Workbench

_Area = Qt.DockWidgetArea


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("Anisoscope")
        self.setWindowIcon(QIcon(str(resource("icon.svg"))))
        bench = self.bench = Workbench(Postbox(self).post)
        self.status = StatusBar(bench)
        self.setStatusBar(self.status)
        bench.on_problem = lambda message: tell(self, message)
        bench.on_news = lambda message: self.status.showMessage(message, 8000)
        self.data = DataCommands(self, bench)
        self.maps, self.gather, self.fit = MapArea(bench), GatherView(bench), FitPlots(bench)
        self.tree, self.analysis = ProjectTree(bench, self.data.fill_item_menu), AnalysisPane(bench)
        self.readout, self.notes = BinReadout(bench), Notes(bench)
        self._centre = QStackedWidget()
        self._centre.addWidget(Welcome(bench, self.data.seismic, self.data.demo))
        self._centre.addWidget(self.maps)
        self.setCentralWidget(self._centre)
        self.docks: dict[str, QDockWidget] = {}
        self._add_docks()
        self._add_menus()
        follow(self, bench, lambda: bool(bench.project.items), self._show_panes)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.bench.close()
        super().closeEvent(event)

    def _add_docks(self) -> None:
        self.setCorner(Qt.Corner.BottomLeftCorner, _Area.LeftDockWidgetArea)
        self.setTabPosition(_Area.AllDockWidgetAreas, QTabWidget.TabPosition.South)
        panes: list[tuple[str, QWidget, _Area]] = [
            ("Project", self.tree, _Area.LeftDockWidgetArea),
            ("Analysis", self.analysis, _Area.LeftDockWidgetArea),
            ("Gather", self.gather, _Area.RightDockWidgetArea),
            ("Picks and fit", self.fit, _Area.BottomDockWidgetArea),
            ("Bin", self.readout, _Area.BottomDockWidgetArea),
            ("Notes", self.notes, _Area.BottomDockWidgetArea),
        ]
        for title, pane, area in panes:
            dock = self.docks[title] = QDockWidget(title, self)
            dock.setObjectName(title)
            dock.setWidget(pane)
            self.addDockWidget(area, dock)
        self.tabifyDockWidget(self.docks["Bin"], self.docks["Notes"])

    def _show_panes(self) -> None:
        filled, docks = bool(self.bench.project.items), self.docks
        self._centre.setCurrentIndex(filled)
        for dock in docks.values():
            dock.setVisible(filled)
        docks["Bin"].raise_()
        width, height = self.width(), self.height()
        across = [docks[name] for name in ("Project", "Gather", "Picks and fit", "Bin")]
        self.resizeDocks(
            across, [280, round(0.42 * (width - 280)), width - 530, 250], Qt.Orientation.Horizontal
        )
        down = [docks[name] for name in ("Project", "Analysis", "Picks and fit")]
        self.resizeDocks(
            down, [round(share * height) for share in (0.3, 0.65, 0.35)], Qt.Orientation.Vertical
        )

    def _add_menus(self) -> None:
        bench, data = self.bench, self.data
        dark = checked_when(bench, action(self, "&Dark theme", self._switch_theme), is_dark)
        menus: dict[str, list[QAction | None]] = {
            "&File": [
                *(data.seismic, data.horizon, data.velocity, data.demo, None, data.export, None),
                action(self, "&Quit", self.close, key="Ctrl+Q"),
            ],
            "&Analysis": [
                action(self, "&Run", self.analysis.run_button.click, key="Ctrl+R or F5", picture="play"),
                action(self, "&Cancel the running job", self.status.cancel, key="Esc"),
            ],
            "&View": [
                action(self, "Next inline", lambda: bench.step(1, 0), key="X"),
                action(self, "Previous inline", lambda: bench.step(-1, 0), key="Z"),
                action(self, "Next crossline", lambda: bench.step(0, 1), key="Shift+X"),
                action(self, "Previous crossline", lambda: bench.step(0, -1), key="Shift+Z"),
                action(self, "More gain", lambda: bench.look(gain=bench.view.gain * 1.3), key="+ or ="),
                action(self, "Less gain", lambda: bench.look(gain=bench.view.gain / 1.3), key="-"),
                None,
                *(dock.toggleViewAction() for dock in self.docks.values()),
                None,
                dark,
            ],
            "&Help": [
                action(self, "&Keys", lambda: show_keys(self), key="? or F1"),
                action(self, "&About Anisoscope", lambda: show_about(self)),
            ],
        }
        for title, entries in menus.items():
            menu = self.menuBar().addMenu(title)
            menu.setToolTipsVisible(True)
            for entry in entries:
                menu.addAction(entry) if entry else menu.addSeparator()

    def _switch_theme(self) -> None:
        preferences().setValue("theme", "light" if is_dark() else "dark")
        apply_theme(not is_dark())
        self.bench.changed()
