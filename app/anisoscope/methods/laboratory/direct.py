"""The velocity and the true first offset, from the line that a direct arrival follows."""

from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Floats


@dataclass(frozen=True)
class DirectLine:
    """t = (x + first_path) / velocity, with x measured from the first receiver."""

    velocity: float
    velocity_std: float
    first_path: float
    first_path_std: float
    misfit: float


def fit_direct(distances: Floats, times: Floats) -> DirectLine:
    """With t = a x + b the first path is b / a. Mahmoudian's −b / a (appendix D) is the source's place."""
    design = np.column_stack([distances, np.ones(len(times))])
    slope, intercept = line = np.linalg.lstsq(design, times)[0]
    variance = ((times - design @ line) ** 2).sum() / (len(times) - 2)
    covariance = variance * np.linalg.inv(design.T @ design)
    gradient = np.array([-intercept / slope**2, 1 / slope])
    return DirectLine(
        float(1 / slope),
        float(np.sqrt(covariance[0, 0]) / slope**2),
        float(intercept / slope),
        float(np.sqrt(gradient @ covariance @ gradient)),
        float(np.sqrt(variance)),
    )
