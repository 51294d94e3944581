"""The values inside the polygon, or else inside the part of the map that is in view."""

from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.jobs.job import Job
from anisoscope.project.view import Place
from anisoscope.survey.maps import Maps
from anisoscope.survey.polygons import inside_polygon


@dataclass(frozen=True)
class Source:
    maps: Maps
    attribute: str


@dataclass(frozen=True, eq=False)
class Region:
    """Each array has a value for each bin of the region where `shown` has one."""

    shown: Source
    values: Floats
    other: Source | None
    others: Floats
    strikes: Floats  # of the significant bins
    where: str


def values_in(
    shown: Source,
    other: Source | None,
    with_strikes: Maps | None,
    polygon: tuple[Place, ...],
    extent: tuple[Place, Place] | None,
    masked: bool,
    job: Job,
) -> Region:
    x, y = shown.maps.grid.centres()
    inside, where = np.ones(x.shape, bool), "the whole map"
    if len(polygon) > 2:
        inside, where = inside_polygon(x, y, polygon), "the polygon"
    elif extent is not None:
        (west, south), (east, north) = extent
        inside, where = (x >= west) & (x <= east) & (y >= south) & (y <= north), "view"
    inside &= np.isfinite(shown.maps[shown.attribute])

    def sampled(maps: Maps | None, name: str) -> Floats:
        return maps.grid.sample(maps[name], x[inside], y[inside]) if maps else np.full(inside.sum(), np.nan)

    if masked and with_strikes is not None:
        inside[inside] = sampled(with_strikes, "significant") == 1
    strikes = sampled(with_strikes, "strike")[sampled(with_strikes, "significant") == 1]
    others = sampled(other.maps, other.attribute) if other else sampled(None, "")
    return Region(shown, sampled(shown.maps, shown.attribute), other, others, strikes, where)
