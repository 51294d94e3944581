"""The tabs of the Borehole workspace, each with its own form."""

from PySide6.QtWidgets import QStackedWidget, QTabWidget

from anisoscope.gui.binding import follow
from anisoscope.gui.borehole.anisotropy import anisotropy_pages
from anisoscope.gui.borehole.processing.pages import processing_pages
from anisoscope.gui.borehole.splitting.pages import splitting_pages
from anisoscope.project.workbench import Workbench


class BoreholeView(QTabWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self.setDocumentMode(True)
        self.forms = QStackedWidget()
        pages = (*splitting_pages(bench), *processing_pages(bench), *anisotropy_pages(bench))
        self.pages = {page.title: page for page in pages}
        for page in pages:
            self.addTab(page.view, page.title)
            self.forms.addWidget(page.form)

        def chosen() -> int:
            title = bench.view.forms.get("borehole", {}).get("page")
            return next((index for index, page in enumerate(pages) if page.title == title), 0)

        self.currentChanged.connect(self.forms.setCurrentIndex)
        self.currentChanged.connect(lambda index: bench.fill_in("borehole", "page", pages[index].title))
        follow(self, bench, chosen, lambda: self.setCurrentIndex(chosen()))
