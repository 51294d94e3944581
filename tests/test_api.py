import csv

import numpy as np
import pytest

import anisoscope


def vvaz(files, **options):
    return anisoscope.vvaz(
        str(files.gathers), horizon=files.base, top=800, velocity=files.velocity, **options
    )


def test_a_result_holds_what_it_saves(small_survey, tmp_path):
    result = vvaz(small_survey, supergather=5)
    result.save(str(tmp_path / "out.csv"))
    with (tmp_path / "out.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    assert list(rows[0]) == list(result)
    for name in set(result) - {"reason"}:
        np.testing.assert_allclose([float(row[name]) for row in rows], result[name].ravel(), rtol=1e-5)
    assert (result["inline"][:, 0].tolist(), result["crossline"][0, 0]) == (list(range(101, 109)), 201)
    assert result.parameters["supergather"] == 5
    assert "The gathers look flattened." in result.notes


def test_progress_names_each_stage_and_finishes_it(small_survey):
    last = {}
    vvaz(small_survey, job=anisoscope.Job(last.__setitem__))
    assert [last[stage] for stage in ("Picking base and 800 ms", "Fitting moveout")] == [1, 1]


@pytest.mark.parametrize("stage", ["Opening gathers", "Picking base and 800 ms", "Fitting moveout"])
def test_cancelling_stops_in_the_stage_where_it_was_asked(small_survey, stage):
    seen = []

    def progress(name, _):
        seen.append(name)
        if name == stage:
            job.cancel()

    job = anisoscope.Job(progress)
    with pytest.raises(anisoscope.Cancelled):
        vvaz(small_survey, job=job)
    assert seen.index(stage) == len(seen) - 1


@pytest.mark.parametrize(
    ("changes", "source"),
    [({"horizon": None}, "horizon"), ({"velocity": [2400]}, "velocity"), ({"gathers": []}, "gathers")],
)
def test_a_wrong_argument_is_named(small_survey, changes, source):
    with pytest.raises(anisoscope.InputError) as caught:
        anisoscope.avaz(**{"gathers": small_survey.gathers, "horizon": 800, "velocity": 2400} | changes)
    assert caught.value.source == source


def test_flattened_gathers_get_back_the_moveout_of_the_nmo_velocity(small_survey):
    def mean_velocity(**velocities):
        return np.median(
            anisoscope.vvaz(small_survey.gathers, horizon=small_survey.top, **velocities)["v_mean"]
        )

    assert mean_velocity(velocity=2550, nmo_velocity=small_survey.velocity) == pytest.approx(2400, rel=0.005)
    assert mean_velocity(velocity=2550, nmo_velocity=2550) == pytest.approx(2550, rel=0.005)
