"""What the user is looking at. Changing it is not an edit."""

from dataclasses import dataclass, field
from enum import StrEnum

from anisoscope.analyses.catalogue import ANALYSES
from anisoscope.project.model import Order
from anisoscope.survey.colours import ColourScale


class Sort(StrEnum):
    OFFSET = "offset"
    AZIMUTH = "azimuth"
    AZIMUTH_WITHIN_OFFSET = "azimuth within offset"


class TraceStyle(StrEnum):
    DENSITY = "density"
    WIGGLE = "wiggle"
    BOTH = "both"


@dataclass(frozen=True)
class MapPanel:
    item: str = ""
    attribute: str = ""
    scale: ColourScale | None = None  # None is the attribute's natural one
    ticks: bool = True


@dataclass(frozen=True)
class View:
    """Items are named by their keys. `place` is the clicked point of the map, as X and Y."""

    seismic: str = ""
    result: str = ""
    place: tuple[float, float] | None = None
    hidden: frozenset[str] = frozenset()
    panels: tuple[MapPanel, ...] = (MapPanel(),)
    focus: int = 0
    draft: Order = field(default_factory=lambda: Order(next(iter(ANALYSES))))
    sort: Sort = Sort.OFFSET
    trace_style: TraceStyle = TraceStyle.DENSITY
    gain: float = 1.0
    whole_supergather: bool = False
    evidence: int = 0
    measure: int = 0

    @property
    def panel(self) -> MapPanel:
        return self.panels[self.focus]


@dataclass(frozen=True)
class Pointer:
    """Where the mouse is, in whichever view it is over."""

    x: float
    y: float
    time_ms: float | None = None
    reading: str = ""
