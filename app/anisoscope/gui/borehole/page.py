"""One tab of the Borehole workspace."""

from dataclasses import dataclass

from PySide6.QtWidgets import QWidget


@dataclass(frozen=True)
class Page:
    title: str
    view: QWidget
    form: QWidget  # shown in the pane on the left while the tab is in front
