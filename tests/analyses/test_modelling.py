import numpy as np
import pytest
import segyio
from scipy.signal import hilbert

import anisoscope
from anisoscope import InputError, Rock, model_feasibility, model_gathers
from anisoscope.analyses.modelling.gathers import layers_of_las
from anisoscope.analyses.modelling.settings import Model
from anisoscope.formats.layer_table import read_layers
from anisoscope.signal.axial import axial_difference

CLEAN = {"noise": 0, "statics": 0, "bins": 1, "fold": 12}
HEADING = "thickness (m),vp (m/s),vs (m/s),density"


def write(path, *lines):
    path.write_text("\n".join(lines) + "\n")
    return path


def las(path, curves, values):
    """A metre apart from 100 m to 700 m, with one boundary at 400 m."""
    rows = [" ".join(map(str, [depth, *values[depth >= 400]])) for depth in range(100, 701)]
    head = "~V", "VERS. 2.0:", "WRAP. NO:", "~W", "NULL. -999.25:", "~C", "DEPT.m :"
    return write(path, *head, *(f"{curve} :" for curve in curves), "~A", *rows)


def test_traces_hold_the_exact_coefficient_and_its_phase_at_the_ray_time(tmp_path):
    soft, hard = Rock.isotropic(2000, 900, 2.1), Rock.hti(3500, 1900, 2.4, epsilon=-0.1, gamma=0.1).turned(20)
    layers = [(1000, soft), (500, hard), (0, hard)]
    made = model_gathers(tmp_path / "a.sgy", layers, max_angle=55, moveout="none", **CLEAN)
    with segyio.open(made.gathers, ignore_geometry=True) as file:
        traces, times = file.trace.raw[:], file.samples
        east, north = ((file.attributes(81 + k)[:] - file.attributes(73 + k)[:]) / 100 for k in (0, 4))
    offset = np.hypot(east, north)
    exact = anisoscope.model_reflectivity(
        soft, hard, *np.degrees([np.arctan(offset / 2000), np.arctan2(east, north)])
    )
    u = np.pi * 0.03 * (times - np.hypot(1000, offset / 2)[:, None])
    assert np.abs(exact.imag).max() > 0.3
    expected = (exact.conj()[:, None] * hilbert((1 - 2 * u**2) * np.exp(-(u**2)))).real
    np.testing.assert_allclose(traces, expected, atol=0.002)
    assert (made.top_ms, made.base_ms) == (1000, 1285.71)


def test_noise_has_the_stated_level_and_follows_the_seed(tmp_path):
    def samples(seed):
        made = model_gathers(tmp_path / "a.sgy", noise=0.5, bins=2, seed=seed)
        with segyio.open(made.gathers, ignore_geometry=True) as file:
            return file.trace.raw[:]

    assert samples(1).std() == pytest.approx(0.5, rel=0.02)
    assert (samples(1) == samples(1)).all()
    assert (samples(1) != samples(2)).any()


@pytest.mark.parametrize(("preset", "moveout"), [("goodway", "applied"), ("dry-carbonate", "none")])
def test_the_analyses_do_on_modelled_gathers_what_the_verdict_foretells(tmp_path, preset, moveout):
    answer = model_feasibility(preset=preset, strike=70)
    made = model_gathers(tmp_path / "a.sgy", preset=preset, strike=70, bins=15, moveout=moveout)
    inputs = {"velocity": made.velocity, "supergather": 3}  # as the verdict assumes
    avaz = anisoscope.avaz(
        made.gathers, horizon=made.top_ms, max_angle=45, terms="two", b_ani_sign="positive", **inputs
    )
    vvaz = anisoscope.vvaz(made.gathers, horizon=made.base_ms, top=made.top_ms, **inputs)
    assert (answer.two_term.flip_chance, answer.vvaz.flip_chance) == (1, 0)
    for result, foretold, strike in (avaz, answer.two_term, 160), (vvaz, answer.vvaz, 70):
        error = np.median(np.abs(axial_difference(result["strike"][1:-1, 1:-1], strike)))
        assert 0.5 < error / foretold.strike_error < 2
        assert result["significant"][1:-1, 1:-1].mean() == pytest.approx(foretold.chance, abs=0.05)
    assert vvaz["misfit_ms"].max() < 3 * np.median(vvaz["misfit_ms"])  # even where the top fades to nothing
    assert np.median(vvaz["anisotropy_pct"]) == pytest.approx(answer.anisotropy_pct, rel=0.15)


def test_goodways_strike_flips_only_in_a_wide_fit():
    wide, narrow = model_feasibility(), model_feasibility(max_angle=25, noise=0.0005)
    assert 28 < wide.flips[0] < 35
    assert wide.verdict[0].startswith("A two-term strike would flip")
    assert (narrow.flips, narrow.two_term.flip_chance) == (None, 0)
    assert model_feasibility(preset="wet-carbonate").verdict[0].startswith("A two-term strike would not flip")
    assert "B_ani is negative" in model_feasibility(preset="dry-carbonate").verdict[0]


def test_errors_follow_the_noise_and_the_number_of_traces():
    def errors(**changes):
        answer = model_feasibility(
            preset="dry-carbonate", max_angle=35, **{"statics": 0, "noise": 0.004} | changes
        )
        return np.array([each.strike_error for each in (answer.two_term, answer.three_term, answer.vvaz)])

    np.testing.assert_allclose(errors(noise=0.008) / errors(), 2, rtol=0.1)
    np.testing.assert_allclose(errors() / errors(supergather=9), 3, rtol=0.1)
    assert (errors(azimuth_range=60) > 2 * errors()).all()


