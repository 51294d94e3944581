import numpy as np
import pytest
from bruges import reflection

from anisoscope import InputError, Rock, model_reflectivity
from anisoscope.physics.exact_reflection import exact_pp, scatter

SOFT, HARD = (2000, 900, 2.1), (4500, 2600, 2.6)
ANGLES, AZIMUTHS = np.arange(0.0, 90, 1.5)[:, None], np.arange(0.0, 180, 20)
NAMES = ("a11", "a12", "a13", "a22", "a23", "a33", "a44", "a55", "a66")


def normalised(density, *values):
    return Rock.from_normalised(density, **dict(zip(NAMES, values, strict=True)))


UPPER = normalised(2.5, 11.70, 7.4577, 5.347, 6.30, 1.5098, 9.00, 2.6591, 2.250, 2.925)
LOWER = normalised(3.0, 8.000, -0.9584, 0.5107, 11.20, 5.7847, 16.00, 4.2442, 5.76, 4.8384).turned(30)


def test_it_matches_the_published_orthorhombic_table(reference):
    path = reference / "public" / "prestack" / "orthorhombic_rpp.csv"
    angle, azimuth, published = np.loadtxt(path, delimiter=",", skiprows=1).T
    assert np.abs(exact_pp(UPPER, LOWER, angle, azimuth) - published).max() < 1e-5


@pytest.mark.parametrize("method", ["exact", "zoeppritz"])
@pytest.mark.parametrize(("upper", "lower"), [(SOFT, HARD), (HARD, SOFT)])
def test_isotropic_rocks_match_bruges_past_both_critical_angles(method, upper, lower):
    ours = model_reflectivity(Rock.isotropic(*upper), Rock.isotropic(*lower), ANGLES, AZIMUTHS, method=method)
    # bruges takes the opposite sign of time.
    theirs = reflection.zoeppritz_rpp(*upper, *lower, ANGLES.ravel()).conj()
    assert np.abs(ours - theirs[:, None]).max() < 1e-10


@pytest.mark.parametrize(
    ("upper", "lower"),
    [
        (UPPER, LOWER),
        (LOWER, UPPER.turned(70)),
        (Rock.isotropic(*SOFT), Rock.isotropic(*HARD).with_cracks(0.08, wet=False).turned(20)),
    ],
)
def test_energy_is_conserved(upper, lower):
    found = scatter(upper, lower, ANGLES, AZIMUTHS)
    # Two S waves of one speed need not be orthogonal, so each side's field is summed first.
    fields = np.stack([found.waves[..., :3].sum(-1), found.waves[..., 3:].sum(-1), found.incident], axis=-1)
    downward = (fields[..., :3, :].conj() * fields[..., 3:, :]).sum(-2).real
    shares = downward[..., :2] * [-1, 1] / downward[..., 2:]
    np.testing.assert_allclose(shares.sum(axis=-1), 1, atol=1e-9)
    assert shares.min() > -1e-9


def test_only_the_azimuth_from_the_rocks_matters_and_source_and_receiver_may_swap():
    plain = exact_pp(UPPER, LOWER, ANGLES, AZIMUTHS)
    turned = exact_pp(UPPER.turned(47), LOWER.turned(47), ANGLES, AZIMUTHS + 47)
    np.testing.assert_allclose(turned, plain, atol=1e-9)
    np.testing.assert_allclose(exact_pp(UPPER, LOWER, ANGLES, AZIMUTHS + 180), plain, atol=1e-9)


def test_the_plane_of_the_fractures_is_isotropic():
    cracked = Rock.hti(*HARD, epsilon=-0.1, delta=-0.15, gamma=0.1).turned(25)
    along = exact_pp(Rock.isotropic(*SOFT), cracked, ANGLES, cracked.strike)
    np.testing.assert_allclose(
        along, exact_pp(Rock.isotropic(*SOFT), Rock.isotropic(*HARD), ANGLES), atol=1e-9
    )


