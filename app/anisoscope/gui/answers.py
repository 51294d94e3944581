"""A row of buttons under a problem that is a question."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QLabel, QPushButton

from anisoscope.gui.controls import button, set_tone
from anisoscope.gui.dialogs.common import answers_to
from anisoscope.gui.wording import without_options
from anisoscope.project.store import Question
from anisoscope.project.workbench import Settle


class AnswerRow(QHBoxLayout):
    def __init__(self, text: QLabel, alignment: Qt.AlignmentFlag) -> None:
        """`text` shows the problem, and has its own tone while that is no question."""
        super().__init__()
        self._text, self._tone = text, str(text.property("tone"))
        self.buttons: list[QPushButton] = []
        self.setAlignment(alignment)

    def present(self, problem: str, settle: Settle | None) -> None:
        """Without `settle`, a question is shown as any other problem."""
        for each in self.buttons:
            each.hide()
            each.deleteLater()
        choices = answers_to(problem, settle) if settle and isinstance(problem, Question) else {}
        self.buttons = [button(*each) for each in choices.items()]
        for each in self.buttons:
            self.addWidget(each)
        self._text.setText(without_options(problem) if choices else problem)
        set_tone(self._text, "caution" if choices else self._tone)
