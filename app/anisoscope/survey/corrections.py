"""What was found to vary with azimuth besides the layer, as it bears on one horizon's picks."""

from collections.abc import Mapping
from dataclasses import dataclass

from anisoscope.arrays import Complexes, Floats
from anisoscope.survey.causes import Cause


@dataclass(frozen=True, eq=False)
class Explained:
    """Per live bin, for the layer between two horizons or for all the rock above one.

    Anisotropy is the swing of the squared NMO velocity over its mean, as a doubled-angle vector along the fast
    direction: its real part is north. It is close to `anisotropy_pct` / 100.
    """

    moveout: Floats  # (bins, 3): the base's smooth moveout, as `smooth_time` takes it
    layer: Floats  # (bins, 2): its thickness in ms, and its squared velocity per ms
    apparent: Mapping[Cause, Complexes]  # the anisotropy that each cause would have passed for
    covariance: Floats  # (bins, 2, 2): the error that the corrections leave in the layer's anisotropy
    jitter: Floats  # the variance of the static that no cause explains, in ms²
    found: Mapping[Cause, Floats]  # each cause in its own measure: a delay in ms, or a gain


@dataclass(frozen=True, eq=False)
class Corrections:
    delay: Floats  # per trace, in ms: of all the causes that are not anisotropy
    expected: Floats  # per trace: the time that it would have if the layer were isotropic
    variance: float  # of a time whose weight is 1, in ms²
    explained: Explained
