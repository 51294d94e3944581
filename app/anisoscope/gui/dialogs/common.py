"""What the dialogs share."""

import re
import textwrap
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Generic, TypeVar

from PySide6.QtCore import QSettings, Qt, QTimer
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QHBoxLayout,
    QInputDialog,
    QLineEdit,
    QMessageBox,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from anisoscope.gui.binding import follow
from anisoscope.gui.controls import bar, button, label, set_tone
from anisoscope.gui.wording import with_field_names, without_options
from anisoscope.project.exporting import write_file
from anisoscope.project.store import Call, Derived, Question
from anisoscope.project.workbench import Settle, Workbench

Preview = TypeVar("Preview")
_TYPING_PAUSE_MS = 250


def preferences() -> QSettings:
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "anisoscope", "anisoscope")


def tell(owner: QWidget, message: str) -> None:
    message = with_field_names(message)
    box = QMessageBox(QMessageBox.Icon.Warning, "Anisoscope", message, QMessageBox.StandardButton.Ok, owner)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.finished.connect(box.deleteLater)
    box.open()


def ask(
    owner: QWidget,
    question: str,
    choices: Mapping[str, Callable[[], object]],
    neither: str = "Cancel",
    has_default: bool = True,
) -> None:
    """The first choice is the default, if it `has_default`, and Esc takes none of them."""
    box = QMessageBox(
        QMessageBox.Icon.Question, "Anisoscope", question, QMessageBox.StandardButton.NoButton, owner
    )
    box.setTextFormat(Qt.TextFormat.PlainText)
    buttons = {box.addButton(text, QMessageBox.ButtonRole.AcceptRole): do for text, do in choices.items()}
    box.setEscapeButton(none := box.addButton(neither, QMessageBox.ButtonRole.RejectRole))
    box.setDefaultButton(next(iter(buttons)) if has_default else none)
    box.finished.connect(
        lambda: next((do() for each, do in buttons.items() if each is box.clickedButton()), None)
    )
    box.finished.connect(box.deleteLater)
    box.open()


def answers_to(question: Question, settle: Settle) -> dict[str, Callable[[], object]]:
    error = question.error
    return {
        text.replace("&", "&&"): partial(settle, error.option, each) for text, each in error.answers.items()
    }


def ask_to_settle(owner: QWidget, question: Question, settle: Settle) -> None:
    """With a button for each answer, or a field where they cannot be listed."""
    text = with_field_names(question)
    if question.error.answers:
        ask(
            owner,
            with_field_names(without_options(question)),
            answers_to(question, settle),
            has_default=False,
        )
    else:
        ask_for_text(
            owner,
            "Anisoscope",
            textwrap.fill(text),
            "",
            lambda typed: settle(question.error.option, _as_number(typed)),
        )


def _as_number(typed: str) -> float | str:
    try:
        return float(typed)
    except ValueError:
        return typed


def ask_for_text(owner: QWidget, title: str, question: str, text: str, take: Callable[[str], None]) -> None:
    dialog = QInputDialog(owner)
    dialog.setWindowTitle(title)
    dialog.setLabelText(question)
    dialog.setTextValue(text)
    dialog.textValueSelected.connect(take)
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()


def remember_folder_of(path: Path) -> None:
    """The next file dialog starts there."""
    preferences().setValue("folder", str(path.parent))


def _file_dialog(owner: QWidget, title: str, kinds: str, take: Callable[[list[Path]], None]) -> QFileDialog:
    dialog = QFileDialog(owner, title, str(preferences().value("folder", "")), kinds)

    def chosen() -> None:
        paths = [Path(name) for name in dialog.selectedFiles()]
        remember_folder_of(paths[0])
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


def ask_to_write(
    owner: QWidget,
    bench: Workbench,
    title: str,
    name: str,
    write: Callable[[Path], None],
    kinds: dict[str, str] | None = None,
) -> None:
    """`write` makes the file in the background. It is CSV unless `kinds` says otherwise."""

    def start(path: Path) -> None:
        write_file(bench, path, partial(write, path))

    ask_where_to_save(owner, title, kinds or {".csv": "CSV"}, name, start)


def file_field(field: QLineEdit, browse: Callable[[], None]) -> QWidget:
    def unquote(text: str) -> None:
        """Windows copies a path in quotes."""
        if text.count('"') == 2 and text[0] == text[-1] == '"':
            field.setText(text[1:-1])

    field.textEdited.connect(unquote)
    field.setToolTip(field.toolTip() or field.placeholderText())
    both = QWidget()
    row = QHBoxLayout(both)
    row.setContentsMargins(0, 0, 0, 0)
    row.addWidget(field, 1)
    row.addWidget(button("Browse…", browse))
    return both


def dialog_buttons(dialog: QDialog, text: str, accept: Callable[[], None]) -> tuple[QWidget, QPushButton]:
    """A row with Cancel, and the button in it that Enter presses. The dialog is deleted once it is closed."""
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
    buttons.button(QDialogButtonBox.StandardButton.Cancel).setAutoDefault(False)
    main = buttons.addButton(text, QDialogButtonBox.ButtonRole.AcceptRole)
    main.setDefault(True)
    buttons.accepted.connect(accept)
    buttons.rejected.connect(dialog.reject)
    dialog.finished.connect(dialog.deleteLater)
    return buttons, main


