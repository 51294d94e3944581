"""The list of keys, and the credits."""

from collections.abc import Iterator, Mapping
from html import escape

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QDialog, QMainWindow, QMenu, QTextBrowser, QWidget

from anisoscope.gui.controls import keys_of, stack
from anisoscope.gui.theme import Ink
from anisoscope.version import __version__

# What the views do themselves, and so no menu holds.
_IN_VIEWS = {
    "In a map or a plot": {
        "Click": "Choose a bin on a map",
        "Wheel": "Zoom; over an axis, along it only",
        "Drag": "Pan, unless a tool is in hand",
        "Middle drag": "Pan",
        "Right drag": "Stretch",
        "Right click": "More, for a map, a trace or an item",
    },
    "In the 3D view": {
        "Drag or arrows": "Turn",
        "Middle or Shift drag": "Move",
        "Wheel, PgUp, PgDown": "Zoom",
    },
}
_COLUMNS = 3


def _show_page(owner: QWidget, title: str, html: str, width: int, height: int) -> None:
    dialog, page = QDialog(owner), QTextBrowser()
    dialog.setWindowTitle(title)
    page.setHtml(html)
    stack(dialog, page)
    dialog.resize(width, height)
    dialog.finished.connect(dialog.deleteLater)
    dialog.show()


def _keyed(menu: QWidget) -> Iterator[QAction]:
    for each in menu.actions():
        if isinstance(inner := QMenu.menuInAction(each), QMenu):
            yield from _keyed(inner)
        elif each.shortcuts():
            yield each


def _name(entry: QAction) -> str:
    """Undo and redo also name their step."""
    return entry.text().partition(":")[0].replace("&", "").rstrip("…")


def _rows(heading: str, uses: Mapping[str, str]) -> str:
    style = f"color: {Ink.ACCENT.colour.name()}; padding-top: 8px"
    return f'<tr><td colspan="2" style="{style}">{escape(heading)}</td></tr>' + "".join(
        f'<tr><td style="white-space: pre"><b>{escape(keys)}  </b></td><td>{escape(use)}</td></tr>'
        for keys, use in uses.items()
    )


def show_keys(window: QMainWindow) -> None:
    menus = {_name(each): QMenu.menuInAction(each) for each in window.menuBar().actions()}
    groups = {name: {keys_of(each): _name(each) for each in _keyed(menu)} for name, menu in menus.items()}
    groups |= _IN_VIEWS
    columns, total, done = [""] * _COLUMNS, sum(map(len, groups.values())), 0
    for heading, uses in groups.items():
        if uses:
            columns[_COLUMNS * (done + len(uses) // 2) // total] += _rows(heading, uses)
            done += len(uses)
    cells = "".join(f'<td><table cellspacing="3">{each}</table></td>' for each in columns)
    _show_page(window, "Keys", f'<table width="100%" cellspacing="6"><tr>{cells}</tr></table>', 1060, 620)


def show_about(window: QWidget) -> None:
    html = (
        f"<h2>Anisoscope {__version__}</h2>"
        "<p>Fracture strike and intensity from wide-azimuth seismic gathers. MIT licence.</p>"
        "<p>The colour maps are Peter Kovesi's, from colorcet (CC BY 4.0). "
        "The icons are Material Design Icons (Apache 2.0). The window uses Qt through PySide6 (LGPL 3).</p>"
    )
    _show_page(window, "About Anisoscope", html, 520, 200)
