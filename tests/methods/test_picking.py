"""Picks against the modelled time and amplitude of every trace."""

import numpy as np
import pytest

from anisoscope import InputError, Job, open_gathers
from anisoscope.analyses.inputs import load_horizon, load_velocity
from anisoscope.methods.picking.picker import PickOptions, pick_horizons
from modelled import BASE_AMPLITUDE, INTERCEPT, TOP_MS, Model, standard_headers, write_segy, write_survey

SMALL = Model(inlines=3, crosslines=3)
both_moveouts = pytest.mark.parametrize("flattened", [True, False], ids=["flattened", "no NMO"])


def pick(files, horizon, velocity=None, **options):
    """The picks, and the modelled traces in the same order."""
    survey = open_gathers(files.gathers)
    wanted, velocity = (
        [(survey, load_horizon(horizon, survey))],
        load_velocity(velocity or files.velocity, survey),
    )
    return pick_horizons(wanted, velocity, PickOptions(**options), Job())[0], files.traces[
        survey.trace_number
    ]


def rewrite(files, samples):
    write_segy(files.gathers, samples, standard_headers(files.model, files.traces))


@both_moveouts
def test_clean_picks_are_right_to_a_twentieth_of_a_sample(tmp_path, flattened):
    files = write_survey(tmp_path, SMALL, flattened=flattened, noise=0)
    (top, truth), (base, _) = pick(files, files.top), pick(files, files.base)
    assert top.flattened == base.flattened == flattened
    np.testing.assert_allclose(top.time, truth.top_ms, rtol=0, atol=0.2)
    np.testing.assert_allclose(base.time, truth.base_ms, rtol=0, atol=0.2)
    np.testing.assert_allclose(top.amplitude, truth.top_amplitude, rtol=0.02)
    np.testing.assert_allclose(base.amplitude, BASE_AMPLITUDE, rtol=0.02)


@pytest.mark.parametrize("gain", [1e-25, 1e25])
def test_amplitudes_whose_squares_leave_single_precision_are_picked_alike(tmp_path, gain):
    files = write_survey(tmp_path, SMALL, noise=0.1, wild=0.05)
    plain = pick(files, files.top)[0]
    rewrite(files, gain * files.traces.samples)
    scaled = pick(files, files.top)[0]
    np.testing.assert_allclose(scaled.time, plain.time, rtol=0, atol=0.03)
    np.testing.assert_allclose(scaled.amplitude / gain, plain.amplitude, rtol=0, atol=1e-4)


@both_moveouts
def test_dead_and_wild_traces_get_no_weight_and_leave_the_rest_alone(tmp_path, flattened):
    files = write_survey(tmp_path, SMALL, flattened=flattened, dead=0.1, wild=0.1)
    picks, truth = pick(files, files.top)
    good = ~truth.spoiled
    assert truth.spoiled.sum() > 80
    assert picks.weight[truth.spoiled].max() < 0.1
    assert picks.weight[good].min() > 0.9
    np.testing.assert_allclose(picks.time[good], truth.top_ms[good], rtol=0, atol=1)
    np.testing.assert_allclose(picks.amplitude[good], truth.top_amplitude[good], atol=0.1 * INTERCEPT)


@pytest.mark.parametrize("value", [np.nan, np.inf, 1e30])
def test_a_trace_of_impossible_samples_is_left_out(tmp_path, value):
    files = write_survey(tmp_path, SMALL)
    samples = files.traces.samples.copy()
    samples[::17] = value
    rewrite(files, samples)
    picks, truth = pick(files, files.top)
    spoiled = picks.survey.trace_number % 17 == 0
    assert not picks.weight[spoiled].any()
    np.testing.assert_allclose(picks.time[~spoiled], truth.top_ms[~spoiled], rtol=0, atol=1)


def test_muted_far_traces_are_not_taken_for_zero_amplitudes(tmp_path):
    files = write_survey(tmp_path, SMALL)
    rewrite(files, files.traces.samples * (np.abs(files.traces.vector) < 1300)[:, None])
    picks, truth = pick(files, files.top)
    np.testing.assert_array_equal(picks.weight > 0, np.abs(truth.vector) < 1300)


def test_an_event_is_followed_beyond_a_period_from_a_poor_velocity(tmp_path):
    files = write_survey(tmp_path, SMALL, flattened=False)
    picks, truth = pick(files, files.top, velocity=2650)
    guide = np.hypot(TOP_MS, 1000 * np.abs(truth.vector) / 2650)
    assert (truth.top_ms - guide).max() > 40
    np.testing.assert_allclose(picks.time, truth.top_ms, rtol=0, atol=1)


def test_an_event_is_followed_through_a_polarity_reversal(tmp_path):
    files = write_survey(tmp_path, SMALL, b_ani=-0.3)
    picks, truth = pick(files, files.top)
    assert truth.top_amplitude.min() < -0.5 * INTERCEPT
    np.testing.assert_allclose(picks.amplitude, truth.top_amplitude, atol=0.1 * INTERCEPT)


def test_a_horizon_that_is_a_little_off_snaps_to_the_event(small_survey):
    picks, truth = pick(small_survey, TOP_MS + 8)
    np.testing.assert_allclose(picks.time, truth.top_ms, rtol=0, atol=1)


def test_picks_are_shown_flat_on_flattened_gathers(small_survey):
    picks, truth = pick(small_survey, small_survey.base)
    places = np.arange(picks.survey.trace_count)
    np.testing.assert_allclose(
        picks.as_shown(places, picks.time), 4 * truth.samples[:, 250:].argmin(axis=1) + 1000, atol=4
    )


@pytest.mark.parametrize("fold", [12, 20, 60])
def test_noise_alone_is_not_an_event(tmp_path, fold):
    with pytest.raises(InputError, match="horizon 500 ms: no coherent event"):
        pick(write_survey(tmp_path, fold=fold), 500, flattened=True)


def test_an_event_little_above_the_noise_is_still_found(tmp_path):
    files = write_survey(tmp_path, SMALL, noise=0.5)
    picks, truth = pick(files, files.base)
    assert np.isfinite(picks.event_time).all()
    assert np.nanmedian(np.abs(picks.time - truth.base_ms)) < 4
