"""Choose the attribute volumes to make, and where they go."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QVBoxLayout,
    QWidget,
)

from anisoscope.analyses.volume_attributes import VOLUME_ATTRIBUTES, chosen_attributes, has_family
from anisoscope.analyses.volumes import VolumeSettings, volume_paths, volume_times
from anisoscope.errors import AnisoscopeError
from anisoscope.gui.binding import follow
from anisoscope.gui.controls import item_choice, label
from anisoscope.gui.dialogs.common import ask, file_field
from anisoscope.gui.forms import add_row, add_settings
from anisoscope.project.model import Seismic
from anisoscope.project.volumes import VOLUMES, add_volumes
from anisoscope.project.workbench import Workbench
from anisoscope.survey.velocity import Velocity

_USUAL = "interval_strike interval_significant interval_anisotropy_pct avaz_strike avaz_b_ani"
_NEEDED_BY = {"span": ("interval",), "max_angle": ("avaz",), "long_offsets": ("vvaz", "interval")}


class VolumeDialog(QDialog):
    def __init__(self, owner: QWidget, bench: Workbench) -> None:
        super().__init__(owner)
        self._owner, self._bench = owner, bench
        self.setWindowTitle("Make attribute volumes")
        self._form = QFormLayout()
        for name, text, kind, tip in (
            ("seismic", "Gathers", Seismic, "The pre-stack survey to analyse."),
            ("velocity", "Velocity", Velocity, "RMS velocity; for flattened gathers, that of their NMO."),
        ):
            add_row(self._form, name, text, item_choice(bench, name, kind, tip, 16), tip)
        add_settings(self._form, bench, VOLUMES, VolumeSettings)
        self.attributes = self._attribute_list()
        beside = bench.survey.source.paths[0].parent / "volumes" if bench.survey else ""
        self.folder = QLineEdit(
            str(self._values.get("folder") or beside), placeholderText="A folder for the files"
        )
        self.folder.setToolTip("The folder for the SEG-Y files, one for each attribute.")
        self.folder.textChanged.connect(partial(bench.fill_in, VOLUMES, "folder"))
        self.summary, self.problem = label(wrap=True), label(tone="problem", wrap=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.accept_button = buttons.addButton("Make", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.button(QDialogButtonBox.StandardButton.Cancel).setAutoDefault(False)
        self.accept_button.setAutoDefault(False)
        buttons.accepted.connect(self._make)
        buttons.rejected.connect(self.reject)
        layout, both = QVBoxLayout(self), QHBoxLayout()
        both.addLayout(self._form)
        both.addWidget(self.attributes)
        layout.addLayout(both)
        for widget in (file_field(self.folder, self._browse), self.summary, self.problem, buttons):
            layout.addWidget(widget)
        self.finished.connect(self.deleteLater)
        follow(self, bench, lambda: (self._values, bench.seismic), self._show)

    @property
    def _values(self) -> dict[str, object]:
        return dict(self._bench.view.forms.get(VOLUMES, {}))

    @property
    def _names(self) -> list[str]:
        return [
            name for name in str(self._values.get("attributes", _USUAL)).split() if name in VOLUME_ATTRIBUTES
        ]

    def _attribute_list(self) -> QListWidget:
        made = QListWidget()
        made.setAccessibleName("The volumes to make")
        made.setMinimumWidth(270)
        for name, attribute in VOLUME_ATTRIBUTES.items():
            item = QListWidgetItem(attribute.label, made)
            item.setToolTip(attribute.help)
            item.setCheckState(Qt.CheckState.Checked if name in self._names else Qt.CheckState.Unchecked)

        def keep() -> None:
            states = (made.item(row).checkState() for row in range(made.count()))
            ticked = (
                n
                for n, state in zip(VOLUME_ATTRIBUTES, states, strict=True)
                if state is Qt.CheckState.Checked
            )
            self._bench.fill_in(VOLUMES, "attributes", " ".join(ticked))

        made.itemChanged.connect(keep)
        return made

    def _browse(self) -> None:
        dialog = QFileDialog(self, "A folder for the volumes", self.folder.text())
        dialog.setFileMode(QFileDialog.FileMode.Directory)
        dialog.fileSelected.connect(self.folder.setText)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _show(self) -> None:
        names = self._names
        used = {name: any(has_family(names, each) for each in users) for name, users in _NEEDED_BY.items()}
        used["confidence"] = any(name.endswith("significant") for name in names)
        for name, is_used in used.items():
            if control := self.findChild(QWidget, name):
                control.setEnabled(is_used)
        try:
            summary, problem = self._describe(), ""
        except AnisoscopeError as error:
            summary, problem = "", str(error)
        self.summary.setText(summary)
        self.problem.setText(problem)
        self.accept_button.setEnabled(not problem)

    def _describe(self) -> str:
        seismic = self._bench.seismic
        if seismic is None or seismic.problem:
            raise AnisoscopeError(seismic.problem if seismic else "Open gathers first.")
        if not self.folder.text().strip():
            raise AnisoscopeError("Name a folder for the files.")
        time = volume_times(seismic.survey, VolumeSettings.from_values(self._values))
        count = len(chosen_attributes(self._names))
        megabytes = count * seismic.survey.grid.size * (240 + 4 * time.samples) / 1e6
        return f"{count} volume{'s' * (count > 1)} from {time}, {max(megabytes, 0.1):,.1f} MB in all."

    def _make(self) -> None:
        folder, attributes = Path(self.folder.text().strip()).expanduser(), chosen_attributes(self._names)
        make = partial(add_volumes, self._bench, folder, attributes)
        there = [path.name for path in volume_paths(folder, attributes).values() if path.exists()]
        self.accept()
        if there:
            ask(self._owner, f"{folder} already has {', '.join(there)}.", {"Replace": make})
        else:
            make()
