"""The corrections and what they rest on; and the ghost calculator."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QToolButton, QWidget

from anisoscope.analyses.true_amplitudes.curves import CurveSettings
from anisoscope.analyses.true_amplitudes.ghosts import GhostSettings, ghost_depths
from anisoscope.gui.binding import follow
from anisoscope.gui.controls import action, barred_by, button, item_choice, label, stack
from anisoscope.gui.dialogs.common import ask_for_files
from anisoscope.gui.forms import FormArea, add_row, add_settings
from anisoscope.project.model import Seismic
from anisoscope.project.overburden import FORM, choose_layers, layers_file
from anisoscope.project.true_amplitudes import GHOSTS
from anisoscope.project.workbench import Workbench
from anisoscope.survey.horizon import Horizon
from anisoscope.survey.velocity import Velocity

_LAYERS_TIP = (
    "A table of flat layers from time zero down. It gives the transmission loss and the exact curve."
)


class CorrectionsPane(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        form = FormArea(bench, lambda: bench.survey and bench.survey.grid.unit, self._fill)
        stack(self, form, grows=form)

    def _fill(self, form: QFormLayout) -> None:
        bench = self._bench
        for name, title, kind, tip in (
            ("seismic", "Gathers", Seismic, "Raw and unmigrated, as their files hold them."),
            ("horizon", "Horizon", Horizon, "The reflector that is plotted, and that calibrates."),
            ("velocity", "Velocity", Velocity, "Guides the picks, and with no layers gives the rays."),
        ):
            add_row(form, name, title, item_choice(bench, name, kind, tip, 5), tip)
        add_row(form, "layers", "Layers", self._layers_field(), _LAYERS_TIP)
        add_settings(form, bench, FORM, CurveSettings)
        form.addRow(label("Ghost calculator", "heading"))
        add_settings(form, bench, GHOSTS, GhostSettings)
        answer = label(wrap=True)
        answer.setObjectName("ghost")
        form.addRow(answer)

        def said() -> str:
            return str(ghost_depths(GhostSettings.from_values(bench.view.forms.get(GHOSTS, {}))))

        follow(answer, bench, said, lambda: answer.setText(said()))

    def _layers_field(self) -> QWidget:
        bench, holder, clear = self._bench, QWidget(), QToolButton(autoRaise=True)
        kinds = "Tables (*.csv *.txt)"
        choose = button(
            "", lambda: ask_for_files(self, "Layers", kinds, lambda paths: choose_layers(bench, paths[0]))
        )
        choose.setObjectName("choose layers")
        choose.setMinimumWidth(40)
        none = action(clear, "Use no layers", partial(choose_layers, bench, None), picture="close")
        clear.setDefaultAction(
            barred_by(bench, none, lambda: "" if layers_file(bench) else "None are chosen")
        )

        def name_it() -> None:
            name = Path(layers_file(bench)).name
            choose.setText(f"…{name[-10:]}" if len(name) > 11 else name or "Choose…")
            choose.setToolTip(layers_file(bench) or _LAYERS_TIP)

        follow(choose, bench, partial(layers_file, bench), name_it)
        row = QHBoxLayout(holder)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        row.addWidget(choose, 1)
        row.addWidget(clear)
        return holder
