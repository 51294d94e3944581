import numpy as np
import pytest
import segyio

import anisoscope
from anisoscope import InputError, Job
from anisoscope.cli.main import main
from in_memory import share_of
from modelled_stations import write_land_survey


@pytest.fixture(scope="module")
def land(tmp_path_factory):
    return write_land_survey(tmp_path_factory.mktemp("land") / "land.sgy")


@pytest.fixture(scope="module")
def echoing(tmp_path_factory):
    return write_land_survey(tmp_path_factory.mktemp("land") / "echoing.sgy", echo=0.4, noise=0)


def written(survey, step, folder):
    anisoscope.write_gathers(anisoscope.condition(survey.path, step), folder / "out.sgy")
    with segyio.open(folder / "out.sgy", ignore_geometry=True) as file:
        return file.trace.raw[:]


def test_planted_scalars_come_back_within_2_percent(land, tmp_path):
    outputs = ["-o", tmp_path / "out.sgy", "--stations", tmp_path / "stations.csv"]
    assert main(["condition", *map(str, [land.path, "--step", "scaling", *outputs])]) == 0
    table = np.genfromtxt(tmp_path / "stations.csv", delimiter=",", names=True, dtype=None)
    planted = land.scalars[
        np.abs(np.subtract.outer(table["x"] + 1j * table["y"], land.stations)).argmin(axis=1)
    ]
    for kind in ("source", "receiver"):
        ratio = (table["scalar"] / planted)[table["station"] == kind]
        assert len(ratio) == 90
        assert np.abs(ratio / ratio.mean() - 1).max() < 0.02


def test_deconvolution_takes_out_the_echoes_that_scaling_leaves(echoing, tmp_path):
    def misfit(step):
        """After the one filter that suits all the traces, since the stations' mean cannot be known."""
        found, clean = (np.fft.rfft(each) for each in (written(echoing, step, tmp_path), echoing.clean))
        shared = (found * clean.conj()).sum(axis=0) / (abs(clean) ** 2).sum(axis=0)
        return share_of(found - shared * clean, found)

    assert misfit("scaling") > 0.25
    assert (
        misfit("deconvolution:white_noise=0.01") < 0.1 < misfit("deconvolution:white_noise=0.01,phase=zero")
    )


def test_a_white_target_flattens_the_spectrum_and_keeps_the_energy(echoing, tmp_path):
    mean, white = (written(echoing, f"deconvolution:target={each}", tmp_path) for each in ("mean", "white"))
    bands = [
        (abs(np.fft.rfft(each)) ** 2).mean(axis=0)[15:75].reshape(4, -1).mean(axis=1)
        for each in (mean, white)
    ]
    assert bands[0].max() / bands[0].min() > 4 > 1.5 > bands[1].max() / bands[1].min()
    assert white.std() == pytest.approx(mean.std(), rel=0.3)


def test_the_solution_is_kept_for_the_same_steps_only(land):
    def measures(*steps):
        stages = set()
        anisoscope.condition(land.path, *steps, job=Job(lambda stage, _: stages.add(stage)))
        return "Measuring traces" in stages

    measures("scaling:start=40")
    assert not measures("scaling:start=40", "band-pass")
    assert measures("band-pass", "scaling:start=40")


def test_stations_must_be_shared_by_several_traces(small_survey, land):
    with pytest.raises(
        InputError, match=r"gathers.sgy: its 3,840 traces have .* source positions.*station_size"
    ):
        anisoscope.condition(small_survey.gathers, "scaling")
    with pytest.raises(InputError, match="must come before sectors or tiles"):
        anisoscope.condition(land.path, "tiles", "scaling", moveout="applied")
