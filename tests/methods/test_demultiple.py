import numpy as np
import pytest

from anisoscope import InputError
from anisoscope.methods.conditioning.source import source_for
from in_memory import conditioned, share_of, sunflower, survey_of, traces_after
from modelled_multiples import events, noise, rms

SIDE, FOLD, SAMPLES = 6, 48, 150
VECTORS = np.array([sunflower(FOLD, 2000, turn) for turn in np.linspace(0, 7, SIDE**2)])
VECTORS *= np.random.default_rng(0).uniform(0.98, 1.02, (SIDE**2, 1))
TOP_MS = 300


def modelled(delay_ms=0.0, swing=0.0, dip_ms=0.0, throw_ms=0.0):
    """Primaries with AVO, and multiples of half their RMS. Each primary's far offset has this cos 2a."""
    rng, flat, late = np.random.default_rng(1), [], []
    at, sizes = np.r_[TOP_MS, 60, 130, 190, 400, 470, 540], np.r_[1.5, rng.laplace(size=6)]
    echoes, strengths = np.arange(-100, 600.0, 25) + rng.uniform(0, 25, 28), 0.2 * rng.laplace(size=28)
    for number, vectors in enumerate(VECTORS):
        u, turn = abs(vectors / 2000) ** 2, np.cos(2 * np.angle(vectors))[:, None, None]
        shift = dip_ms * (number // SIDE - 2.5) + throw_ms * (number % SIDE > 1)
        flat.append(events(u, SAMPLES, at + shift, delay_ms * turn, sizes, sizes * (swing * turn - 0.5), 0.3))
        late.append(events(u, SAMPLES, echoes + shift, 110, strengths, 0, 0.3))
    return np.concatenate(flat), np.concatenate(late)


def gathers(traces):
    return survey_of(traces.reshape(SIDE, SIDE, FOLD, -1), VECTORS.reshape(SIDE, SIDE, FOLD))


def after(traces):
    return traces_after(gathers(traces), "demultiple")


@pytest.mark.parametrize("dip_ms", [0, 7])
def test_multiples_go_from_noisy_gathers_with_wild_dead_and_muted_traces(dip_ms):
    flat, late = modelled(dip_ms=dip_ms)
    hiss = rms(flat) * noise(np.random.default_rng(2), flat.shape)
    hiss[::97] *= 30
    heard = abs(VECTORS).reshape(-1, 1) < 1400 + 20 * np.arange(SAMPLES)
    heard[::89] = False
    cleaned = after((flat + late + hiss) * heard)
    assert share_of(cleaned - (flat + hiss) * heard, late * heard) < 0.4
    assert not cleaned[~heard].any()


def test_planted_azimuthal_delays_and_amplitudes_survive():
    (plain, late), planted = modelled(), modelled(delay_ms=4, swing=0.3)[0]
    assert share_of(after(planted) - planted, planted) < 1e-3
    kept, signal = after(planted + late) - after(plain + late), planted - plain
    assert np.vdot(kept, signal) / np.vdot(signal, signal) == pytest.approx(1, abs=0.01)
    assert share_of(kept - signal, signal) < 0.1


def test_nothing_azimuthal_is_made_from_gathers_that_have_none():
    flat, late = modelled()
    far = abs(VECTORS.ravel()) > 1000
    left = (after(flat + late) - flat)[far].T @ np.exp(2j * np.angle(VECTORS.ravel()[far])) * 2 / far.sum()
    assert abs(left).max() < 0.005 * abs(flat).max()


def test_no_bin_beside_a_fault_is_made_worse():
    flat, late = modelled(throw_ms=18)
    left, before = (
        np.square(each).reshape(SIDE**2, -1).sum(axis=1) for each in (after(flat + late) - flat, late)
    )
    assert (left / before).max() < 1.05


def test_nothing_is_changed_above_the_start():
    flat, late = modelled()
    cleaned = traces_after(gathers(flat + late), "demultiple:start=160")
    np.testing.assert_array_equal(cleaned[:, :41], (flat + late)[:, :41])
    assert share_of((cleaned - flat)[:, 60:], late[:, 60:]) < 0.25


def test_a_sample_is_the_same_whichever_others_are_read():
    traces = sum(modelled(dip_ms=3))
    whole, numbers = after(traces), np.arange(14 * FOLD, 15 * FOLD, 5)
    first = np.arange(len(numbers)) * 7
    expected = np.take_along_axis(whole[numbers], first[:, None] + np.arange(30), axis=1)
    source = conditioned(gathers(traces), "demultiple").source
    for each in (source, source_for(source, np.array([14]))):
        np.testing.assert_array_equal(each.read(numbers, first, 30), expected)


def test_gathers_that_it_cannot_work_on_are_refused():
    few = survey_of(np.ones((4, 4, 6, 50)), sunflower(6, 2000))
    with pytest.raises(InputError, match="needs 10 distinct offsets in 5 by 5 bins, and these have 6"):
        conditioned(few, "demultiple")
    with pytest.raises(InputError, match="needs gathers with NMO applied"):
        conditioned(gathers(modelled()[0]), "demultiple", moveout="none")
    with pytest.raises(InputError, match="cut, most must rise"):
        conditioned(few, "demultiple:cut=300")
