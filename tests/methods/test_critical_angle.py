"""Gathers that go past the critical angle, against Snell's law and the impedances."""

import math
import re

import numpy as np
import pytest

from anisoscope import Rock, avaz, model_gathers, vvaz, vvaz_semblance

DEPTH, SPEED = 1500, 3000
SHALE = Rock.isotropic(SPEED, 1500, 2.4)
LIMESTONE = Rock.isotropic(5000, 2700, 2.6).with_cracks(0.06, wet=True).turned(120)
CRITICAL_RATIO = 2 * math.tan(math.asin(SPEED / 5000))
NORMAL_INCIDENCE = (5000 * 2.6 - SPEED * 2.4) / (5000 * 2.6 + SPEED * 2.4)


def inputs(folder, rock, moveout="none", ratio=2.8):
    layers = [(DEPTH, SHALE), (400, rock), (0, SHALE)]
    survey = {"max_offset": ratio * DEPTH, "bins": 3, "fold": 200, "noise": 0.005, "moveout": moveout}
    made = model_gathers(folder / "model.sgy", layers, **survey)
    return {"gathers": made.gathers, "horizon": made.top_ms, "velocity": made.velocity, "moveout": moveout}


def limit_in(result):
    said = re.search(r"critical angle, so it was picked only to ([\d.]+) times", " ".join(result.notes))
    return said and float(said[1])


@pytest.fixture(scope="module", params=["none", "applied"])
def long_offsets(request, tmp_path_factory):
    return inputs(tmp_path_factory.mktemp("critical"), LIMESTONE, request.param)


def test_picking_stops_short_of_it_and_the_amplitudes_keep_their_scale(long_offsets):
    result = avaz(**long_offsets, max_angle=25, terms="two")
    assert 0.8 * CRITICAL_RATIO < limit_in(result) < CRITICAL_RATIO
    np.testing.assert_allclose(result["intercept"], NORMAL_INCIDENCE, rtol=0.03)


@pytest.mark.parametrize("analysis", [vvaz, vvaz_semblance])
def test_the_turn_of_phase_does_not_pass_for_moveout(long_offsets, analysis):
    result = analysis(**long_offsets)
    assert limit_in(result) < CRITICAL_RATIO
    for name in "v_fast", "v_slow":
        assert (abs(result[name] - SPEED) < 3 * result[f"{name}_std"]).all()
    assert np.mean([result["v_fast"], result["v_slow"]]) == pytest.approx(SPEED, rel=0.003)


@pytest.mark.parametrize("analysis", [vvaz, vvaz_semblance])
def test_a_limit_that_is_given_holds_instead(long_offsets, analysis):
    near, far = (analysis(**long_offsets, max_pick_ratio=ratio) for ratio in (1, 1.4))
    assert limit_in(near) is limit_in(far) is None
    assert np.mean(far["fold"] / near["fold"]) == pytest.approx(1.4**2, rel=0.1)


@pytest.mark.parametrize(
    ("rock", "ratio"),
    [
        (LIMESTONE, 0.9 * CRITICAL_RATIO),
        (Rock.isotropic(2500, 1650, 2.1), 2.8),
        (Rock.isotropic(3200, 2100, 2.4), 2.8),
    ],
    ids=["short offsets", "brightening", "reversing"],
)
def test_a_wavelet_that_keeps_its_phase_is_picked_at_every_offset(tmp_path, rock, ratio):
    assert limit_in(avaz(**inputs(tmp_path, rock, ratio=ratio))) is None
