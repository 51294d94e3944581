"""What the user says of the causes."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Wishes:
    """Whether each cause is to be solved for; with None, the data decide."""

    patches: bool | None = None
    patch_depth: float | None = None
    statics: bool | None = None
    dip: bool | None = None
    topography: bool | None = None
    gains: bool | None = None
    trimmed: bool | None = None
