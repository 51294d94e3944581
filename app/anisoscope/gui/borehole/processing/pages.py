"""The pages of P-wave VSP processing."""

from anisoscope.gui.borehole.page import Page
from anisoscope.gui.borehole.processing.form import processing_form
from anisoscope.gui.borehole.processing.velocities import VelocitiesView
from anisoscope.gui.borehole.processing.waves import WavesView
from anisoscope.project.workbench import Workbench


def processing_pages(bench: Workbench) -> list[Page]:
    waves, velocities = WavesView(bench), VelocitiesView(bench)
    return [
        Page("P waves", waves, processing_form(bench, waves.parameters)),
        Page("Velocities and corridor", velocities, processing_form(bench, velocities.parameters)),
    ]
