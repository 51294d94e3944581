"""Anisotropy from P waves, and the methods compared."""

from anisoscope.gui.borehole.anisotropy.amplitudes import AmplitudesView, amplitudes_form
from anisoscope.gui.borehole.anisotropy.comparison import ComparisonView, comparison_form
from anisoscope.gui.borehole.anisotropy.ellipses import EllipsesView, ellipses_form
from anisoscope.gui.borehole.page import Page
from anisoscope.project.workbench import Workbench


def anisotropy_pages(bench: Workbench) -> list[Page]:
    ellipses, amplitudes, comparison = EllipsesView(bench), AmplitudesView(bench), ComparisonView(bench)
    return [
        Page("VSP VVAZ", ellipses, ellipses_form(bench, ellipses)),
        Page("VSP AVAZ", amplitudes, amplitudes_form(bench, amplitudes)),
        Page("Methods compared", comparison, comparison_form(bench)),
    ]
