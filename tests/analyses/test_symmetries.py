"""Changes to a survey that must leave its answer alone, or change it in a known way."""

import numpy as np
import pytest

import anisoscope
from modelled import FOOT, Model, axial_difference, standard_headers, write_segy, write_survey

MODEL = Model(inlines=4, crosslines=4, noise=0.1, dead=0.03, wild=0.03, uneven_fold=True)
UNITLESS = ("strike_std", "anisotropy_pct", "t0", "intercept", "b_iso", "b_ani", "nrms")


def analyse(files):
    inputs = {"gathers": files.gathers, "velocity": files.velocity}
    return anisoscope.vvaz(horizon=files.base, top=files.top, **inputs), anisoscope.avaz(
        horizon=files.top, terms="two", **inputs
    )


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return analyse(write_survey(tmp_path_factory.mktemp("original"), MODEL))


def assert_same_rock(changed, original, turn=0):
    # Coordinates are rounded to a hundredth of their unit in the file, so the match is not exact.
    for after, before in zip(changed, original, strict=True):
        assert axial_difference(after["strike"], before["strike"] + turn).max() < 0.02
        for name in set(UNITLESS) & set(before):
            np.testing.assert_allclose(after[name], before[name], rtol=0.002, err_msg=name)


@pytest.mark.parametrize("turn", [37, 90, 145, 251])
def test_turning_the_survey_turns_the_strike(tmp_path, original, turn):
    assert_same_rock(analyse(write_survey(tmp_path, MODEL, turn=turn)), original, turn)


def test_shuffling_the_traces_changes_nothing(tmp_path, original):
    for after, before in zip(analyse(write_survey(tmp_path, MODEL, shuffle=True)), original, strict=True):
        for name in set(before) - {"x", "y"}:
            np.testing.assert_array_equal(after[name], before[name], err_msg=name)
        np.testing.assert_allclose([after["x"], after["y"]], [before["x"], before["y"]], rtol=0, atol=1e-6)


def test_feet_give_the_same_answer_as_metres(tmp_path, original):
    in_feet = analyse(write_survey(tmp_path, MODEL, unit="feet"))
    assert_same_rock(in_feet, original)
    for name in ("v_fast", "v_slow", "x", "y"):
        np.testing.assert_allclose(in_feet[0][name] * FOOT, original[0][name], rtol=1e-4)


def test_the_handedness_of_the_grid_does_not_matter(tmp_path, original):
    assert_same_rock(analyse(write_survey(tmp_path, MODEL, left_handed=True)), original)


def test_swapping_sources_and_receivers_changes_nothing(tmp_path, original):
    files = write_survey(tmp_path, MODEL)
    headers = standard_headers(MODEL, files.traces)
    swapped = {73: headers[81], 77: headers[85], 81: headers[73], 85: headers[77]}
    write_segy(files.gathers, files.traces.samples, headers | swapped)
    assert_same_rock(analyse(files), original)


@pytest.mark.parametrize("gain", [1e-12, 1e12, -1])
def test_gain_scales_the_amplitudes_and_polarity_turns_only_avaz(tmp_path, original, gain):
    files = write_survey(tmp_path, MODEL)
    write_segy(files.gathers, gain * files.traces.samples, standard_headers(MODEL, files.traces))
    times, amplitudes = analyse(files)
    assert_same_rock([times], original[:1])
    np.testing.assert_allclose(amplitudes["intercept"], gain * original[1]["intercept"], rtol=1e-4)
    assert axial_difference(amplitudes["strike"], original[1]["strike"] + 90 * (gain < 0)).max() < 0.02


def test_a_record_that_starts_late_gives_the_same_answer(tmp_path, original):
    files = write_survey(tmp_path, MODEL)
    write_segy(
        files.gathers, files.traces.samples[:, 100:], standard_headers(MODEL, files.traces) | {109: 400}
    )
    assert_same_rock(analyse(files), original)
