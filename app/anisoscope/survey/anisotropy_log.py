"""Strike and anisotropy against depth at a well, by one method."""

from collections.abc import Mapping
from dataclasses import dataclass

from anisoscope.arrays import Floats
from anisoscope.survey.maps import Attribute
from anisoscope.survey.units import LengthUnit


@dataclass(frozen=True, eq=False)
class AnisotropyLog:
    """One row for each layer or level, by ascending depth. NaN is null, and `reasons` says why.

    There are always the columns top, bottom, strike, strike_std and significant. For a level, top and
    bottom are the same. `reasons` has a text for each row, which is empty where it has a strike.
    """

    method: str  # as the user sees it, such as "Shear splitting"
    unit: LengthUnit
    attributes: tuple[Attribute, ...]
    columns: Mapping[str, Floats]
    reasons: tuple[str, ...]
    notes: tuple[str, ...] = ()