@pytest.mark.parametrize("noise", [0, 0.005])
def test_unfractured_rock_is_significant_only_by_chance(noise):
    answer = model_feasibility(fractures="dry-cracks", crack_density=0, noise=noise, statics=0)
    for method in answer.two_term, answer.three_term, answer.vvaz:
        assert method.chance < 0.02
        assert method.strike_error is None
    assert "no fractures" in answer.verdict[0]


def test_what_cannot_be_estimated_is_null_with_its_reason():
    assert "overlap" in model_feasibility(thickness=20).vvaz.reason
    assert "too weakly" in model_feasibility(noise=0.1).vvaz.reason
    sparse = model_feasibility(max_angle=5, max_offset=3000, fold=12).two_term
    assert (sparse.chance, sparse.reason) == (None, "too few traces lie within the largest angle")
    steep = model_feasibility(preset="mahmoudian", max_angle=60)
    assert steep.critical_angle == pytest.approx(np.degrees(np.arcsin(2745 / 3640)), abs=0.5)


def test_a_table_gives_each_kind_of_rock_in_metres(tmp_path):
    layers = read_layers(
        write(
            tmp_path / "layers.csv",
            "name,Thickness (ft),Vp (km/s),vs,density (g/cm3),strike,delta,wet_cracks,vti_epsilon",
            "shale,1000,2.5,1200,2.3,,,,0.1",
            "sand,500,3,1600,2.4,20,-0.1,,",
            "lime,100,4,2200,2.6,110,,0.05,",
            "marl,100,3,1500,2.4,,,,",
            "salt,,4.5,2600,2.1,,,,",
        )
    )
    np.testing.assert_allclose(layers.thicknesses, [304.8, 152.4, 30.48, 30.48])
    assert (layers.rocks[0].thomsen().epsilon, layers.rocks[1].ruger().delta) == pytest.approx((0.1, -0.1))
    expected = Rock.isotropic(4000, 2200, 2.6).with_cracks(0.05, wet=True).turned(20)
    np.testing.assert_allclose(layers.target.stiffness, expected.stiffness, atol=1e-6)
    assert "no unit for vs, which was taken to be m/s" in layers.notes[0]


@pytest.mark.parametrize(
    ("columns", "row", "cause"),
    [
        (",delta", "100,3000,1500,2.3,-0.1", "layer 2: its fractures need a strike"),
        (",detla", "100,3000,1500,2.3,-0.1", '"detla" is unknown'),
        (",strike,delta,dry_cracks", "100,3000,1500,2.3,0,-0.1,0.05", "keep one"),
        ("", "100,3000,2900,2.3", "layer 2: the stiffness is unstable"),
        ("", "100,3,1.5,2.3", "layer 2: a P velocity of 3 m/s"),
        ("", "0,3000,1500,2.3", "layer 2 needs a thickness"),
    ],
)
def test_a_bad_table_is_refused_by_its_name(tmp_path, columns, row, cause):
    plain = "500,2500,1200,2.3" + "," * columns.count(",")
    with pytest.raises(InputError, match=f"bad.csv: .*{cause}"):
        model_feasibility(write(tmp_path / "bad.csv", HEADING + columns, plain, row, plain))


def test_logs_are_blocked_and_fractured_over_the_interval(tmp_path):
    values = (121.92, 1200, 2300), (76.2, -999.25, 2500)
    model = Model.from_values({"depth": 400, "thickness": 100, "block": 50})
    layers = layers_of_las(las(tmp_path / "a.las", ("DT.us/ft", "VS.m/s", "RHOB.kg/m3"), values), model)
    np.testing.assert_allclose(layers.vertical_times[[layers.top, layers.base]], [320, 370], rtol=1e-6)
    assert [k for k, rock in enumerate(layers.rocks) if not rock.is_isotropic] == [6, 7]
    assert (layers.rocks[0].ruger().vs, layers.target.ruger().vs) == pytest.approx((1200, 2276), abs=0.01)
    assert (layers.target.density, layers.target.strike) == pytest.approx((2.5, 30))
    assert any("no shear log over 300 m" in note and "mudrock" in note for note in layers.notes)


@pytest.mark.parametrize(
    ("curve", "options", "cause"),
    [
        ("GR.API", {}, "no P sonic log"),
        ("DT.", {}, "DT has no unit"),
        ("DT.us/m", {}, "not those of rock"),
        ("DT.us/ft", {"depth": 650}, "runs from 100 to 700 m"),
    ],
)
def test_bad_logs_are_refused_by_their_name(tmp_path, curve, options, cause):
    logs = las(tmp_path / "bad.las", [curve], ([100], [80]))
    with pytest.raises(InputError, match=f"bad.las: .*{cause}"):
        model_gathers(tmp_path / "a.sgy", logs=logs, **{"depth": 400} | options)
    assert not (tmp_path / "a.sgy").exists()


def test_real_logs_give_gathers_whose_interval_has_the_modelled_strike(reference, tmp_path):
    logs = reference / "public" / "wells" / "F02-1_logs.las"
    options = {"depth": 900, "thickness": 400, "block": 100, "max_angle": 35, "noise": 0.001, "statics": 0}
    made = model_gathers(tmp_path / "a.sgy", logs=logs, fractures="wet-cracks", strike=110, bins=5, **options)
    result = anisoscope.vvaz(made.gathers, horizon=made.base_ms, top=made.top_ms, velocity=made.velocity)
    assert np.median(result["strike"]) == pytest.approx(110, abs=5)
    assert any("no shear log, so Vs was assumed" in note for note in made.notes)
