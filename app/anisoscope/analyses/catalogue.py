"""Every analysis. The window, the command line and the Python interface offer what is listed here."""

from typing import Any

from anisoscope.analyses.avaz import AVAZ
from anisoscope.analyses.avaz_methods import AVAZ_METHODS
from anisoscope.analyses.declaration import Analysis
from anisoscope.analyses.fractures import FRACTURES
from anisoscope.analyses.vvaz import VVAZ
from anisoscope.analyses.vvaz_semblance import VVAZ_SEMBLANCE

_LISTED: tuple[Analysis[Any], ...] = (FRACTURES, VVAZ, VVAZ_SEMBLANCE, AVAZ, *AVAZ_METHODS)
ANALYSES = {analysis.name: analysis for analysis in _LISTED}
