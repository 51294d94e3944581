"""The structure-oriented filter on the reference surveys, by the measures of benchmarks/conditioning.py."""

import runpy
import shutil

import pytest


@pytest.fixture(scope="module")
def measures(pytestconfig):
    return runpy.run_path(str(pytestconfig.rootpath / "benchmarks/conditioning.py"))


@pytest.fixture
def folder(tmp_path):
    yield tmp_path
    shutil.rmtree(tmp_path)  # 150 MB


def test_smoothing_lowers_the_strike_error_and_the_error_bars_still_hold(measures, reference, folder):
    truth = measures["modelled"](reference / "reference", folder, "--noise", 0.5)
    (before, *_), (after, within_2_std, false_alarms) = (
        measures["noisy_figures"](folder, truth, steps).values() for steps in ((), ("smooth",))
    )
    assert after < 0.8 * before
    assert within_2_std >= 88
    assert false_alarms <= 10


def test_without_noise_it_keeps_b_ani_and_the_strike_beside_the_fault(measures, reference, folder):
    truth = measures["modelled"](reference / "reference", folder, "--noise", 0)
    b_ani, turn = measures["clean_figures"](folder, truth, ("smooth",)).values()
    assert b_ani < 5
    _, blurred = measures["clean_figures"](folder, truth, ("smooth:average=mean,coherence=-1",)).values()
    assert turn < 1 < blurred
