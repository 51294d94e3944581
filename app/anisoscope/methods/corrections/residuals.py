"""Weigh what a model leaves of each trace's times. Arrays have a row for each part.

A trace's parts have noise of their own, and share a jitter: a static that no model holds.
"""

from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Floats, Ints
from anisoscope.jit import kernel
from anisoscope.signal.robust import MEDIAN_OF_SQUARED_NORMAL, inlier_weight

OFFSET_CLASSES = 5
LEAST_ERROR_MS = 0.03  # of any time, however clean
_SAMPLED_TRACES, _FEWEST = 30_000, 30


@dataclass(frozen=True)
class Noise:
    scales: Floats  # (parts, classes of offset): what the stated variances are to be multiplied by
    jitter: float  # its variance

    @classmethod
    def of(cls, residuals: Floats, precisions: Floats, classes: Ints) -> "Noise":
        """By medians, which outliers do not move."""
        some = (
            np.flatnonzero(precisions[:, :: (step := 1 + len(classes) // _SAMPLED_TRACES)].any(axis=0)) * step
        )
        residuals, stated, classes = residuals[:, some].astype(float), precisions[:, some], classes[some]
        scales, jitter = np.ones((len(stated), OFFSET_CLASSES)), 0.0
        groups = {
            (part, k): members
            for part, k in np.ndindex(scales.shape)
            if len(members := np.flatnonzero((classes == k) & (stated[part] > 0))) >= _FEWEST
        }
        for _ in range(4 if len(some) else 0):
            weights = stated / (scales[:, classes] + LEAST_ERROR_MS**2 * stated)
            total, pull = weights.sum(axis=0), np.sum(weights * residuals, axis=0)
            sure = total >= np.median(total)
            excess = (pull[sure] / total[sure]) ** 2 / MEDIAN_OF_SQUARED_NORMAL - 1 / total[sure]
            jitter = max(float(np.median(excess)), 1e-6)
            doubt = 1 / (total - weights + 1 / jitter)
            squares = (
                (residuals - doubt * (pull - weights * residuals)) ** 2 * weights / (1 + doubt * weights)
            )
            for (part, k), members in groups.items():
                scales[part, k] *= np.clip(
                    np.median(squares[part, members]) / MEDIAN_OF_SQUARED_NORMAL, 0.3, 3
                )
        return cls(scales, jitter)


@kernel
def level_bins(residuals: Floats, weights: Floats, squared: Floats, starts: Ints) -> Floats:
    """Take out of each bin what its own time and velocity explain. Returns those lines' levels and slopes."""
    lines = np.empty((2, len(residuals), len(starts) - 1))
    for part in range(len(residuals)):
        for b in range(len(starts) - 1):
            own = slice(starts[b], starts[b + 1])
            values, weight, x = residuals[part, own], weights[part, own], squared[own]
            total, of_x, of_xx, of_y, of_xy = 1e-30, 0.0, 0.0, 0.0, 0.0
            for i in range(len(values)):
                w = np.float64(weight[i])
                total, of_x, of_xx = total + w, of_x + w * x[i], of_xx + w * x[i] * x[i]
                of_y, of_xy = of_y + w * values[i], of_xy + w * x[i] * values[i]
            slope = (of_xy - of_x * of_y / total) / (of_xx * 1.001 - of_x * of_x / total + 1e-30)
            level = (of_y - slope * of_x) / total
            for i in range(len(values)):
                values[i] -= level + slope * x[i]
            lines[0, part, b], lines[1, part, b] = level, slope
    return lines


@kernel
def reweigh(
    residuals: Floats, precisions: Floats, classes: Ints, scales: Floats, jitter: float, out: Floats
) -> None:
    """Inverse variances, less the outliers: a trace that strays as a whole, or a part from the others."""
    parts = len(residuals)
    for i in range(len(classes)):
        total, pull = 1e-30, 0.0
        for part in range(parts):
            stated = precisions[part, i]
            out[part, i] = weight = stated / (scales[part, classes[i]] + LEAST_ERROR_MS**2 * stated)
            total, pull = total + weight, pull + weight * residuals[part, i]
        whole = inlier_weight(pull / np.sqrt(total * (total * jitter + 1)))
        for part in range(parts):
            weight = out[part, i]
            doubt = 1 / (total - weight + 1 / jitter)
            apart = residuals[part, i] - doubt * (pull - weight * residuals[part, i])
            square = apart * apart * weight / (1 + doubt * weight)
            out[part, i] *= whole * (1.0 if square < 9 else inlier_weight(np.sqrt(square)))


@kernel
def merge(values: Floats, weights: Floats, groups: Ints, count: int) -> tuple[Floats, Floats]:
    """For each part and group: the weighted mean, and the total weight."""
    sums, totals = np.zeros((len(values), count)), np.zeros((len(values), count))
    for part in range(len(values)):
        for i in range(len(groups)):
            sums[part, groups[i]] += weights[part, i] * values[part, i]
            totals[part, groups[i]] += weights[part, i]
    return sums / (totals + 1e-30), totals
