"""What else than the layer makes times and amplitudes vary with azimuth."""

from enum import StrEnum


class Cause(StrEnum):
    OVERBURDEN = "overburden"
    PATCHES = "patches"
    STATICS = "statics"
    DIP = "dip"
    TOPOGRAPHY = "topography"
    CAP = "cap"
    FLOOR = "floor"
    SCALARS = "scalars"
    GAIN = "gain"
