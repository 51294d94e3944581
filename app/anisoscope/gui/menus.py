"""The menu bar, and with it every key."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QMenu, QToolButton, QWidget

from anisoscope.gui.binding import follow
from anisoscope.gui.borehole.splitting.stacks import splitting_action
from anisoscope.gui.commands.comparing import comparison_entries
from anisoscope.gui.commands.examples import example_menu
from anisoscope.gui.commands.structure import structure_entries
from anisoscope.gui.controls import action, barred_by, checked_when, menu_entry
from anisoscope.gui.dialogs.cluster import cluster_action
from anisoscope.gui.dialogs.common import preferences
from anisoscope.gui.dialogs.help import show_about, show_keys
from anisoscope.gui.theme import apply_theme, is_dark
from anisoscope.gui.tools import tool_action
from anisoscope.gui.workspaces import TABBED, WITHOUT_SEISMIC, WORKSPACES
from anisoscope.project import pick_qc
from anisoscope.project.history import Step
from anisoscope.project.view import MOST_PANELS, Tool, Worst
from anisoscope.project.viewing import with_another_panel
from anisoscope.project.workbench import Workbench

if TYPE_CHECKING:
    from anisoscope.gui.window import MainWindow

Entry = QAction | QMenu | None


def fill(menu: QMenu, entries: Iterable[Entry]) -> QMenu:
    menu.setToolTipsVisible(True)
    for entry in entries:
        if entry is None:
            menu.addSeparator()
        else:
            menu.addAction(entry.menuAction() if isinstance(entry, QMenu) else entry)
    return menu


def add_menus(window: "MainWindow") -> list[Entry]:
    """Returns the entries that a right-click on a map offers."""
    bench, data, documents, horizons = window.bench, window.data, window.documents, window.horizons
    tools = {tool: tool_action(bench, window, tool, keyed=True) for tool in Tool}
    of_maps = _map_entries(window, bench)
    splitting = splitting_action(window, bench)
    menus: dict[str, list[Entry]] = {
        "&File": [
            *(
                documents.new,
                documents.open,
                documents.recent,
                documents.demo,
                example_menu(window, bench, documents),
                documents.save,
                documents.save_as,
            ),
            *(None, data.seismic, data.vsp, *data.adders),
            *(None, data.export, _figure_menu(window), data.report, None),
            action(window, "&Quit", window.close, key="Ctrl+Q"),
        ],
        "&Edit": [
            _history_action(window, bench, "Undo", "Ctrl+Z", lambda: bench.history.past, bench.undo),
            _history_action(
                window, bench, "Redo", "Ctrl+Shift+Z or Ctrl+Y", lambda: bench.history.future, bench.redo
            ),
            *(None, *tools.values()),
        ],
        "Ho&rizon": [horizons.new, horizons.track, None, *horizons.erasers, None, *horizons.tools, splitting],
        "&Analysis": [*_analysis_entries(window, bench), None, *window.volumes.entries],
        "&Structure": [*structure_entries(window, bench), None, *comparison_entries(window, bench)],
        "&View": [*of_maps, None, *_stepping_entries(window, bench), None, *_layout_entries(window, bench)],
        "&Help": [
            action(window, "&Keys", partial(show_keys, window), key="? or F1"),
            action(window, "&About Anisoscope", partial(show_about, window)),
        ],
    }
    for title, entries in menus.items():
        fill(window.menuBar().addMenu(title), entries)
    return [*of_maps, None, tools[Tool.POLYGON], tools[Tool.LINE], *horizons.erasers, None, data.export]


def _history_action(
    owner: QWidget,
    bench: Workbench,
    verb: str,
    key: str,
    steps: Callable[[], list[Step]],
    do: Callable[[], None],
) -> QAction:
    def step() -> str:
        return steps()[-1].label if steps() else ""

    def travel() -> None:
        news = f"{verb}: {step()}."
        do()
        bench.on_news(news)

    made = action(owner, verb, travel, key=key, picture=verb.lower())
    follow(
        made, bench, step, lambda: made.setText(f"{verb}: {step()}".replace("&", "&&") if step() else verb)
    )
    return barred_by(bench, made, lambda: "" if steps() else f"There is nothing to {verb.lower()}")


def _figure_menu(window: "MainWindow") -> QMenu:
    menu = QMenu("Export a &figure", window)

    def list_views() -> None:
        menu.clear()
        for name, view in window.figures.items():
            entry = menu_entry(menu, f"{name}…", partial(window.data.export_figure, name, view))
            entry.setEnabled(view.isVisible())
            entry.setToolTip("As PNG, SVG or PDF" if view.isVisible() else "Show this view first")

    menu.aboutToShow.connect(list_views)
    return fill(menu, ())


def _analysis_entries(window: "MainWindow", bench: Workbench) -> list[Entry]:
    def ranking(by: Worst) -> QAction:
        made = action(window, f"Worst by {by}", lambda: bench.look(worst=by, reviewed=()))
        return checked_when(bench, made, lambda: bench.view.worst is by)

    onward = action(window, "&Next worst bin", partial(pick_qc.go_to_next_worst, bench), key="N")
    back = action(window, "&Previous worst bin", partial(pick_qc.go_back, bench), key="Shift+N")
    return [
        action(window, "&Run", window.analysis.run_button.click, key="Ctrl+R or F5", picture="play"),
        action(window, "&Cancel the running job", window.status.cancel, key="Esc"),
        cluster_action(window, bench),
        None,
        barred_by(bench, onward, lambda: "" if bench.result else "Run an analysis first"),
        barred_by(bench, back, lambda: "" if len(bench.view.reviewed) > 1 else "There is none to go back to"),
        *map(ranking, Worst),
    ]


def _map_entries(owner: QWidget, bench: Workbench) -> list[Entry]:
    another = action(owner, "Add a &map", lambda: bench.see(with_another_panel(bench.view)), key="Ctrl+M")
    clear = action(owner, "Clear the polygon", lambda: bench.look(polygon=()), key="Shift+O")
    return [
        action(
            owner,
            "Show the &whole map",
            lambda: bench.look(extent=None),
            key="Home or H",
            picture="fit-to-screen-outline",
        ),
        barred_by(
            bench, another, lambda: "" if len(bench.view.panels) < MOST_PANELS else "Four maps is the most"
        ),
        barred_by(bench, clear, lambda: "" if bench.view.polygon else "There is no polygon"),
    ]


def _stepping_entries(owner: QWidget, bench: Workbench) -> list[Entry]:
    return [
        action(owner, "Next line or slice", partial(bench.step_section, 1), key="X"),
        action(owner, "Previous line or slice", partial(bench.step_section, -1), key="Z"),
        action(owner, "Next bin along the line", partial(bench.step_along, 1), key="Shift+X"),
        action(owner, "Previous bin along the line", partial(bench.step_along, -1), key="Shift+Z"),
        action(owner, "More gain", lambda: bench.look(gain=bench.view.gain * 1.3), key="+ or ="),
        action(owner, "Less gain", lambda: bench.look(gain=bench.view.gain / 1.3), key="-"),
    ]


def _layout_entries(window: "MainWindow", bench: Workbench) -> list[Entry]:
    def workspace(number: int, name: str) -> QAction:
        made = action(
            window,
            name,
            lambda: bench.look(workspace=name),
            key=f"Ctrl+{number % 10}" if number <= 10 else "",
            tip=WORKSPACES[name].tip,
        )
        checked_when(bench, made, lambda: window.workspaces.current == name)
        # In an empty project, the first workspace is the way back from modelling to the welcome page.
        always = number == 1 or name in WITHOUT_SEISMIC
        return barred_by(
            bench, made, lambda: "" if always or bench.project.items else "Open seismic or a project first"
        )

    def switch_theme() -> None:
        preferences().setValue("theme", "light" if is_dark() else "dark")
        apply_theme(not is_dark())
        bench.changed()

    spaces = [workspace(number, name) for number, name in enumerate(WORKSPACES, 1)]
    window.menuBar().setCornerWidget(_switcher(window, spaces))
    panes = [dock.toggleViewAction() for dock in window.workspaces.docks.values()]
    reset = action(window, "Reset this workspace", window.workspaces.reset)
    return [
        fill(
            QMenu("W&orkspace", window),
            [
                *spaces,
                None,
                barred_by(
                    bench, reset, lambda: "" if window.workspaces.has_panes else "There are no panes yet"
                ),
            ],
        ),
        fill(QMenu("&Panes", window), panes),
        checked_when(bench, action(window, "&Dark theme", switch_theme), is_dark),
    ]


def _switcher(window: "MainWindow", actions: list[QAction]) -> QWidget:
    holder = QWidget(window)
    row = QHBoxLayout(holder)
    row.setContentsMargins(0, 0, 4, 0)
    row.setSpacing(0)
    *tabs, more = (QToolButton() for _ in range(TABBED + 1))
    for tab, each in zip(tabs, actions, strict=False):
        tab.setDefaultAction(each)
    others = list(WORKSPACES)[TABBED:]
    more.setMenu(fill(QMenu(more), actions[TABBED:]))
    more.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    more.setCheckable(True)
    more.setToolTip(", ".join(others))
    more.setMinimumWidth(max(more.fontMetrics().horizontalAdvance(f"{name} ▾") for name in others) + 34)

    def name_it() -> None:
        current = window.workspaces.current
        more.setChecked(current in others)
        more.setText(f"{current if current in others else 'More'} ▾")

    follow(more, window.bench, lambda: window.workspaces.current, name_it)
    for tab in (*tabs, more):
        tab.setProperty("tone", "workspace")
        row.addWidget(tab)
    return holder
