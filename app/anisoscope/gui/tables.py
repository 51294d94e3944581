"""The numbers behind the clicked bin's fit, such as its terms or its resolution matrix."""

from html import escape

from PySide6.QtWidgets import QTextBrowser

from anisoscope.analyses.evidence import Table
from anisoscope.gui.binding import follow_when_visible
from anisoscope.gui.wording import number
from anisoscope.project.workbench import Workbench


def _html(table: Table) -> str:
    head = "".join(f'<th align="right">{escape(name)}</th>' for name in ("", *table.columns))
    rows = "".join(
        f'<tr><th align="left">{escape(name)}</th>'
        + "".join(f'<td align="right">{number(float(value))}</td>' for value in values)
        + "</tr>"
        for name, values in zip(table.rows, table.values, strict=True)
    )
    start = '<table cellspacing="0" cellpadding="3" style="white-space: nowrap">'
    return f"<p>{escape(table.title)}</p>{start}<tr>{head}</tr>{rows}</table>"


class FitTables(QTextBrowser):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self.setPlaceholderText("An analysis of amplitudes shows its terms here.")
        follow_when_visible(self, bench, lambda: bench.inspection.value, self._show)

    def _show(self) -> None:
        seen = self._bench.inspection.value
        tables = [table for evidence in seen.evidence for table in evidence.tables] if seen else []
        self.setHtml("".join(map(_html, tables)))
