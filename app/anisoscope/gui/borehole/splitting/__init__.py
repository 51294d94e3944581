"""Shear-wave splitting."""

from anisoscope.gui.borehole.page import Page
from anisoscope.project.workbench import Workbench


def splitting_pages(bench: Workbench) -> list[Page]:
    return []
