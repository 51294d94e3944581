"""The light and the dark look."""

from enum import Enum
from typing import cast

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QPalette
from PySide6.QtWidgets import QApplication

from anisoscope.folders import resource


class Ink(Enum):
    """A colour by its purpose: in the light theme, and in the dark."""

    PAPER = "#ffffff", "#1b1e23"
    PANEL = "#f1f3f5", "#262a31"
    BUTTON = "#fafbfc", "#2a2e36"
    TEXT = "#1d2329", "#e3e6ea"
    MUTED = "#66707a", "#98a1ab"
    FAINT = "#d3d8dd", "#3d434c"
    ACCENT = "#1668b8", "#5fb0f5"
    CAUTION = "#8a5300", "#f0b555"
    PROBLEM = "#b3261e", "#ff8a80"

    @property
    def colour(self) -> QColor:
        return QColor(self.value[is_dark()])


def is_dark() -> bool:
    return QApplication.palette().window().color().lightness() < 128


def system_is_dark() -> bool:
    return QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark


def small_font() -> QFont:
    font = QApplication.font()
    font.setPointSizeF(0.88 * font.pointSizeF())
    return font


def apply_theme(dark: bool) -> None:
    application = cast(QApplication, QApplication.instance())
    role = QPalette.ColorRole
    palette = QPalette(QColor(Ink.BUTTON.value[dark]), QColor(Ink.PANEL.value[dark]))
    for ink, roles in {
        Ink.PAPER: (role.Base, role.ToolTipBase, role.HighlightedText),
        Ink.PANEL: (role.AlternateBase,),
        Ink.TEXT: (role.Text, role.WindowText, role.ButtonText, role.ToolTipText),
        Ink.MUTED: (role.PlaceholderText,),
        Ink.ACCENT: (role.Highlight, role.Link, role.Accent),
    }.items():
        for each in roles:
            palette.setColor(each, ink.value[dark])
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, "#6b737c" if dark else "#a0a7ae")
    style = resource("style.qss").read_text(encoding="utf-8")
    for ink in Ink:
        style = style.replace(f"@{ink.name.lower()}", ink.value[dark])
    application.setStyleSheet("")
    application.setStyle("Fusion")
    application.setPalette(palette)
    application.setStyleSheet(style)
