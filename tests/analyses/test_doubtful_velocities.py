"""A velocity that would give a wrong anisotropy is put right from the gathers, or asked about."""

import numpy as np
import pytest

import anisoscope
import modelled
from anisoscope.cli.main import main
from anisoscope.errors import Undecided
from modelled import TOP_MS, V_FAST, V_OVERBURDEN, rms_velocity, write_survey


@pytest.fixture(scope="module")
def raw(tmp_path_factory):
    return write_survey(tmp_path_factory.mktemp("raw"), flattened=False)


def layer(survey, velocity, **more):
    return anisoscope.vvaz(survey.gathers, horizon=survey.base, top=survey.top, velocity=velocity, **more)


def table(path, heading, times, speeds):
    np.savetxt(path, np.column_stack([times, speeds]), "%.2f", ",", header=heading, comments="")
    return path


def intervals(step):
    """Each is of the layer above its time."""
    times = np.arange(step, 1601, step)
    return times, np.where(times <= TOP_MS, V_OVERBURDEN, 0.97 * V_FAST)


@pytest.mark.parametrize("command", ["vvaz", "avaz", "vvaz-semblance"])
def test_one_number_is_not_believed_to_have_flattened_the_gathers(small_survey, tmp_path, capsys, command):
    words = [
        small_survey.gathers,
        "--horizon",
        small_survey.base,
        "--velocity",
        2500,
        "-o",
        tmp_path / "a.csv",
    ]
    assert main([command, *map(str, words)]) == 1
    assert "--nmo-velocity 2500" in capsys.readouterr().err
    assert not (tmp_path / "a.csv").exists()


def test_nor_is_one_number_in_a_file_in_other_units_or_for_volumes(small_survey, tmp_path):
    level = table(tmp_path / "level.csv", "time_ms,vrms", [0, 2000], [2500, 2500])
    for velocity, more in ((level, {}), (2.5, {"velocity_unit": "km/s"}), (2500, {"moveout": "applied"})):
        with pytest.raises(Undecided, match="velocity function that flattened it"):
            layer(small_survey, velocity, **more)
    with pytest.raises(Undecided, match="--nmo-velocity"):
        anisoscope.volumes(small_survey.gathers, tmp_path / "volumes", velocity=2500, start=790, end=810)


def test_one_number_serves_gathers_that_it_flattened_and_those_with_no_nmo(raw, tmp_path, monkeypatch):
    monkeypatch.setattr(modelled, "rms_velocity", lambda: (np.array([0.0, 1600]), np.array([2440.0, 2440])))
    flattened = write_survey(tmp_path)
    for result in (layer(flattened, 2440, nmo_velocity=2440), layer(raw, 2500)):
        assert np.median(result["anisotropy_pct"]) == pytest.approx(8, abs=0.6)


@pytest.mark.parametrize("share", [0.92, 1.1])
def test_angles_follow_the_moveout_where_the_velocity_is_off(raw, tmp_path, share):
    times, speeds = rms_velocity()
    off = table(tmp_path / "off.csv", "time_ms,vrms", times, share * speeds)
    right, scaled = (anisoscope.avaz(raw.gathers, horizon=raw.top, velocity=v) for v in (raw.velocity, off))
    assert np.median(scaled["b_far"]) == pytest.approx(np.median(right["b_far"]), rel=0.03)
    assert any(each.startswith("Caution: The moveout of top") for each in scaled.notes)


@pytest.mark.parametrize(
    ("heading", "step"), [("time_ms,velocity", 20), ("twt,vel", 400), ("", 100), ("t,v", 800)]
)
def test_interval_velocities_under_a_bare_heading_are_asked_about(small_survey, tmp_path, heading, step):
    path = table(tmp_path / "v.csv", heading, *intervals(step))
    with pytest.raises(Undecided, match=r"v\.csv: does not say whether.*--velocity-kind") as refusal:
        layer(small_survey, path)
    answer = {refusal.value.option: refusal.value.answers["Interval"]}
    assert np.median(layer(small_survey, path, **answer)["anisotropy_pct"]) == pytest.approx(8, abs=0.6)


def test_an_rms_function_that_shows_its_layers_needs_no_name(small_survey, tmp_path):
    result = layer(small_survey, table(tmp_path / "v.csv", "time_ms,velocity", *rms_velocity()))
    assert np.median(result["anisotropy_pct"]) == pytest.approx(8, abs=0.6)


@pytest.mark.parametrize("kind", ["RMS", "interval"])
def test_gathers_with_no_nmo_show_the_kind(tmp_path, monkeypatch, kind):
    """Velocity rises steadily, so either reading of either file could be rock."""
    times = np.arange(0.0, 1601, 200)
    interval = 1800 + 1.2 * times
    rms = np.sqrt(1800**2 + 1800 * 1.2 * times + (1.2 * times) ** 2 / 3)
    survey = write_survey(tmp_path, inlines=3, crosslines=3)
    offsets, time = np.abs(survey.traces.vector)[:, None], np.arange(modelled.SAMPLES) * modelled.INTERVAL_MS
    arrivals = [np.hypot(t0, 1000 * offsets / np.interp(t0, times, rms)) for t0 in (800, 1200)]
    samples = sum(modelled._ricker(time - each) for each in arrivals)
    samples += np.random.default_rng(1).normal(0, 0.05, samples.shape)
    modelled.write_segy(survey.gathers, samples, modelled.standard_headers(survey.model, survey.traces))
    path = table(
        tmp_path / "v.csv",
        "time_ms,velocity",
        times + 100 * (kind != "RMS"),
        rms if kind == "RMS" else interval,
    )
    notes = anisoscope.vvaz(survey.gathers, horizon=800, velocity=path).notes
    assert f"v.csv does not say its kind. It is {kind}, since that fits the moveout of gathers.sgy." in notes
