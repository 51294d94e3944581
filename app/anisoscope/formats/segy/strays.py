"""The few traces whose line numbers or positions are far from where the others put them."""

import numpy as np

from anisoscope.arrays import Bools, Floats, Ints
from anisoscope.jit import kernel

FEW = 0.1  # of the traces; a fault in more is one of the file, or of how it is read
_MOST_OFF_THE_GRID, _FEWEST_TRACES, _FITTED = 0.25, 8, 4000
_LEAST_ROOM_LINES, _LEAST_ROOM = 50, 5000.0


def are_few(count: float, total: int) -> bool:
    return count <= max(FEW * total, total >= _FEWEST_TRACES)


def usual_span(values: Floats) -> tuple[float, float]:
    """Of all but a few at either end."""
    ranked, few = np.sort(values), int(max(FEW * len(values), len(values) >= _FEWEST_TRACES))
    return float(ranked[few]), float(ranked[-1 - few])


def without_wild(values: Floats) -> Floats:
    """Without the few that are several times the size of the rest."""
    sizes = np.nan_to_num(np.abs(values), nan=np.inf)
    usual = usual_span(sizes)[1]
    return values[sizes <= 3 * usual] if 0 < usual < np.inf else values


def among_the_others(values: Floats, least_room: float = _LEAST_ROOM) -> Bools:
    low, high = _fence(values, least_room) if len(values) else (0, 0)
    return (values >= low) & (values <= high)


def _fence(values: Floats, least_room: float) -> tuple[float, float]:
    low, high = usual_span(values)
    room = max(5 * (high - low), least_room)
    return low - room, high + room


def find_strays(live: Bools, lines: tuple[Ints, Ints], xy: tuple[Floats, Floats], are_binned: bool) -> Bools:
    """Lines that `are_binned` were made from the positions, so they agree however wrong those are."""
    strays, count = np.zeros(len(live), bool), int(np.count_nonzero(live))
    if count < _FEWEST_TRACES:
        return strays
    drawn = np.random.default_rng(0).integers(0, len(live), _FITTED * len(live) // count)
    some = drawn[live[drawn]] if count > _FITTED else np.flatnonzero(live)
    cells, places = (np.column_stack([each[some] for each in pair]).astype(float) for pair in (lines, xy))
    placed = np.isfinite(places).all(axis=1)
    fences = np.array([_line_fence(each, are_binned) for each in cells.T] + [(-np.inf, np.inf, 0)] * 2)
    if placed.any():
        fences[2:, :2] = [_fence(each, _LEAST_ROOM) for each in places[placed].T]
    both = np.hstack([cells, places])
    core = ((both >= fences[:, 0]) & (both <= fences[:, 1]) & ((both != 0) | (fences[:, 2] == 0))).all(axis=1)
    plane, reach = (np.zeros((3, 2)), 0.0) if are_binned else _plane(cells[core], places[core])
    found = _mark(live, lines, xy, fences, plane, reach, strays)
    if not (are_few(found, count) or (reach and found <= _MOST_OFF_THE_GRID * count)):
        strays[:] = False
    return strays


def _step(numbers: Floats) -> float:
    present = np.unique(numbers)
    return float(np.median(np.diff(present))) if len(present) > 1 else 1.0


def _line_fence(numbers: Floats, are_binned: bool) -> tuple[float, float, float]:
    """The least and the greatest that a number may be, and whether zero is a blank."""
    filled = numbers[numbers != 0]
    if are_binned or len(filled) < (1 - _MOST_OFF_THE_GRID) * len(numbers):
        return *_fence(numbers, 20 * _LEAST_ROOM_LINES if are_binned else _LEAST_ROOM_LINES), 0
    low, high = usual_span(filled)
    step = _step(filled[(filled >= low) & (filled <= high)])
    is_apart = np.abs(filled).min() > max(2 * step, 0.02 * (high - low))
    is_lone = low == high and are_few(len(numbers) - len(filled), len(numbers))
    return *_fence(filled, _LEAST_ROOM_LINES * step), is_apart or is_lone


def _plane(cells: Floats, places: Floats) -> tuple[Floats, float]:
    """X and Y from inline, crossline and 1, and how far from that a trace may be: 0 if they show no grid."""
    none = np.zeros((3, 2)), 0.0
    if len(cells) < _FEWEST_TRACES:
        return none
    # The middle of the survey starts the fit, since a wrong number far from it would turn the plane.
    kept = np.ones(len(cells), bool)
    for values in (*cells.T, *places.T):
        low, high = usual_span(values)
        kept &= np.abs(values - (low + high) / 2) <= high - low + 1e-6
    for _ in range(5):
        if not kept.any():
            return none
        middle, centre = cells[kept].mean(axis=0), places[kept].mean(axis=0)
        steps, _, rank, _ = np.linalg.lstsq(cells[kept] - middle, places[kept] - centre, rcond=1e-9)
        distance = np.hypot(*((cells - middle) @ steps + centre - places).T)
        kept = distance <= 4 * np.median(distance) + 1e-6
    sizes = np.linalg.svd(steps * [[_step(each)] for each in cells[kept].T], compute_uv=False)
    if rank < 2 or sizes[1] <= 0.01 * sizes[0]:
        return none
    return np.vstack([steps, centre - middle @ steps]), float(max(8 * np.median(distance), 0.75 * sizes[0]))


@kernel
def _mark(
    live: Bools,
    lines: tuple[Ints, Ints],
    xy: tuple[Floats, Floats],
    fences: Floats,
    plane: Floats,
    reach: float,
    strays: Bools,
) -> int:
    count = 0
    for i in range(len(live)):
        if not live[i]:
            continue
        inline, crossline, x, y = float(lines[0][i]), float(lines[1][i]), xy[0][i], xy[1][i]
        if reach and not np.isnan(x):
            dx = inline * plane[0, 0] + crossline * plane[1, 0] + plane[2, 0] - x
            dy = inline * plane[0, 1] + crossline * plane[1, 1] + plane[2, 1] - y
            strays[i] = dx * dx + dy * dy > reach * reach
        else:
            for k, value in enumerate((inline, crossline, x, y)):
                if value < fences[k, 0] or value > fences[k, 1] or (value == 0 and fences[k, 2]):
                    strays[i] = True
        count += strays[i]
    return count
