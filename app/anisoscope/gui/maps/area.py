"""The middle of the window: the map, under the cautions of the result on it."""

from PySide6.QtWidgets import QWidget

from anisoscope.gui.binding import follow
from anisoscope.gui.controls import label, stack
from anisoscope.gui.maps.panel import MapView
from anisoscope.project.model import Result
from anisoscope.project.workbench import Workbench


class MapArea(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self.views = [MapView(bench, 0)]
        self.cautions = label(tone="caution", wrap=True)
        self.cautions.setMargin(4)
        stack(self, self.views[0], self.cautions, grows=self.views[0])
        follow(self, bench, self._cautions, self._show_cautions)

    def _cautions(self) -> tuple[str, ...]:
        result = self._bench.project.get(self._bench.view.panel.item, Result)
        return result.cautions if result else ()

    def _show_cautions(self) -> None:
        cautions = self._cautions()
        more = f" (and {len(cautions) - 1} more in Notes)" if len(cautions) > 1 else ""
        self.cautions.setText(cautions[0] + more if cautions else "")
        self.cautions.setToolTip("\n".join(cautions))
        self.cautions.setVisible(bool(cautions))
