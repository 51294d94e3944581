"""What the dialogs share."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Generic, TypeVar

from PySide6.QtCore import QSettings, Qt, QTimer
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QHBoxLayout,
    QLineEdit,
    QMessageBox,
    QVBoxLayout,
    QWidget,
)

from anisoscope.gui.binding import follow
from anisoscope.gui.controls import button, label
from anisoscope.project.store import Call, Derived
from anisoscope.project.workbench import Workbench

Preview = TypeVar("Preview")
_TYPING_PAUSE_MS = 250


def preferences() -> QSettings:
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "anisoscope", "anisoscope")


def tell(owner: QWidget, message: str) -> None:
    box = QMessageBox(QMessageBox.Icon.Warning, "Anisoscope", message, QMessageBox.StandardButton.Ok, owner)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.finished.connect(box.deleteLater)
    box.open()


def ask(
    owner: QWidget, question: str, choices: Mapping[str, Callable[[], object]], neither: str = "Cancel"
) -> None:
    """The first choice is the default, and Esc takes none of them."""
    box = QMessageBox(
        QMessageBox.Icon.Question, "Anisoscope", question, QMessageBox.StandardButton.NoButton, owner
    )
    box.setTextFormat(Qt.TextFormat.PlainText)
    buttons = {box.addButton(text, QMessageBox.ButtonRole.AcceptRole): do for text, do in choices.items()}
    box.setEscapeButton(box.addButton(neither, QMessageBox.ButtonRole.RejectRole))
    box.setDefaultButton(next(iter(buttons)))
    box.finished.connect(
        lambda: next((do() for each, do in buttons.items() if each is box.clickedButton()), None)
    )
    box.finished.connect(box.deleteLater)
    box.open()


def _file_dialog(owner: QWidget, title: str, kinds: str, take: Callable[[list[Path]], None]) -> QFileDialog:
    dialog = QFileDialog(owner, title, str(preferences().value("folder", "")), kinds)

    def chosen() -> None:
        paths = [Path(name) for name in dialog.selectedFiles()]
        preferences().setValue("folder", str(paths[0].parent))
        take(paths)

    dialog.accepted.connect(chosen)
    dialog.finished.connect(dialog.deleteLater)
    return dialog


def ask_for_files(
    owner: QWidget, title: str, kinds: str, take: Callable[[list[Path]], None], many: bool = False
) -> None:
    dialog = _file_dialog(owner, title, f"{kinds};;All files (*)", take)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles if many else QFileDialog.FileMode.ExistingFile)
    dialog.open()


def ask_where_to_save(
    owner: QWidget, title: str, kinds: dict[str, str], name: str, take: Callable[[Path], None]
) -> None:
    """`kinds` gives the description of each extension."""
    filters = {f"{text} (*{suffix})": suffix for suffix, text in kinds.items()}
    dialog = _file_dialog(owner, title, ";;".join(filters), lambda paths: take(paths[0]))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(next(iter(kinds)))
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(filters[chosen]))
    dialog.selectFile("".join(c if c.isalnum() or c in "-_" else "_" for c in name))
    dialog.open()


def file_field(field: QLineEdit, browse: Callable[[], None]) -> QWidget:
    both = QWidget()
    row = QHBoxLayout(both)
    row.setContentsMargins(0, 0, 0, 0)
    row.addWidget(field, 1)
    row.addWidget(button("Browse…", browse))
    return both


class PreviewDialog(QDialog, Generic[Preview]):
    """Works out a preview in the background as the user types. It can be accepted only once that is ready."""

    def __init__(self, owner: QWidget, bench: Workbench, title: str, accept_text: str) -> None:
        super().__init__(owner)
        self.bench = bench
        self.setWindowTitle(title)
        self._call: Call | None = None
        self.preview: Derived[Preview] = Derived(bench, "preview", lambda: self._call)
        self.body = QVBoxLayout()
        self.problem = label(tone="problem", wrap=True)
        self.problem.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.accept_button = buttons.addButton(accept_text, QDialogButtonBox.ButtonRole.AcceptRole)
        self.accept_button.setDefault(True)
        buttons.button(QDialogButtonBox.StandardButton.Cancel).setAutoDefault(False)
        buttons.accepted.connect(self._accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addLayout(self.body, 1)
        layout.addWidget(self.problem)
        layout.addWidget(buttons)
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self.refresh)
        self.finished.connect(self._finish)

    def plan(self) -> Call | None:
        """The call that makes the preview from what the fields hold."""
        raise NotImplementedError

    def present(self, preview: Preview | None) -> None:
        raise NotImplementedError

    def take(self, preview: Preview) -> None:
        raise NotImplementedError

    def start(self) -> None:
        follow(self, self.bench, lambda: (id(self.preview.value), self.preview.problem), self._show)
        follow(self, self.bench, self._is_ready, lambda: self.accept_button.setEnabled(self._is_ready()))
        self.refresh()
        self.open()

    def edited(self) -> None:
        self._pause.start()
        self.bench.changed()

    def refresh(self) -> None:
        self._pause.stop()
        self._call = self.plan()
        self.bench.changed()

    @property
    def is_pending(self) -> bool:
        return self._pause.isActive() or "preview" in self.bench.requests.active

    def _is_ready(self) -> bool:
        return self.preview.value is not None and not self.is_pending

    def _show(self) -> None:
        self.problem.setText(self.preview.problem)
        self.present(self.preview.value)

    def _accept(self) -> None:
        if self._is_ready() and (preview := self.preview.value) is not None:
            self.accept()
            self.take(preview)

    def _finish(self) -> None:
        self._pause.stop()
        self.preview.close()
        self.deleteLater()
