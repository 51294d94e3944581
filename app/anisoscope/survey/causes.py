"""What else than the layer makes times and amplitudes vary with azimuth."""

from enum import StrEnum


class Cause(StrEnum):
    """The names begin those of their maps."""

    OVERBURDEN = "overburden"
    PATCHES = "patches"
    STATICS = "statics"
    DIP = "dip"
    TOPOGRAPHY = "topography"
    CAP = "cap"
    FLOOR = "floor"

    @property
    def label(self) -> str:
        return _LABELS[self]


_LABELS = {
    Cause.OVERBURDEN: "the overburden's own ellipse",
    Cause.PATCHES: "velocity patches",
    Cause.STATICS: "station statics",
    Cause.DIP: "dip",
    Cause.TOPOGRAPHY: "topography",
    Cause.CAP: "the rock just above the top",
    Cause.FLOOR: "the rock just below the base",
}
