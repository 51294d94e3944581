"""A pane of paragraphs that follows a result."""

from html import escape

from PySide6.QtWidgets import QTextBrowser

from anisoscope.gui.theme import Ink
from anisoscope.gui.wording import with_field_names


class Report(QTextBrowser):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)

    def present(self, html: str) -> None:
        """The reader keeps their place."""
        scrolled = self.verticalScrollBar().value()
        self.setHtml(html)
        self.verticalScrollBar().setValue(scrolled)


def paragraph(text: str, ink: Ink = Ink.TEXT, bold: bool = False) -> str:
    style = f"margin: 0 0 5px 0; color: {ink.colour.name()}; font-weight: {'bold' if bold else 'normal'}"
    return f'<p style="{style}">{escape(with_field_names(text))}</p>'
