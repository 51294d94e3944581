"""Straight rays between transducers, as rows of three components."""

import numpy as np

from anisoscope.arrays import Floats


def edge_to_edge(rays: Floats, diameter: float) -> Floats:
    """Between the nearest edges of two horizontal discs, given the rays between their centres.

    Where one disc overlaps the other, seen from above, the ray is vertical (Brown and others, 1991).
    """
    offset = np.hypot(rays[:, 0], rays[:, 1])
    kept = (offset - diameter).clip(0) / np.where(offset > 0, offset, 1)
    return rays * np.column_stack([kept, kept, np.ones(len(rays))])


def turned(rays: Floats, degrees: float) -> Floats:
    """In axes whose first is this far from X toward Y."""
    flat = (rays[:, 0] + 1j * rays[:, 1]) * np.exp(-1j * np.radians(degrees))
    return np.column_stack([flat.real, flat.imag, rays[:, 2]])


def angles(rays: Floats) -> tuple[Floats, Floats]:
    """Degrees from the third axis, up or down, and from the first."""
    x1, x2, x3 = rays.T
    return np.degrees(np.arctan2(np.hypot(x1, x2), np.abs(x3))), np.degrees(np.arctan2(x2, x1)).round(9) % 360
