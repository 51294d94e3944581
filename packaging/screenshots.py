"""Take the manual's pictures of the window, from the modelled demo survey. Needs a display or Xvfb."""

import time
from pathlib import Path

from PySide6.QtWidgets import QApplication

from anisoscope.folders import cache_folder
from anisoscope.gui.launch import collect_garbage_here
from anisoscope.gui.theme import apply_theme
from anisoscope.gui.window import MainWindow
from anisoscope.project.loading import open_demo
from anisoscope.project.view import Sort

PICTURES = Path(__file__).resolve().parents[1] / "docs" / "pictures"


def settle(window: MainWindow) -> None:
    quiet_since = time.monotonic()
    while time.monotonic() - quiet_since < 0.4:
        QApplication.processEvents()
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
    open_demo(window.bench, cache_folder() / "demo")
    settle(window)
    window.bench.step(0, -8)
    window.bench.look(sort=Sort.AZIMUTH_WITHIN_OFFSET)
    take(window, "fractures")
    window.close_now()


if __name__ == "__main__":
    main()
