"""Plane waves in a uniform rock. `tensor` is its stiffness over density; `normal` holds unit vectors."""

import numpy as np

from anisoscope.arrays import Floats


def plane_waves(tensor: Floats, normal: Floats) -> tuple[Floats, Floats]:
    """Phase velocities (..., 3), fastest first, and their polarisations as columns (..., 3, 3)."""
    squared, polarisations = np.linalg.eigh(np.einsum("ijkl,...j,...l->...ik", tensor, normal, normal))
    return np.sqrt(squared[..., ::-1]), polarisations[..., ::-1]


def energy_velocities(tensor: Floats, normal: Floats) -> Floats:
    """The group velocity vector of each wave, as rows (..., 3, 3)."""
    speeds, motion = plane_waves(tensor, normal)
    return np.asarray(
        np.einsum("ijkl,...im,...km,...l->...mj", tensor, motion, motion, normal) / speeds[..., None]
    )
