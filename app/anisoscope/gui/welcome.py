"""What an empty window offers."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QIcon
from PySide6.QtWidgets import QLabel, QVBoxLayout, QWidget

from anisoscope.folders import resource
from anisoscope.gui.binding import follow
from anisoscope.gui.controls import button, label
from anisoscope.project.workbench import Workbench


class Welcome(QWidget):
    def __init__(self, bench: Workbench, *offers: QAction) -> None:
        super().__init__()
        logo, waiting = QLabel(), label(tone="muted")
        logo.setPixmap(QIcon(str(resource("icon.svg"))).pixmap(84))
        layout = QVBoxLayout(self)
        layout.addStretch(2)
        about = label("Fracture strike and intensity from wide-azimuth seismic gathers", "muted")
        buttons = [button(each.text(), each.trigger, "" if k else "primary") for k, each in enumerate(offers)]
        for each in buttons:
            each.setFixedWidth(250)
        for widget in (logo, label("Anisoscope", "title"), about, label(), *buttons, label(), waiting):
            layout.addWidget(widget, alignment=Qt.AlignmentFlag.AlignHCenter)
        layout.addStretch(3)
        busy = "Working. The first use takes longer, because the numerical code is compiled for this machine."
        follow(
            self, bench, lambda: bool(bench.progress), lambda: waiting.setText(busy if bench.progress else "")
        )
