from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from anisoscope.project.workbench import Workbench


def comparison_entries(window: QWidget, bench: Workbench) -> list[QAction]:
    return []
