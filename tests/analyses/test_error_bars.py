"""Monte Carlo: every bin is the same rock under its own noise, and is fitted alone."""

import numpy as np
import pytest

import anisoscope
from modelled import Model, write_survey

MODEL = Model(inlines=18, crosslines=18, noise=0.1, dead=0.02, wild=0.02, dip_ms=0)


def analyse(files, **parameters):
    inputs = {"gathers": files.gathers, "velocity": files.velocity, "supergather": 1, **parameters}
    return anisoscope.vvaz(horizon=files.base, top=files.top, **inputs), anisoscope.avaz(
        horizon=files.top, **inputs
    )


@pytest.mark.parametrize("changes", [{}, {"flattened": False, "azimuth_range": 120}], ids=str)
def test_standard_deviations_match_the_scatter(tmp_path, changes):
    files = write_survey(tmp_path, MODEL, **changes)
    times, amplitudes = analyse(files)
    for result, value, error in [
        (times, "strike", "strike_std"),
        (times, "anisotropy_pct", "anisotropy_std"),
        (amplitudes, "strike", "strike_std"),
        (amplitudes, "b_ani", "b_ani_std"),
    ]:
        # 324 bins measure a scatter to 4%.
        scatter = np.std((result[value] - result[value].mean()) / result[error])
        assert scatter == pytest.approx(1, abs=0.2), (result, value)


def test_unfractured_rock_is_significant_only_as_often_as_chance_allows(tmp_path):
    files = write_survey(tmp_path, MODEL, anisotropy_pct=0, b_ani=0)
    for result in analyse(files, confidence=90):
        assert result["significant"].mean() == pytest.approx(0.1, abs=0.05), result
