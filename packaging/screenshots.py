"""Take the manual's pictures of the window, from the modelled demo survey. Needs a display or Xvfb."""

import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from anisoscope.folders import cache_folder
from anisoscope.gui.launch import collect_garbage_here
from anisoscope.gui.theme import apply_theme
from anisoscope.gui.window import MainWindow
from anisoscope.project import inversion
from anisoscope.project.demo import open_demo
from anisoscope.project.pick_qc import set_rejected
from anisoscope.project.structure import show_with_strike
from anisoscope.project.view import GatherMode, Sort
from anisoscope.project.viewing import with_another_panel
from anisoscope.survey.horizon import Horizon
from anisoscope.survey.points import PointSet
from anisoscope.survey.wells import Well

PICTURES = Path(__file__).resolve().parents[1] / "docs" / "pictures"


def settle(window: MainWindow) -> None:
    quiet_since = time.monotonic()
    while time.monotonic() - quiet_since < 0.4:
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)  # as a running event loop would
        time.sleep(0.005)
        if window.bench.requests.active:
            quiet_since = time.monotonic()


def take(window: MainWindow, name: str) -> None:
    settle(window)
    window.grab().save(str(PICTURES / f"{name}.png"))


def main() -> None:
    application = QApplication([])
    collect_garbage_here(application)
    apply_theme(dark=False)
    PICTURES.mkdir(exist_ok=True)
    window = MainWindow()
    window.resize(1500, 880)
    window.show()
    bench = window.bench
    open_demo(bench, cache_folder() / "demo")
    settle(window)
    bench.step(-2, -8)
    bench.look(sort=Sort.AZIMUTH_WITHIN_OFFSET)
    take(window, "fractures")

    evidence = bench.evidence
    chosen = evidence.places[(evidence.offsets > 1650) & (np.abs(evidence.azimuths % 180 - 30) < 12)]
    set_rejected(bench, {evidence: chosen}, True)
    bench.look(workspace="Picks", gather_mode=GatherMode.RESIDUAL)
    take(window, "picks")
    bench.undo()

    panels = bench.view.panels
    show_with_strike(bench)
    take(window, "structure")
    bench.look(panels=panels)
    bench.change_panel(0, beneath=None)

    top = next(iter(bench.project.of(Horizon)))
    bench.look(workspace="Compare", hidden=frozenset(bench.project.of(Well) | bench.project.of(PointSet)))
    bench.see(with_another_panel(bench.view))
    bench.change_panel(0, attribute="strike")
    bench.change_panel(1, contours=(top, "time_ms"), masked=True, ticks=False)
    take(window, "compare")

    bench.look(
        workspace="Horizons", panels=bench.view.panels[:1], hidden=frozenset(bench.project.of(PointSet))
    )
    bench.show(top)
    take(window, "horizons")

    bench.look(workspace="Inversion")
    bench.fill_in(inversion.SHOWN, "well", list(bench.project.of(Well))[-1])
    bench.fill_in(inversion.FORM, "slice_offset", -90.0)  # cuts across the beds above the reservoir
    inversion.add_slice(bench)
    take(window, "inversion")
    window.close_now()


if __name__ == "__main__":
    main()
