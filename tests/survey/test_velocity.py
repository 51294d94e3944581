import numpy as np

from anisoscope.survey.velocity import Velocity


def test_dix_recovers_the_layers_that_made_the_function():
    times = np.arange(10.0, 1501, 10)
    v_rms = np.sqrt(np.cumsum(np.where(times <= 800, 2000, 3000) ** 2 * 10) / times)
    found = Velocity("layers", times, v_rms).interval_above(np.array([50.0, 800, 900, 1400]))
    np.testing.assert_allclose(found, [2000, 2000, 3000, 3000])


def test_a_function_that_falls_too_fast_implies_no_layer():
    velocity = Velocity("falling", np.array([900.0, 1000]), np.array([3000.0, 2000]))
    assert np.isnan(velocity.interval_above(np.array([1000.0]))).all()
