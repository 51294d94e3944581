"""The pages of shear-wave splitting."""

from anisoscope.gui.borehole.page import Page
from anisoscope.gui.borehole.splitting.forms import four_component_form, one_source_form
from anisoscope.gui.borehole.splitting.level import LevelView
from anisoscope.gui.borehole.splitting.log import LogView
from anisoscope.gui.borehole.splitting.one_source import OneSourceView
from anisoscope.gui.borehole.splitting.rotation import RotationView
from anisoscope.gui.borehole.splitting.work import FourComponentWork, OneSourceWork
from anisoscope.project.workbench import Workbench


def splitting_pages(bench: Workbench) -> list[Page]:
    four, one = FourComponentWork(bench), OneSourceWork(bench)
    return [
        Page("Alford", RotationView(four), four_component_form(four)),
        Page("Fast and slow", LevelView(four), four_component_form(four)),
        Page("Splitting log", LogView(four), four_component_form(four)),
        Page("One source", OneSourceView(one), one_source_form(one)),
    ]
