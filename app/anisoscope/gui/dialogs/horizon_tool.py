"""The parameters of one thing that is done to a horizon."""

from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QWidget

from anisoscope.analyses.horizon_tools import HorizonTool
from anisoscope.gui.controls import item_choice, label
from anisoscope.gui.forms import add_row, add_settings
from anisoscope.project.horizon_editing import apply_tool
from anisoscope.project.workbench import Workbench
from anisoscope.survey.horizon import Horizon


class HorizonToolDialog(QDialog):
    def __init__(self, owner: QWidget, bench: Workbench, tool: HorizonTool) -> None:
        super().__init__(owner)
        self.setWindowTitle(tool.title)
        self.setMinimumWidth(380)
        form = QFormLayout(self)
        form.addRow(label(tool.summary, wrap=True))
        add_row(
            form,
            "horizon",
            "Horizon",
            item_choice(bench, "horizon", Horizon, "", 16),
            "The horizon to work on.",
        )
        self.second = QComboBox()
        if tool.needs_second:
            horizons = sorted(
                bench.project.of(Horizon).items(), key=lambda pair: pair[0] == bench.view.horizon
            )
            for key, item in horizons:
                self.second.addItem(item.name, key)
            add_row(form, "second", "Second horizon", self.second, "It may be above or below the first.")
        add_settings(form, bench, tool.name, tool.settings)
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form.addRow(buttons)
        self.accepted.connect(lambda: apply_tool(bench, tool, self.second.currentData() or ""))
        self.finished.connect(self.deleteLater)
