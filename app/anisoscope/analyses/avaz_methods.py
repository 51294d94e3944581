"""The analyses of amplitudes beside `avaz`, in the order that they are offered."""

from typing import Any

from anisoscope.analyses.avaz_azimuthal import ELLIPSE, FOURIER, SECTORS
from anisoscope.analyses.avaz_elastic import CRACKS, ELASTIC, STAGED
from anisoscope.analyses.declaration import Analysis

AVAZ_METHODS: tuple[Analysis[Any], ...] = ELLIPSE, FOURIER, SECTORS, ELASTIC, STAGED, CRACKS
