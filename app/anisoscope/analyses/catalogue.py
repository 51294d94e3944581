"""Every analysis. The window, the command line and the Python interface offer what is listed here."""

from typing import Any

from anisoscope.analyses.avaz import AVAZ
from anisoscope.analyses.declaration import Analysis
from anisoscope.analyses.vvaz import VVAZ

ANALYSES: dict[str, Analysis[Any]] = {analysis.name: analysis for analysis in (VVAZ, AVAZ)}
