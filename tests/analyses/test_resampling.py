import pytest

import anisoscope
from modelled import write_survey


def test_a_static_that_top_and_base_share_does_not_scatter_the_resampled_layer(tmp_path):
    """The fit takes the top's time off the base's, and resampling must leave that working."""
    survey = write_survey(tmp_path, jitter_ms=2.0, noise=0.1)
    result = anisoscope.vvaz(
        survey.gathers, horizon=survey.base, top=survey.top, velocity=survey.velocity, supergather=3
    )
    check = result.monte_carlo(104, 204, trials=60)
    assert check.flipped == 0
    assert check.scatter == pytest.approx(result["strike"].std(), rel=0.35)
    assert check.scatter < 1.2 * check.strike_std
