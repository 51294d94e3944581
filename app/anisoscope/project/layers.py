"""What an item looks like on the map."""

from functools import lru_cache

import numpy as np

from anisoscope.project.model import Project, Result, Seismic
from anisoscope.survey.horizon import Horizon
from anisoscope.survey.maps import Attribute, Maps, Reason, Scale

TIME = Attribute("time", "Two-way time", "ms")
_FOLD = Attribute("fold", "Fold", "", "Live traces in the bin.", Scale.COUNT)


def maps_of(project: Project, key: str) -> Maps | None:
    return maps_in(project.items[key].content) if key in project.items else None


def maps_in(content: object) -> Maps | None:
    if isinstance(content, Result):
        return content.maps
    return _derived_maps(content) if isinstance(content, Seismic | Horizon) else None


@lru_cache(maxsize=16)
def _derived_maps(content: Seismic | Horizon) -> Maps:
    if isinstance(content, Horizon):
        return Maps.single(content.grid, TIME, content.times, Reason.NO_HORIZON)
    fold = content.survey.fold
    return Maps.single(content.survey.grid, _FOLD, np.where(fold > 0, fold, np.nan), Reason.NO_TRACES)


def first_attribute(content: object) -> str:
    """What to show of an item until the user chooses: for a result, the intensity under its ticks."""
    maps = maps_in(content)
    if maps is None:
        return ""
    liked = [content.recipe.analysis.intensity] if isinstance(content, Result) else []
    return next((name for name in (*liked, *maps) if _is_informative(maps, name)), next(iter(maps)))


def _is_informative(maps: Maps, name: str) -> bool:
    return maps.attribute(name).scale is not Scale.FLAG and bool(np.isfinite(maps[name]).any())
