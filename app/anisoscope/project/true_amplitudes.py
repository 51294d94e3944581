"""The corrections that the user is trying on the active gathers, at the active horizon."""

from pathlib import Path

from anisoscope.analyses.conditioning.flow import Flow
from anisoscope.analyses.true_amplitudes.curves import Curves, CurveSettings, amplitude_curves
from anisoscope.formats.vsp_products import write_table
from anisoscope.methods.conditioning.source import unfiltered
from anisoscope.physics.layers import Layers
from anisoscope.project.overburden import FORM, chosen_layers
from anisoscope.project.store import Call
from anisoscope.project.workbench import Workbench

GHOSTS = "ghosts"  # the name of a form of the view


def obstacle(bench: Workbench) -> str:
    layers = chosen_layers(bench)
    if bench.seismic is None or bench.seismic.problem:
        return bench.seismic.problem if bench.seismic else "Open raw gathers first."
    if bench.horizon is None:
        return "Add a horizon to calibrate at."
    if isinstance(layers, str):
        return layers
    return "Choose a table of layers, or add a velocity." * (layers is None and bench.velocity is None)


def _layers(bench: Workbench) -> Layers | None:
    return layers if isinstance(layers := chosen_layers(bench), Layers) else None


def plan_curves(bench: Workbench) -> Call | None:
    """They always start from the gathers as their files hold them."""
    if obstacle(bench) or bench.survey is None:
        return None
    settings = CurveSettings.from_values(bench.view.forms.get(FORM, {}))
    return amplitude_curves, unfiltered(bench.survey), bench.horizon, _layers(bench), bench.velocity, settings


def flow_of(bench: Workbench, curves: Curves) -> Flow:
    return Flow((str(curves.step),), bench.velocity, curves.moveout, _layers(bench))


def export_curves(bench: Workbench, curves: Curves, path: Path) -> None:
    assert bench.survey is not None
    columns, unit = curves.columns(bench.survey), bench.survey.grid.unit
    bench.start(
        f"write {path}",
        lambda job: write_table(path, columns, unit),
        lambda _: bench.on_news(f"Wrote {path.name}."),
    )
