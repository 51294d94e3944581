"""Parts of a pane that works out its result while it is shown."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLabel,
    QMenu,
    QPushButton,
    QStackedWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from anisoscope.gui.answers import AnswerRow
from anisoscope.gui.controls import barred_by, button, label
from anisoscope.gui.dialogs.common import ask_to_write
from anisoscope.gui.drawing.marks import Colour, Mark, Text
from anisoscope.project.store import Call, Derived
from anisoscope.project.workbench import Settle, Workbench

# Views that take the place of the maps pass their least size on to them, even while they are hidden.
LEAST_CENTRAL_SIZE = QSize(200, 150)
Obstacle = Callable[[], str]
Button = TypeVar("Button", QPushButton, QToolButton)


class Pane(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self.bench = bench

    def derived(self, channel: str, plan: Callable[[], Call | None]) -> Derived[Any]:
        """No work is done for it while the pane is hidden."""
        return Derived(self.bench, channel, lambda: plan() if self.isVisible() else None)

    def showEvent(self, event: QShowEvent) -> None:
        self.bench.changed()

    def ask_to_write(
        self, title: str, name: str, write: Callable[[Path], None], kinds: dict[str, str] | None = None
    ) -> None:
        ask_to_write(self.window(), self.bench, title, name, write, kinds)


class Body(QStackedWidget):
    """Plots, or in their place the reason why there are none."""

    def __init__(self, plots: QWidget, settle: Settle | None = None) -> None:
        """With `settle`, a reason that is a question has a button for each answer."""
        super().__init__()
        self._settle, page = settle, QWidget()
        self.reason = label(tone="muted", wrap=True)
        self.reason.setMargin(24)
        self.reason.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._answer_row = AnswerRow(self.reason, Qt.AlignmentFlag.AlignCenter)
        self.addWidget(plots)
        self.addWidget(page)
        column = QVBoxLayout(page)
        column.addStretch()
        column.addWidget(self.reason)
        column.addLayout(self._answer_row)
        column.addStretch()

    @property
    def answers(self) -> list[QPushButton]:
        return self._answer_row.buttons

    def explain(self, reason: str) -> None:
        """With no reason, the plots are shown."""
        self._answer_row.present(reason, self._settle)
        self.setCurrentIndex(bool(reason))


def footnote(tone: str = "muted") -> QLabel:
    """It takes no room until `say` gives it a text."""
    made = label(tone=tone, wrap=True)
    made.setMargin(4)
    made.hide()
    return made


def say(note: QLabel, text: str) -> None:
    note.setText(text)
    note.setVisible(bool(text))


def side_by_side(*shares: tuple[QWidget, int]) -> QWidget:
    holder = QWidget()
    row = QHBoxLayout(holder)
    row.setContentsMargins(0, 0, 0, 0)
    row.setSpacing(0)
    for widget, share in shares:
        row.addWidget(widget, share)
    return holder


def barred_button(
    bench: Workbench, text: str, do: Callable[[], object], tip: str, obstacle: Obstacle = str, tone: str = ""
) -> QPushButton:
    """Disabled, with the reason in its tip, while `obstacle` gives one."""
    return _barred(bench, button(text, do, tone), tip, obstacle)


def export_menu(bench: Workbench, entries: Iterable[QAction], obstacle: Obstacle) -> QToolButton:
    made = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
    made.setText("Export ▾")
    made.setStyleSheet("QToolButton::menu-indicator { image: none; }")
    menu = QMenu(made, toolTipsVisible=True)
    menu.addActions(list(entries))
    made.setMenu(menu)
    return _barred(bench, made, "Write a result to a file", obstacle)


def _barred(bench: Workbench, made: Button, tip: str, obstacle: Obstacle) -> Button:
    made.setToolTip(tip)
    return barred_by(bench, made, obstacle)


def heading(text: str) -> Text:
    return Text(0.5, 0.0, text, anchor=(0.5, -0.2), backed=True, in_frame=True)


def legend(entries: Mapping[str, Colour]) -> list[Mark]:
    """At the top right."""
    return [
        Text(1, 0, name, colour, (1, -row), backed=True, in_frame=True)
        for row, (name, colour) in enumerate(entries.items())
    ]
