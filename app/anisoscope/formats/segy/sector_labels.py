"""Which sector each file is, by the numbers that differ between their names or their text headers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.formats.segy.conventions import azimuth_cards

# A dash is a minus sign only where it joins nothing.
_NUMBER = re.compile(r"((?<![A-Z\d])(?<!\d )-)?\d+([.P]\d+)?")
_CALLED_AZIMUTH = re.compile(r"(?<![A-Z])(AZ|AZI|AZM|AZIM|AZIMUTHS?)[^A-Z\d]*$")
_CALLED_OTHER = re.compile(
    r"(?<![A-Z])(OFF\w*|ANG\w*|INC\w*|[IX]L|\w*LINES?|PART|OVT|TILE|SWATH|FOLD|TRACES|CDP|V)[^A-Z\d]*$"
)
_RANGE_MARK = re.compile(r" *(DEG\w*)?[ _]*(-|_|TO|\.\.)[ _]*")
_HALVES = (
    ("N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE"),
    ("S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW"),
)
_DEGREES = {name: 22.5 * k for half in _HALVES for k, name in enumerate(half)}
_DEGREES |= {"NS": 0.0, "NESW": 45.0, "EW": 90.0, "NWSE": 135.0}
_POINT = re.compile(rf"(?<![A-Z\d])({'|'.join(_DEGREES)})(?![A-Z\d]|[ _-]\d)")
_NARROWEST = 5.0  # degrees; numbers that are closer count the sectors


@dataclass(frozen=True, eq=False)
class Labels:
    """A number for each file. They are `sure` to be azimuths if called so, or if they go evenly round."""

    numbers: Floats
    source: str
    are_azimuths: bool = False
    sure: bool = False

    @property
    def step(self) -> float:
        return float(np.diff(np.unique(self.numbers)).min())

    def __str__(self) -> str:
        return listed(self.numbers)


def listed(numbers: Sequence[float] | Floats) -> str:
    return ",".join(f"{each:g}" for each in numbers)


def labels_of_names(paths: Sequence[Path]) -> Labels | None:
    stems, folders = [path.stem for path in paths], [path.absolute().parent.name for path in paths]
    return _labels([_in_degrees(stem) for stem in stems], "names") or _labels(folders, "folders")


def _in_degrees(name: str) -> str:
    """With numbers for bearings such as N30W, and for the first point of the compass in it."""
    name = re.sub(r"(?<![A-Z])N(\d+)W(?![A-Z])", lambda found: f"N{180 - int(found[1])}E", name.upper())
    return _POINT.sub(lambda found: f"{_DEGREES[found[0]]:g}", name, count=1)


def labels_of_texts(texts: Sequence[str]) -> Labels | None:
    return _labels([" ; ".join(azimuth_cards(text)) for text in texts], "text headers", are_of_azimuths=True)


def _labels(texts: Sequence[str], source: str, are_of_azimuths: bool = False) -> Labels | None:
    texts = [text.upper() for text in texts]
    found = [list(_NUMBER.finditer(text)) for text in texts]
    # What follows the numbers that all have, such as "_v2" on one name, does not count.
    count = min(map(len, found))
    table = np.array([[float(each[0].replace("P", ".")) for each in own[:count]] for own in found])
    text, marks, candidates = texts[0], found[0], []
    for k in (k for k in range(count) if np.ptp(table[:, k])):
        numbers, before = table[:, k], text[: marks[k].start()]
        if not _may_be_azimuths(numbers) or _CALLED_OTHER.search(before):
            candidates.append(Labels(numbers, source))
            continue
        is_called = are_of_azimuths or _CALLED_AZIMUTH.search(before)
        if k + 1 < count and _RANGE_MARK.fullmatch(text[marks[k].end() : marks[k + 1].start()]):
            numbers = _middles(numbers, table[:, k + 1]) if _may_be_azimuths(table[:, k + 1]) else numbers
        elif candidates and _RANGE_MARK.fullmatch(text[marks[k - 1].end() : marks[k].start()]):
            is_of_another = _CALLED_OTHER.search(text[: marks[k - 1].start()])
            if candidates[-1].are_azimuths or is_of_another:
                continue  # the end of a range
        if np.ptp(numbers):
            candidates.append(Labels(numbers, source, True, bool(is_called) or _go_evenly_round(numbers)))
    return max(candidates, key=lambda each: (each.sure, each.are_azimuths), default=None)


def _may_be_azimuths(numbers: Floats) -> bool:
    steps = np.diff(np.unique(numbers))
    return bool(len(steps) and np.abs(numbers).max() <= 360 and steps.min() >= _NARROWEST)


def _middles(first: Floats, last: Floats) -> Floats:
    """A sector may reach across north. Numbers half a turn apart name it and its opposite."""
    turn = 180 if max(first.max(), last.max()) <= 180 else 360
    middles = first + (last - first) % 180 / 2
    return np.asarray(np.where(last < first, middles % turn, middles))


def _go_evenly_round(numbers: Floats) -> bool:
    steps = np.diff(np.unique(numbers))
    reach = steps.mean() * (len(steps) + 1)
    return bool(len(steps) > 1 and np.ptp(steps) <= 1 and min(abs(reach - 180), abs(reach - 360)) <= 2)
