from PySide6.QtWidgets import QWidget

from anisoscope.project.workbench import Workbench


class AmplitudesView(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
