"""A variation with azimuth must be large enough to matter, as well as clear of the noise.

With enough picks, noise no longer hides what every model leaves out, which would be significant everywhere.
"""

from dataclasses import replace

import numpy as np

from anisoscope.arrays import Bools, Floats
from anisoscope.signal.axial import Harmonic

# An unnoticed dip of 6° gives an NMO ellipse as much as this.
LEAST_ANISOTROPY_PCT = 0.5
# The range over azimuth at the largest angle, over the reflector's RMS amplitude. An overburden with 1% of
# anisotropy changes the angles and the spreading by about this much.
LEAST_AMPLITUDE_SHARE = 0.03
# Of even azimuths. Below it, whatever a model leaves out along the offsets enters the variation with azimuth
# more than threefold. Offsets that reach a third as far across the spread as along it are near this.
LEAST_COVERAGE = 0.1


def with_floor(harmonic: Harmonic, size: Floats, least: float, doubted: Bools | bool = False) -> Harmonic:
    """The same, but never significant where `size` is below `least`, or where it is `doubted`."""
    dismissed = ((size < least) | doubted) & np.isfinite(harmonic.chance)
    return replace(harmonic, chance=np.where(dismissed, 1.0, harmonic.chance))
