"""Anisotropy from P waves, and the methods compared."""

from anisoscope.gui.borehole.page import Page
from anisoscope.project.workbench import Workbench


def anisotropy_pages(bench: Workbench) -> list[Page]:
    return []
