import numpy as np
import pytest

from anisoscope import Rock
from anisoscope.physics.layers import Layers
from anisoscope.physics.rays import nmo_matrix, offset_at, trace_rays
from anisoscope.physics.rocks import direction

SLOW, FAST = Rock.isotropic(2000, 900, 2.1), Rock.isotropic(5000, 2700, 2.6)
CRACKED = Rock.vti(3000, 1600, 2.3, epsilon=0.2, delta=0.05, gamma=0.1).with_slip(0.3, 0.2).turned(35)


def layers(*pairs):
    return Layers((*(rock for _, rock in pairs), SLOW), np.array([h for h, _ in pairs], float), 0, 1)


def test_a_ray_travels_at_the_group_velocity_of_its_phase_direction():
    polar, azimuth = np.array([0.0, 20, 45, 70, 85]), np.array([0.0, 100, -30, 160, 60])
    group = CRACKED.group_velocities(polar, azimuth)[:, 0]
    seconds = 2 * 800 / group[:, 2]
    rays = trace_rays(layers((800, CRACKED)), 0, group[:, :2] * seconds[:, None])
    np.testing.assert_allclose(rays.time_ms, 1000 * seconds, atol=1e-6)
    np.testing.assert_allclose(direction(rays.incidence, rays.azimuth), direction(polar, azimuth), atol=1e-5)


def test_snells_law_holds_even_for_a_ray_that_skims_a_thin_fast_layer():
    stack, speeds = layers((1000, SLOW), (2, FAST), (300, SLOW)), np.array([2000, 5000, 2000])
    sines = np.array([[0.3], [0.9], [0.9999999]]) * speeds / 5000
    paths = 2 * stack.thicknesses / np.sqrt(1 - sines**2)
    rays = trace_rays(stack, 2, np.outer((paths * sines).sum(axis=1), [0.6, 0.8]))
    np.testing.assert_allclose(rays.time_ms, 1000 * (paths / speeds).sum(axis=1), atol=1e-4)
    np.testing.assert_allclose(rays.incidence, np.degrees(np.arcsin(sines[:, 2])), atol=1e-4)
    assert offset_at(stack, 2, rays.incidence[1]) == pytest.approx((paths * sines)[1].sum(), abs=0.01)
    assert offset_at(stack, 2, 30) == np.inf


def test_a_ray_that_skims_a_thin_anisotropic_layer_obeys_its_group_velocity():
    polar, azimuth = np.full(6, 89.95), np.arange(0.0, 180, 30)
    group = CRACKED.group_velocities(polar, azimuth)[:, 0]
    p = direction(polar, azimuth)[:, :2] / CRACKED.phase_velocities(polar, azimuth)[:, :1]
    above, within = 2000 / (2000**2 * np.sqrt(2000**-2 - (p**2).sum(axis=1))), 2 / group[:, 2]
    offsets = 2000**2 * p * above[:, None] + group[:, :2] * within[:, None]
    rays = trace_rays(layers((1000, SLOW), (1, CRACKED)), 1, offsets)
    np.testing.assert_allclose(rays.time_ms, 1000 * (above + within), atol=1e-4)


def test_the_nmo_ellipse_of_hti_follows_delta():
    squared, axes = np.linalg.eigh(nmo_matrix(Rock.hti(3000, 1600, 2.3, delta=-0.1, gamma=0.1).turned(35)))
    np.testing.assert_allclose(squared, [3000**2 * 0.8, 3000**2], rtol=1e-5)
    assert abs(axes[:, 0] @ direction(90, 35)[:2]) == pytest.approx(1)
