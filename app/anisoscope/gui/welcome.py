"""What an empty window offers."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QIcon
from PySide6.QtWidgets import QLabel, QVBoxLayout, QWidget

from anisoscope.folders import resource
from anisoscope.gui.binding import follow
from anisoscope.gui.commands.documents import DocumentCommands, recent_projects
from anisoscope.gui.controls import button, label
from anisoscope.gui.workspaces import BOREHOLE, LABORATORY, MODELLING
from anisoscope.project.workbench import Workbench


class Welcome(QWidget):
    def __init__(self, bench: Workbench, documents: DocumentCommands, open_seismic: QAction) -> None:
        super().__init__()
        logo, waiting = QLabel(), label(tone="muted")
        logo.setPixmap(QIcon(str(resource("icon.svg"))).pixmap(84))
        self.setMinimumWidth(1)  # or the maps, which share its place, could be no narrower than it
        layout = QVBoxLayout(self)
        layout.addStretch(2)
        about = label("Fracture strike and intensity from wide-azimuth seismic gathers", "muted")
        offers = open_seismic, documents.open, documents.demo
        buttons = [button(each.text(), each.trigger, "" if k else "primary") for k, each in enumerate(offers)]
        buttons.append(button("Model a fractured rock", lambda: bench.look(workspace=MODELLING)))
        buttons.append(button("Work on a VSP", lambda: bench.look(workspace=BOREHOLE)))
        buttons.append(button("Measure a laboratory sample", lambda: bench.look(workspace=LABORATORY)))
        for path in recent_projects()[:4]:
            buttons.append(button(path.stem.replace("&", "&&"), partial(documents.open_path, path)))
            buttons[-1].setFlat(True)
            buttons[-1].setToolTip(str(path))
        hint = label("Or drop SEG-Y files or a project here.", "muted")
        for each in buttons:
            each.setFixedWidth(250)
        for widget in (logo, label("Anisoscope", "title"), about, label(), *buttons, hint, waiting):
            layout.addWidget(widget, alignment=Qt.AlignmentFlag.AlignHCenter)
        layout.addStretch(3)
        busy = "Working. The first use takes longer, because the numerical code is compiled for this machine."
        follow(
            self, bench, lambda: bool(bench.progress), lambda: waiting.setText(busy if bench.progress else "")
        )
