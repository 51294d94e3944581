"""The entries of the Structure menu that make coherence, dip and curvature, and show them with strike."""

from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from anisoscope.gui.controls import action, barred_by
from anisoscope.gui.dialogs.structure import CurvatureDialog, StructureDialog
from anisoscope.gui.needs import lacking, lacking_traces
from anisoscope.gui.wording import with_command
from anisoscope.project.structure import show_with_strike, strike_panels
from anisoscope.project.workbench import Workbench


def structure_entries(window: QWidget, bench: Workbench) -> list[QAction]:
    def lacking_to_show() -> str:
        return "" if strike_panels(bench.project, bench.view) else "Map the structure along a horizon first"

    along = action(
        window,
        "Structure along a &horizon…",
        lambda: StructureDialog(window, bench, volumes=False).open(),
        tip=with_command("Coherence, dip, curvature and energy of the stack", "structure"),
    )
    curvature = action(
        window,
        "C&urvature of a horizon…",
        lambda: CurvatureDialog(window, bench).open(),
        tip=with_command("Principal curvatures, their strikes and dip, from the picks", "curvature"),
    )
    volumes = action(
        window,
        "Make structural vo&lumes…",
        lambda: StructureDialog(window, bench, volumes=True).open(),
        tip=with_command("The same attributes at every sample, as SEG-Y", "structure"),
    )
    together = action(
        window,
        "Show structure with &strike",
        partial(show_with_strike, bench),
        tip="Fracture strike and the strike of curvature, each in colour over coherence",
    )
    return [
        barred_by(bench, along, partial(lacking_traces, bench, "horizon")),
        barred_by(bench, curvature, partial(lacking, bench, "horizon", "velocity")),
        barred_by(bench, volumes, partial(lacking_traces, bench)),
        barred_by(bench, together, lacking_to_show),
    ]
