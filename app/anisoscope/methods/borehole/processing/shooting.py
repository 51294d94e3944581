"""Find the ray that spans an offset through flat isotropic layers."""

import math

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.jit import kernel


def ray_parameters(thickness: Floats, speeds: Floats, offset: float) -> Floats:
    """The horizontal slowness that spans `offset` through each row of layer thicknesses."""
    out = np.zeros(len(thickness))
    _shoot(np.ascontiguousarray(thickness, float), np.ascontiguousarray(speeds, float), float(offset), out)
    return out


@kernel
def _shoot(thickness: Floats, speeds: Floats, offset: float, out: Floats) -> None:
    # Distance is concave in the tangent of the angle in the fastest layer, so Newton cannot overshoot.
    for ray in range(len(out)):
        fastest, tangent = 0.0, 0.0
        for layer in range(len(speeds)):
            if thickness[ray, layer] > 0 and speeds[layer] > fastest:
                fastest = speeds[layer]
        if fastest == 0:
            continue
        for _ in range(50):
            distance, slope = 0.0, 0.0
            for layer in range(len(speeds)):
                if thickness[ray, layer] > 0:
                    ratio = speeds[layer] / fastest
                    root = math.sqrt(1 + (1 - ratio * ratio) * tangent * tangent)
                    distance += thickness[ray, layer] * ratio * tangent / root
                    slope += thickness[ray, layer] * ratio / (root * root * root)
            if offset - distance <= 1e-9 * offset:
                break
            tangent += (offset - distance) / slope
        out[ray] = tangent / (fastest * math.sqrt(1 + tangent * tangent))