def test_aki_richards_matches_bruges_and_is_null_past_critical():
    ours = model_reflectivity(
        Rock.isotropic(*SOFT), Rock.isotropic(*HARD), [0, 10, 25, 30], method="aki_richards"
    )
    np.testing.assert_allclose(ours[:3], reflection.akirichards(*SOFT, *HARD, [0, 10, 25]).real)
    assert np.isnan(ours[3])


def isotropic(size):
    return Rock.isotropic(2500, 1200, 2.3), Rock.isotropic(*stepped(size))


def stepped(size):
    return 2500 * (1 + size), 1200 * (1 + 2 * size), 2.3 * (1 + size / 2)


def vti_over_hti(size):
    upper = Rock.vti(2500, 1200, 2.3, epsilon=2 * size, delta=size, gamma=size)
    return upper, Rock.hti(*stepped(size), epsilon=-size, delta=-2 * size, gamma=size).turned(35)


def two_strikes(size):
    return Rock.isotropic(2500, 1200, 2.3).with_slip(size, 2 * size).turned(100), vti_over_hti(size)[1]


def orthorhombic(size):
    shape = {"epsilon1": 1, "epsilon2": -1, "delta1": -2, "delta2": 1, "delta3": 3, "gamma1": 2, "gamma2": -1}
    lower = Rock.orthorhombic(*stepped(size), **{name: size * each for name, each in shape.items()})
    return two_strikes(size)[0], lower.turned(35)


@pytest.mark.parametrize(
    ("method", "rocks"),
    [
        ("aki_richards", isotropic),
        ("ruger3", vti_over_hti),
        ("ruger3", two_strikes),
        ("vavrycuk_psencik", orthorhombic),
    ],
)
def test_the_error_of_an_approximation_shrinks_as_the_square_of_the_contrast(method, rocks):
    def error(size):
        where = *rocks(size), ANGLES[:28], AZIMUTHS
        return np.abs(model_reflectivity(*where, method=method) - exact_pp(*where)).max()

    assert error(0.004) / error(0.002) == pytest.approx(4, rel=0.05)


@pytest.mark.parametrize(("method", "rocks"), [("shuey", isotropic), ("ruger2", two_strikes)])
def test_two_terms_give_the_gradient_to_the_square_of_the_contrast(method, rocks):
    def error(size):
        where = *rocks(size), np.array([[0], [0.1]]), AZIMUTHS
        return np.abs(np.diff(model_reflectivity(*where, method=method) - exact_pp(*where), axis=0)).max()

    assert error(0.004) / error(0.002) == pytest.approx(4, rel=0.05)


def test_goodways_gas_shale_flips_a_two_term_fit():
    shale = Rock.isotropic(2462, 1100, 2.312)
    fractured = Rock.hti(2760, 1400, 2.305, epsilon=-0.1, delta=-0.1, gamma=0.08)

    def b_ani(largest, method):
        angles = np.arange(largest + 1.0)
        across, along = model_reflectivity(shale, fractured, angles, [[0], [90]], method=method).real
        return np.polyfit(np.sin(np.radians(angles)) ** 2, across - along, 1)[0]

    true = b_ani(45, "ruger2")
    assert true == pytest.approx(0.023, abs=0.001)
    # His three-term curves show next to no anisotropy up to 35°, and the wrong sign beyond.
    assert abs(b_ani(35, "ruger3")) < true / 5
    assert b_ani(45, "ruger3") < -true / 2
    assert b_ani(20, "exact") > 0 > b_ani(45, "exact")


@pytest.mark.parametrize("where", [(90, 0), (-1, 0), (np.nan, 0), (10, np.inf)])
def test_impossible_angles_are_refused(where):
    with pytest.raises(InputError, match="angles must be"):
        model_reflectivity(UPPER, LOWER, *where, method="shuey")
