"""The row of a form that chooses the table of layers above a reflector."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QFormLayout, QToolButton

from anisoscope.gui.binding import follow
from anisoscope.gui.controls import action, barred_by, button
from anisoscope.gui.dialogs.common import ask_for_files
from anisoscope.gui.forms import add_row
from anisoscope.gui.panes import side_by_side
from anisoscope.project.overburden import choose_layers, layers_file
from anisoscope.project.workbench import Workbench

_TIP = "A table of flat layers from time zero down. It gives the transmission loss and the exact curve."


def add_layers_row(form: QFormLayout, bench: Workbench) -> None:
    def browse() -> None:
        kinds = "Tables (*.csv *.txt)"
        ask_for_files(choose.window(), "Layers", kinds, lambda paths: choose_layers(bench, paths[0]))

    def name_it() -> None:
        name = Path(layers_file(bench)).name
        choose.setText(f"…{name[-10:]}" if len(name) > 11 else name or "Choose…")
        choose.setToolTip(layers_file(bench) or _TIP)

    choose, clear = button("", browse), QToolButton(autoRaise=True)
    choose.setMinimumWidth(40)
    follow(choose, bench, partial(layers_file, bench), name_it)
    none = action(clear, "Use no layers", partial(choose_layers, bench, None), picture="close")
    clear.setDefaultAction(barred_by(bench, none, lambda: "" if layers_file(bench) else "None are chosen"))
    add_row(form, "layers", "Layers", side_by_side((choose, 1), (clear, 0)), _TIP)
