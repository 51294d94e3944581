from dataclasses import asdict

import numpy as np
import pytest

from anisoscope import InputError, Rock
from anisoscope.physics.rocks import direction

PHENOLIC = Rock.from_normalised(
    1.39, a11=8.70, a22=13.25, a33=12.25, a44=2.89, a55=2.34, a66=2.28, a12=4.69, a13=5.07, a23=5.12
)
HOST = Rock.isotropic(4000, 2200, 2.5)
G = (2200 / 4000) ** 2


def test_the_phenolic_has_mahmoudians_published_parameters():
    published = {"epsilon1": 0.041, "epsilon2": -0.145, "delta1": -0.102, "delta2": -0.178, "delta3": 0.066}
    published |= {"gamma1": -0.013, "gamma2": -0.106, "vp": 3.5, "vs": 1.53}
    assert asdict(PHENOLIC.turned(37).tsvankin()) == pytest.approx(published, abs=0.001)
    assert (PHENOLIC.ruger().vs, PHENOLIC.ruger().gamma) == pytest.approx((1.7, 0.117), abs=0.001)


def test_parameters_come_back_from_the_stiffness():
    given = {"vp": 3000, "vs": 1600, "epsilon": 0.1, "delta": -0.05, "gamma": 0.12}
    assert asdict(Rock.vti(density=2.3, **given).thomsen()) == pytest.approx(given)
    assert asdict(Rock.hti(density=2.3, **given).turned(20).turned(50).ruger()) == pytest.approx(given)
    again = Rock.orthorhombic(density=1.39, **asdict(PHENOLIC.tsvankin()))
    np.testing.assert_allclose(again.stiffness, PHENOLIC.stiffness, atol=1e-12)


def test_hti_is_vti_on_its_side():
    vti = Rock.vti(3000, 1600, 2.3, epsilon=0.2, delta=0.05, gamma=0.1)
    swapped = [2, 1, 0, 5, 4, 3]
    lying = Rock(vti.stiffness[np.ix_(swapped, swapped)], 2.3)
    assert (lying.ruger().epsilon, lying.ruger().gamma) == pytest.approx((-0.2 / 1.4, 0.1))
    np.testing.assert_allclose(Rock.hti(density=2.3, **asdict(lying.ruger())).stiffness, lying.stiffness)


def test_a_rock_turns_clockwise_from_north():
    rock = PHENOLIC.turned(30)
    assert rock.strike == 120
    np.testing.assert_allclose(rock.phase_velocities(90, 30), np.sqrt([8.70, 2.34, 2.28]))
    np.testing.assert_allclose(rock.phase_velocities(90, 120), np.sqrt([13.25, 2.89, 2.28]))


def test_group_velocity_is_the_phase_velocity_plus_its_gradient():
    rock, polar, azimuth, step = PHENOLIC.turned(25), 50.0, 70.0, 1e-4

    def slope(by_polar, by_azimuth):
        ahead = rock.phase_velocities(polar + by_polar, azimuth + by_azimuth)
        return (ahead - rock.phase_velocities(polar - by_polar, azimuth - by_azimuth)) / np.radians(2 * step)

    expected = (
        np.outer(rock.phase_velocities(polar, azimuth), direction(polar, azimuth))
        + np.outer(slope(step, 0), direction(polar + 90, azimuth))
        + np.outer(slope(0, step) / np.sin(np.radians(polar)), direction(90, azimuth + 90))
    )
    np.testing.assert_allclose(rock.group_velocities(polar, azimuth), expected, atol=1e-7)


@pytest.mark.parametrize("wet", [False, True])
def test_cracks_give_hudsons_first_order_stiffness(wet):
    density, (lame, shear) = 0.04, HOST.stiffness[[0, 3], [1, 3]]
    modulus = lame + 2 * shear
    u_shear, u_normal = (
        16 * modulus / (9 * lame + 12 * shear),
        0 if wet else 4 * modulus / (3 * (lame + shear)),
    )
    pull = np.array([modulus, lame, lame, 0, 0, 0])
    loss = np.outer(pull, pull) * u_normal / shear + np.diag([0, 0, 0, 0, 1, 1]) * shear * u_shear
    cracked = HOST.with_cracks(density, wet=wet)
    np.testing.assert_allclose(cracked.stiffness, HOST.stiffness - density * loss, atol=1e-6)


def test_weak_slip_gives_the_anisotropy_that_its_weaknesses_imply():
    normal, tangential = 2e-4, 3e-4
    found = HOST.with_slip(normal, tangential).ruger()
    expected = -2 * G * (1 - G) * normal, -2 * G * ((1 - 2 * G) * normal + tangential), tangential / 2
    assert (found.epsilon, found.delta, found.gamma) == pytest.approx(expected, rel=1e-3)


def test_fractures_turn_with_their_host():
    host = Rock.vti(3000, 1600, 2.3, epsilon=0.2, delta=0.05, gamma=0.1)
    first, second = host.turned(40).with_slip(0.1, 0.2), host.with_slip(0.1, 0.2).turned(40)
    np.testing.assert_allclose(first.stiffness, second.stiffness, atol=1e-6)
    assert first.strike == 130


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Rock.isotropic(2000, 1900, 2), "unstable"),
        (lambda: Rock.isotropic(2000, 2100, 2), "must be below the P velocity"),
        (lambda: Rock.isotropic(2000, 1000, 0), "density must be above zero"),
        (lambda: Rock.isotropic(np.nan, 1000, 2), "vp must be above zero"),
        (lambda: Rock.hti(2000, 1000, 2, delta=-0.4), "no less than -0.375"),
        (lambda: Rock.hti(2000, 1000, 2, gamma=-0.5), "γ must be above"),
        (lambda: Rock(np.triu(np.ones((6, 6))), 2), "not symmetric"),
        (lambda: Rock(np.eye(3), 2), "6 by 6"),
        (lambda: HOST.with_cracks(0.2, wet=False), "below 0.158"),
        (lambda: HOST.with_slip(1, 0), "normal weakness"),
    ],
)
def test_an_impossible_rock_is_refused(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
