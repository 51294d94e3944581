"""Exact velocities of orthorhombic rocks, in km/s, worked out without the product's own solver."""

import numpy as np

NINE = ("a11", "a22", "a33", "a44", "a55", "a66", "a12", "a13", "a23")
PHENOLIC = dict(zip(NINE, (8.70, 13.25, 12.25, 2.89, 2.34, 2.28, 4.69, 5.07, 5.12), strict=True))
GREENHORN = dict(zip(NINE, (19.19, 19.19, 15.65, 4.11, 4.11, 5.7, 7.79, 7.06, 7.06), strict=True))
STRONG = dict(zip(NINE, (9.0, 9.84, 5.9375, 2.0, 1.6, 2.182, 3.6, 2.25, 2.4), strict=True))


def shear_of(rock):
    return [rock[name] ** 0.5 for name in ("a44", "a55", "a66")]


def unit_vectors(polar, azimuth):
    theta, phi = np.radians(np.broadcast_arrays(polar, azimuth)).reshape(2, -1)
    return np.column_stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])


def frequency(rock, wavenumbers):
    """Of qP. For unit vectors it is the phase velocity."""
    a11, a22, a33, a44, a55, a66, a12, a13, a23 = (rock[name] for name in NINE)
    x, y, z = wavenumbers.T
    matrix = [
        [a11 * x * x + a66 * y * y + a55 * z * z, (a12 + a66) * x * y, (a13 + a55) * x * z],
        [(a12 + a66) * x * y, a66 * x * x + a22 * y * y + a44 * z * z, (a23 + a44) * y * z],
        [(a13 + a55) * x * z, (a23 + a44) * y * z, a55 * x * x + a44 * y * y + a33 * z * z],
    ]
    return np.sqrt(np.linalg.eigvalsh(np.moveaxis(np.array(matrix), -1, 0))[:, -1])


def group_vectors(rock, normals):
    """The gradient of frequency with wavenumber."""
    steps = 1e-5 * np.eye(3)
    return (
        np.column_stack([frequency(rock, normals + h) - frequency(rock, normals - h) for h in steps]) / 2e-5
    )


def group_speeds(rock, rays):
    """Turns each wave normal until its energy runs along the ray."""
    rays = rays / np.linalg.norm(rays, axis=1, keepdims=True)
    normals = rays.copy()
    for _ in range(40):
        group = group_vectors(rock, normals)
        speeds = np.linalg.norm(group, axis=1)
        normals += 0.6 * (rays - group / speeds[:, None])
        normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    return speeds


def rows_of(rock, polar, azimuth):
    """Polar angle, azimuth and group velocity, for every pair of these ray angles."""
    polar, azimuth = (each.ravel() for each in np.meshgrid(polar, azimuth))
    return np.column_stack([polar, azimuth, group_speeds(rock, unit_vectors(polar, azimuth))])


def write_rows(path, rows, heading="polar,azimuth,velocity"):
    np.savetxt(path, rows, "%.9g", ",", header=heading, comments="")
    return path
