"""The list of keys, and the credits."""

from html import escape

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QDialog, QTextBrowser, QWidget

from anisoscope.gui.controls import stack
from anisoscope.version import __version__

_MOUSE = {
    "Click": "Choose a bin on a map",
    "Wheel": "Zoom; over an axis, along that axis only",
    "Middle drag": "Pan",
    "Right drag": "Stretch",
}


def _show_page(owner: QWidget, title: str, html: str, height: int) -> None:
    dialog, page = QDialog(owner), QTextBrowser()
    dialog.setWindowTitle(title)
    page.setHtml(html)
    stack(dialog, page)
    dialog.resize(520, height)
    dialog.finished.connect(dialog.deleteLater)
    dialog.show()


def show_keys(window: QWidget) -> None:
    keys = {
        each.shortcut().toString(QKeySequence.SequenceFormat.NativeText): each.text()
        .replace("&", "")
        .rstrip("…")
        for each in window.findChildren(QAction)
        if not each.shortcut().isEmpty()
    }
    rows = "".join(
        f"<tr><td><b>{escape(k)}</b></td><td>{escape(text)}</td></tr>" for k, text in (_MOUSE | keys).items()
    )
    _show_page(window, "Keys", f'<table cellspacing="5">{rows}</table>', 640)


def show_about(window: QWidget) -> None:
    html = (
        f"<h2>Anisoscope {__version__}</h2>"
        "<p>Fracture strike and intensity from wide-azimuth seismic gathers. MIT licence.</p>"
        "<p>The colour maps are Peter Kovesi's, from colorcet (CC BY 4.0). "
        "The icons are Material Design Icons (Apache 2.0). The window uses Qt through PySide6 (LGPL 3).</p>"
    )
    _show_page(window, "About Anisoscope", html, 200)
