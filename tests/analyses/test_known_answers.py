"""From files to maps, against the rock that was modelled."""

import numpy as np
import pytest

import anisoscope
from anisoscope.messages import ranked
from modelled import (
    B_ANI,
    B_ISO,
    INTERCEPT,
    V_FAST,
    V_OVERBURDEN,
    Model,
    axial_difference,
    standard_headers,
    write_segy,
    write_survey,
)

SMALL = Model(inlines=5, crosslines=5)


def vvaz(files, gathers=None, **parameters):
    inputs = {"horizon": files.base, "top": files.top, "velocity": files.velocity}
    return anisoscope.vvaz(gathers or files.gathers, **inputs | parameters)


def avaz(files, gathers=None, **parameters):
    return anisoscope.avaz(gathers or files.gathers, horizon=files.top, velocity=files.velocity, **parameters)


both = pytest.mark.parametrize("analyse", [vvaz, avaz])


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"flattened": False, "strike": 179.5},
        {"left_handed": True, "rotation": 290, "strike": 110},
        {"ragged": True, "uneven_fold": True, "shuffle": True, "line_step": 2},
        {"dead": 0.1, "wild": 0.1},
    ],
    ids=str,
)
def test_both_methods_recover_the_rock(tmp_path, changes):
    files = write_survey(tmp_path, SMALL, **changes)
    live = np.zeros((5, 5), bool)
    live[files.traces.row, files.traces.column] = True
    times, amplitudes = vvaz(files), avaz(files)
    for result in (times, amplitudes):
        np.testing.assert_array_equal(result["reason"], np.where(live, "", "no traces"))
        assert axial_difference(result["strike"][live], files.strike).max() < 3
        assert result["significant"][live].all()
        assert np.isnan(result["fold"][~live]).all()
    np.testing.assert_allclose(times["v_fast"][live], V_FAST, rtol=0.01)
    np.testing.assert_allclose(times["anisotropy_pct"][live], files.model.anisotropy_pct, rtol=0.05)
    two_terms = avaz(files, terms="two")
    for name, value in {"intercept": INTERCEPT, "b_iso": B_ISO, "b_ani": B_ANI}.items():
        np.testing.assert_allclose(two_terms[name][live], value, rtol=0.1)
        assert (np.abs(amplitudes[name] - value) < 4 * amplitudes[f"{name}_std"])[live].all(), name


def test_without_a_top_the_ellipse_is_that_of_the_rock_above(small_survey):
    result = vvaz(small_survey, horizon=small_survey.top, top=None)
    np.testing.assert_allclose([result["v_fast"], result["v_slow"]], V_OVERBURDEN, rtol=0.002)


def test_the_sign_of_b_ani_chooses_between_two_strikes(tmp_path):
    files = write_survey(tmp_path, SMALL, b_ani=-B_ANI)
    assumed, told = avaz(files, terms="two"), avaz(files, terms="two", b_ani_sign="negative")
    assert axial_difference(assumed["strike"], files.strike + 90).max() < 3
    assert any("90°" in note for note in assumed.notes)
    np.testing.assert_allclose(told["strike"], assumed["strike_alternative"])
    np.testing.assert_allclose(told["b_ani"], -B_ANI, rtol=0.1)
    np.testing.assert_allclose(told["b_iso"], B_ISO, rtol=0.1)


def test_one_azimuth_gives_the_isotropic_values_and_says_why_no_more(tmp_path):
    files = write_survey(tmp_path, SMALL, azimuth_range=0, rotation=35, strike=35)
    times, amplitudes = vvaz(files), avaz(files, terms="two")
    np.testing.assert_allclose(times["v_mean"], V_FAST, rtol=0.01)
    np.testing.assert_allclose(amplitudes["gradient"], B_ISO, rtol=0.05)
    assert np.isnan(
        [times["strike"], times["anisotropy_pct"], amplitudes["strike"], amplitudes["b_ani"]]
    ).all()
    for result in (times, amplitudes):
        assert not result["significant"].any()
        assert "azimuthal anisotropy cannot be estimated" in " ".join(ranked(result.notes).cautions)


@both
def test_bins_below_the_fold_threshold_are_null(small_survey, analyse):
    result = analyse(small_survey, min_fold=400, supergather=3)
    edge = np.pad(np.zeros((6, 6), bool), 1, constant_values=True)
    np.testing.assert_array_equal(np.isnan(result["strike"]), edge)
    assert set(result["reason"][edge]) == {"fold is below the threshold"}


@both
def test_a_hole_in_the_horizon_is_not_filled_from_its_neighbours(tmp_path, analyse):
    files = write_survey(tmp_path, SMALL)
    files.top.write_text(
        "".join(row for row in files.top.read_text().splitlines(True) if "103 203 " not in row)
    )
    result = analyse(files)
    assert np.argwhere(np.isnan(result["strike"])).tolist() == [[2, 2]]
    assert "horizon is undefined" in result["reason"][2, 2]


def write_sectors(files, folder, without=()):
    centres, paths = np.arange(15, 180, 30), []
    for centre in centres:
        traces = files.traces[axial_difference(files.traces.azimuth, centre) < 15]
        headers = {k: v for k, v in standard_headers(files.model, traces).items() if k not in without}
        paths.append(write_segy(folder / f"sector_{centre}.sgy", traces.samples, headers))
    return paths, centres


@both
def test_sector_files_give_exactly_what_one_file_does(small_survey, tmp_path, analyse):
    paths, _ = write_sectors(small_survey, tmp_path)
    whole, split = analyse(small_survey), analyse(small_survey, paths[::-1])
    for name in ("strike", "strike_std", "fold"):
        np.testing.assert_allclose(split[name], whole[name], rtol=1e-9)


def test_sector_files_with_no_coordinates_take_one_azimuth_each(small_survey, tmp_path):
    paths, centres = write_sectors(small_survey, tmp_path, without=(73, 77, 81, 85))
    survey = anisoscope.open_gathers(paths, sector_azimuths=centres)
    for analyse in (vvaz, avaz):
        assert axial_difference(analyse(small_survey, survey)["strike"], small_survey.strike).max() < 3
