"""A slider repeats only the stages that it changes, and gives the maps of a fresh start."""

import gc
import weakref
from dataclasses import replace

import numpy as np
import pytest

from anisoscope import Job
from anisoscope.analyses.fractures import FRACTURES, FractureSettings
from anisoscope.methods import per_bin, supergathers
from anisoscope.methods.picking.editing import apply_edits
from anisoscope.methods.picking.picker import PickOptions
from anisoscope.survey.horizon import Horizon
from anisoscope.survey.pick_edits import PickEdits
from modelled_amplitudes import SPEED, T0, patch, picks_of


def layer():
    angle, azimuth = patch(80)
    gradient = 0.1 * np.cos(np.radians(azimuth - 30)) ** 2 - 0.1
    top = picks_of(angle, azimuth, 0.1 + gradient * np.sin(np.radians(angle)) ** 2, noise=0.003, side=7)
    top.amplitude[::500] *= -1
    survey, noise = top.survey, np.random.default_rng(2).normal(0, 0.5, (2, len(top.time)))
    time = np.hypot(T0 + 300, np.hypot(survey.north, 1.02 * survey.east) * 1000 / SPEED) + noise[0]
    top.time[:] += noise[1]
    horizon, event_time = Horizon.flat(survey.grid, T0 + 300), top.event_time + 300
    return {
        "top": top,
        "base": replace(top, horizon=horizon, time=time.astype(np.float32), event_time=event_time),
    }


def invert(picks, job=None, **settings):
    return FRACTURES.invert(picks, FractureSettings(**settings), job or Job()).maps


def stages(picks, **settings):
    seen = set()
    invert(picks, Job(lambda stage, _: seen.add(stage)), **settings)
    return seen


def assert_same(maps, expected):
    for name in expected:
        np.testing.assert_allclose(maps[name], expected[name], rtol=1e-9, err_msg=name)


def test_each_change_gives_the_maps_of_a_fresh_start():
    picks, settings = layer(), {}
    changes = {"max_angle": 32, "supergather": 5, "max_offset_ratio": 1.3, "long_offsets": "none"}
    for name, value in (
        changes | {"confidence": 60, "min_fold": 900, "angles": "rays", "min_angle": 9}
    ).items():
        invert(picks, **settings)
        settings[name] = value
        assert_same(invert(picks, **settings), invert(layer(), **settings))


def test_an_angle_leaves_the_moveout_alone():
    picks = layer()
    assert "Fitting moveout" in stages(picks)
    assert "Fitting moveout" not in stages(picks, max_angle=30)
    assert "Checking the errors" not in stages(picks, max_angle=30, confidence=90)


def test_an_edit_of_the_top_is_made_once_and_reaches_the_interval():
    picks, edits = layer(), PickEdits().rejecting(range(40))
    before, edited = invert(picks), apply_edits(picks["top"], edits, PickOptions())
    assert apply_edits(picks["top"], PickEdits().rejecting(range(40)), PickOptions()) is edited
    assert picks["top"].weight.all()
    assert invert(picks | {"top": edited})["v_fast"][0, 0] != before["v_fast"][0, 0]


def test_nothing_remembered_keeps_picks_alive():
    picks = layer()
    picks["edited"] = apply_edits(picks["top"], PickEdits().rejecting([1]), PickOptions())
    invert(picks)
    invert(picks | {"top": picks["edited"]})
    alive = [weakref.ref(each) for each in (*picks.values(), picks["top"].survey)]
    del picks
    gc.collect()
    assert not any(each() for each in alive)


@pytest.mark.parametrize("long_offsets", ["pooled", "isotropic"])
def test_the_size_of_the_chunks_makes_no_difference(monkeypatch, long_offsets):
    whole = invert(layer(), long_offsets=long_offsets)
    monkeypatch.setattr(per_bin, "_CHUNK_BINS", 11)
    monkeypatch.setattr(supergathers, "_CHUNK_BINS", 13)
    monkeypatch.setattr(supergathers, "_CHUNK_PICKS", 700)
    monkeypatch.setattr(supergathers, "_CHUNK_VALUES", 1)
    assert_same(invert(layer(), long_offsets=long_offsets), whole)
