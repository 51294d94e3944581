"""The statics of a region's sources and receivers.

There are too many to solve for with the other causes. So only what changes from one station to the next is
taken here, in turns with those, and a screen at the surface holds the rest.
"""

from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Complexes, Floats, Ints
from anisoscope.methods.corrections.region import Region
from anisoscope.methods.corrections.stations import at_traces, improve_stations, station_spread
from anisoscope.methods.corrections.terms import screen_nodes

_LEAST_MS = 0.3
_HIDDEN = 1.3  # the other causes have taken some of the statics by the time they are first seen
_SMOOTHINGS = 3


@dataclass(frozen=True)
class Statics:
    ends: Ints
    places: Complexes
    spread: float  # in ms
    values: Floats

    @classmethod
    def sought(cls, region: Region, wish: bool | None) -> "Statics | None":
        """In the region's residuals. None if there are no shared stations, or none that stand out."""
        surface = region.surface
        if wish is False or surface.stations is None or surface.positions is None:
            return None
        ends = surface.stations[region.places]
        spread = station_spread(ends, *region.shared_residuals())
        if spread < _LEAST_MS and not wish:
            return None
        places = region.located(surface.positions)
        return cls(ends, places, max(spread, _LEAST_MS), np.zeros(len(places)))

    def improve(self, region: Region, *, with_smooth_part: bool) -> None:
        seen = 1.0 * (
            improve_stations(self.ends, *region.shared_residuals(), _HIDDEN * self.spread, self.values) > 0
        )
        region.set_statics(at_traces(self.ends, self.values))
        region.weigh()
        if not with_smooth_part:
            nodes = screen_nodes(region)
            for _ in range(_SMOOTHINGS):
                self.values[:] -= seen * nodes.smoothed(self.values, seen, self.places)
            region.set_statics(at_traces(self.ends, self.values))
