"""P-wave VSP processing."""

from anisoscope.gui.borehole.page import Page
from anisoscope.project.workbench import Workbench


def processing_pages(bench: Workbench) -> list[Page]:
    return []
