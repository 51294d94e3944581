"""Notes under a view: the cautions stand out, and routine ones fold away."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QToolButton, QWidget

from anisoscope.gui.controls import stack
from anisoscope.gui.panes import footnote, say
from anisoscope.messages import FEW_NOTES, ranked


class NoteBox(QWidget):
    """It takes no room until it has something to say."""

    def __init__(self) -> None:
        super().__init__()
        self.cautions, self.hint, self.routine = footnote("caution"), footnote(), footnote()
        self.fold = QToolButton(autoRaise=True)
        self.fold.setCheckable(True)
        self.fold.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.fold.setToolTip("What was assumed and done.")
        self.fold.toggled.connect(self._unfold)
        stack(self, self.cautions, self.hint, self.fold, self.routine)
        self.present(())

    def present(self, notes: Iterable[str], hint: str = "") -> None:
        """The `hint` says how to use the view, and is always shown."""
        cautions, routine = ranked(notes)
        say(self.cautions, "\n".join(cautions))
        say(self.hint, hint)
        self.routine.setText("\n".join(routine))
        self.fold.setText(f"{len(routine)} notes")
        self.fold.setVisible(len(routine) > FEW_NOTES)
        self._unfold()

    def text(self) -> str:
        return "\n".join(each.text() for each in (self.cautions, self.hint, self.routine) if each.text())

    def _unfold(self) -> None:
        is_open = self.fold.isChecked() or self.fold.isHidden()
        self.fold.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)
        self.routine.setVisible(is_open and bool(self.routine.text()))