def grow_to_fit(dialog: QDialog) -> None:
    """Qt makes no room for a label that comes to wrap."""
    if dialog.isVisible() and (layout := dialog.layout()):
        layout.activate()
        needed = layout.totalMinimumHeightForWidth(dialog.width())
        dialog.resize(dialog.width(), max(dialog.height(), needed))


class FormDialog(QDialog):
    """A sentence over a form. `finish` puts the buttons under the rows."""

    def __init__(self, owner: QWidget, title: str, summary: str) -> None:
        super().__init__(owner)
        self.setWindowTitle(title)
        self.setMinimumWidth(380)
        self.form = QFormLayout(self)
        self.form.addRow(label(summary, wrap=True))

    def finish(self, verb: str, do: Callable[[], None]) -> None:
        buttons, self.accept_button = dialog_buttons(self, verb, self.accept)
        self.form.addRow(buttons)
        self.accepted.connect(do)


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
        # By the name of its option. A question about one of these is asked with a button for each answer.
        self.option_fields: dict[str, QComboBox | QLineEdit] = {}
        self.answers: list[QPushButton] = []
        self._answer_row = QHBoxLayout()
        self._answer_row.addStretch()
        self._buttons, self.accept_button = dialog_buttons(self, accept_text, self._accept)
        self._layout = QVBoxLayout(self)
        self._layout.addLayout(self.body, 1)
        self._entered = False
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
        # Added last, so that the keyboard starts in the first field.
        self._layout.addWidget(self.problem)
        self._layout.addLayout(self._answer_row)
        self._layout.addWidget(self._buttons)
        follow(self, self.bench, lambda: (id(self.preview.value), self.preview.problem), self._show)
        follow(self, self.bench, self.obstacle, self._show_readiness)
        self.refresh()
        self.open()

    def source_field(self, hint: str, kinds: str) -> QLineEdit:
        """Adds a row for a file. Enter there accepts, as soon as the preview is ready."""
        field = QLineEdit(placeholderText=hint)
        field.textChanged.connect(self.edited)
        field.returnPressed.connect(self._enter)

        def browse() -> None:
            ask_for_files(self, self.windowTitle(), kinds, lambda paths: field.setText(str(paths[0])))

        self.body.addWidget(file_field(field, browse))
        return field

    def obstacle(self) -> str:
        """Why the dialog cannot be accepted now, or "" if it can."""
        if self.is_pending:
            return "The preview is being made"
        return (self.preview.problem or "Nothing has been given yet") if self.preview.value is None else ""

    def edited(self) -> None:
        self._entered = False
        self._pause.start()
        self.bench.changed()

    def refresh(self) -> None:
        self._pause.stop()
        self._call = self.plan()
        self.bench.changed()

    @property
    def is_pending(self) -> bool:
        return self._pause.isActive() or "preview" in self.bench.requests.active

    def _enter(self) -> None:
        self._entered = self.is_pending

    def _show_readiness(self) -> None:
        bar(self.accept_button, self.obstacle())
        if self._entered and not self.is_pending:
            self._entered = False
            QTimer.singleShot(0, self, self._accept)

    def _show(self) -> None:
        self.problem.setText(self.preview.problem)
        self._offer_answers(self.preview.problem)
        self.present(self.preview.value)
        grow_to_fit(self)

    def _offer_answers(self, problem: str) -> None:
        for each in self.answers:
            each.hide()
            each.deleteLater()
        self.answers = []
        if isinstance(problem, Question) and (
            problem.error.option in self.option_fields or self._field_naming(problem)
        ):
            self.answers = [button(*each) for each in answers_to(problem, self._settle).items()]
        if self.answers:
            self.problem.setText(without_options(problem))
        for place, each in enumerate(self.answers):
            self._answer_row.insertWidget(place, each)
        set_tone(self.problem, "caution" if self.answers else "problem")

    def _field_naming(self, question: Question) -> tuple[QLineEdit, int] | None:
        """Where an option such as #time= goes: the field that holds the file, and where its name ends."""
        name = re.escape(Path(question.error.source).name)
        for field in self.findChildren(QLineEdit) if question.error.option.startswith("#") else ():
            if found := re.search(rf"(?:^|[/\\ ]){name}(?:#.*?)?(?= \| |\s*$)", field.text()):
                return field, found.end()
        return None

    def _settle(self, option: str, value: object) -> None:
        problem, field = self.preview.problem, self.option_fields.get(option)
        if field is None:
            if isinstance(problem, Question) and (naming := self._field_naming(problem)):
                text, end = naming[0].text(), naming[1]
                naming[0].setText(f"{text[:end]}{option}={value}{text[end:]}")
        elif isinstance(field, QComboBox):
            field.setCurrentIndex(field.findData(str(value)))
        else:
            field.setText(str(value))
        self.refresh()

    def _accept(self) -> None:
        if self.isVisible() and not self.obstacle() and (preview := self.preview.value) is not None:
            self.accept()
            self.take(preview)

    def _finish(self) -> None:
        self._pause.stop()
        self.preview.close()
