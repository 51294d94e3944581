import numpy as np
import pytest

import anisoscope
from modelled import TOP_MS, V_OVERBURDEN, write_survey


@pytest.mark.parametrize("supergather", [1, 3])
def test_largest_angle_and_gap_are_those_of_the_straight_rays(tmp_path, supergather):
    survey = write_survey(tmp_path, azimuth_range=110, dip_ms=0)
    maps = anisoscope.avaz(
        survey.gathers,
        horizon=survey.top,
        velocity=V_OVERBURDEN,
        nmo_velocity=survey.velocity,
        max_angle=30,
        supergather=supergather,
        moveout="applied",
    )
    traces, reach = survey.traces, supergather // 2
    angles = np.degrees(np.arctan(np.abs(traces.vector) / (V_OVERBURDEN * TOP_MS / 1000)))
    used = (np.abs(traces.row - 3) <= reach) & (np.abs(traces.column - 4) <= reach) & (angles <= 30)
    azimuths = np.sort(traces.azimuth[used] % 180)
    assert maps["largest_angle"][3, 4] == pytest.approx(angles[used].max(), abs=0.3)
    assert maps["azimuth_gap"][3, 4] == pytest.approx(np.diff([*azimuths, azimuths[0] + 180]).max(), abs=1)
