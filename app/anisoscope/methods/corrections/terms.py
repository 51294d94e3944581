"""The unknowns of each cause in a region, and how large they are taken to be before the data have a say."""

from dataclasses import replace

import numpy as np

from anisoscope.errors import InputError
from anisoscope.methods.corrections.causes import Artefact, Screen, Smooth
from anisoscope.methods.corrections.inference import Field
from anisoscope.methods.corrections.nodes import Nodes
from anisoscope.methods.corrections.region import Region
from anisoscope.methods.corrections.wishes import Wishes
from anisoscope.survey.causes import Cause

TUNING = Smooth(Artefact.TUNING, Field.numbers(0.2, 4))
RESPONSE = Smooth(Artefact.RESPONSE, Field.numbers(0.1, 6, least=0.02))
_COARSE = 3.0  # cells between the nodes of an ellipse that changes across the map
_LEAST_DIP = 0.002  # its squared sine


def smooth_terms(region: Region, wishes: Wishes, has_statics: bool) -> tuple[Smooth, ...]:
    nodes = Nodes.covering(region.half, 0, _COARSE * region.cell_size)

    def varying(cause: Cause) -> Smooth:
        sizes = np.full(2, 0.002**2)
        return Smooth(cause, Field(nodes.shape, nodes.blobs(0.8, 3), sizes, sizes / 100, 2), nodes)

    terms = [Smooth(Cause.OVERBURDEN, Field.numbers(0.1, 8))]
    if len(region.horizons) > 1:
        terms.append(varying(Cause.OVERBURDEN))
        for cause in (Cause.CAP, Cause.FLOOR):
            terms += [Smooth(cause, Field.numbers(0.005, 2, least=0.002)), varying(cause)]
    # Migration would have mixed the statics of many stations.
    migrated = False if has_statics else region.surface.migrated
    dipping = wishes.dip if wishes.dip is not None else None if migrated is None else not migrated
    slowness = region.setting.moveouts[0].lower[region.bins]
    steepest = max(np.max(np.abs(each[region.bins]) ** 2 / slowness) for each in region.setting.dips)
    if dipping is not False and steepest > _LEAST_DIP:
        # The dip follows from the velocity where the beds pinch out, which is known only roughly.
        mean, spread = (1.0, 0.25) if dipping else (0.5, 0.5)
        terms.append(Smooth(Cause.DIP, Field.numbers(spread, 1), mean=mean))
    if region.surface.heights is not None and wishes.topography is not False:
        terms.append(Smooth(Cause.TOPOGRAPHY, Field.numbers(2.0, 2)))
    return tuple(terms)


def screen_nodes(region: Region) -> Nodes:
    return Nodes.covering(region.half, region.longest / 2, region.cell_size)


def buried_screen(region: Region, share: float, like: Screen | None = None) -> Screen:
    """At this share of the time to the top."""
    time_ms = share * region.top_ms
    if like:
        return replace(like, time_ms=time_ms, speed=_speed(region, time_ms))
    nodes = screen_nodes(region)
    sizes = np.full(len(bands := nodes.bands()), 0.1)
    field = Field(nodes.shape, bands, sizes, sizes / 1e4)
    return Screen(Cause.PATCHES, field, nodes, time_ms, _speed(region, time_ms))


def surface_screen(region: Region, spread: float, stations: int) -> Screen:
    """The smooth part of the statics, which has to be solved for together with the other causes."""
    nodes = screen_nodes(region)
    sizes = spread**2 * np.prod(nodes.shape) / max(stations, 1) * np.array([1, 0.1, 0.1])
    field = Field(nodes.shape, nodes.blobs(0.1, 1.5, 5), sizes, sizes * (0.3, 0.01, 0.01))
    return Screen(Cause.STATICS, field, nodes, 0.0, 1.0)


def share_at(region: Region, depth: float) -> float:
    """Of the time to the top."""
    times = np.linspace(0, region.top_ms, 50)
    depths = [_speed(region, each) * each / 2 for each in times]
    if depth > depths[-1]:
        top, unit = region.horizons[0].horizon.name, region.horizons[0].survey.grid.unit.symbol
        raise InputError("patch_depth", f"must be above {top}, which is about {depths[-1]:.0f} {unit} down")
    return float(np.interp(depth, depths, times)) / region.top_ms


def _speed(region: Region, time_ms: float) -> float:
    picks = region.horizons[0]
    middle = picks.survey.live.numbers[region.bins[np.abs(region.positions).argmin()]]
    return float(picks.velocity.at(picks.survey.grid, middle).rms(time_ms)) / 1000
