"""The modelling workspace: its form, and the view of what the form describes."""

from anisoscope.gui.modelling.form import modelling_form
from anisoscope.gui.modelling.view import ModellingView

__all__ = ["ModellingView", "modelling_form"]
