import numpy as np
import pytest

from anisoscope.methods.multiples.radon import multiples_in
from modelled_multiples import INTERVAL_MS, events, multiples, noise, primaries, ricker, ringing, rms


def classes(rng):
    """Uneven, and two of them empty."""
    count = rng.integers(24, 41)
    moveout = (np.arange(count) + rng.uniform(0.2, 0.8, count)) ** rng.uniform(1, 2)
    fold = rng.integers(20, 200, count)
    fold[[3, 17]] = 0
    return moveout / moveout.max(), fold


def found_in(stacks, moveout, fold):
    return multiples_in(stacks * (fold > 0)[:, None], moveout, fold, INTERVAL_MS, 26, 250)


@pytest.mark.parametrize("wavelet", [ricker, ringing])
@pytest.mark.parametrize("count", [2, 40])
def test_primaries_with_avo_stretch_and_residual_moveout_are_left_alone(wavelet, count):
    rng = np.random.default_rng(count)
    for _ in range(10):
        moveout, fold = classes(rng)
        stacks = primaries(rng, moveout, 100, count, wavelet)
        assert rms(found_in(stacks, moveout, fold)) < 0.005 * rms(stacks)


def test_noise_and_dead_gathers_hold_no_multiples():
    rng = np.random.default_rng(0)
    for _ in range(50):
        moveout, fold = classes(rng)
        assert not found_in(noise(rng, (len(fold), 100)), moveout, fold).any()
    assert not found_in(np.zeros((len(fold), 100), np.float32), moveout, fold).any()


@pytest.mark.parametrize("samples", [80, 400])
def test_dense_multiples_are_found_at_every_class_even_the_empty(samples):
    rng = np.random.default_rng(samples)
    for _ in range(3):
        moveout, fold = classes(rng)
        flat, late = primaries(rng, moveout, samples), multiples(rng, moveout, samples)
        late *= 0.5 * rms(flat) / rms(late)
        error = found_in(flat + late + 0.1 * rms(flat) * noise(rng, flat.shape), moveout, fold) - late
        assert rms(error[moveout > 0.25]) < 0.25 * rms(late)
        assert rms(error[17]) < 0.3 * rms(late)


def test_a_primary_that_is_late_by_less_than_the_cut_is_kept_beside_a_multiple():
    moveout, fold = np.linspace(0, 1, 32), np.ones(32)
    kept, late = events(moveout, 100, [200.0], 13, 1.0), events(moveout, 100, [150.0], 110, 1.0)
    assert rms(found_in(kept, moveout, fold)) < 0.005 * rms(kept)
    assert rms(found_in(kept + late, moveout, fold) - late) < 0.05 * rms(late)


def test_too_few_classes_give_nothing():
    moveout = np.linspace(0, 1, 6)
    assert not found_in(events(moveout, 100, [150.0], 110, 1.0), moveout, np.ones(6)).any()
