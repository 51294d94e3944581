import numpy as np
import pytest
import segyio

import anisoscope
from anisoscope import InputError
from anisoscope.analyses.conditioning.steps import STEPS, Step
from anisoscope.cli.main import main
from modelled import axial_difference, standard_headers, write_segy, write_survey


@pytest.fixture(scope="module")
def shuffled(tmp_path_factory):
    return write_survey(
        tmp_path_factory.mktemp("shuffled"), inlines=5, crosslines=6, shuffle=True, ragged=True
    )


def everything(survey):
    return survey.samples(np.arange(survey.trace_count))


def headers_of(path):
    with segyio.open(path, ignore_geometry=True) as file:
        return [bytes(header.buf) for header in file.header]


def analysed(files, gathers, name):
    top = {"top": files.top} if name == "vvaz" else {}
    return getattr(anisoscope, name)(
        gathers, horizon=files.base if top else files.top, velocity=files.velocity, **top
    )


@pytest.mark.parametrize("name", STEPS)
def test_a_step_reads_back_from_its_text(name):
    step = Step.parse(name)
    assert Step.parse(str(step)) == step


def test_written_gathers_keep_their_headers_and_order_and_dead_traces(shuffled, tmp_path):
    traces, headers = shuffled.traces, standard_headers(shuffled.model, shuffled.traces)
    path = write_segy(
        tmp_path / "in.sgy", traces.samples, headers | {29: 1 + (np.arange(len(traces.row)) == 7)}
    )
    survey = anisoscope.condition(path, "band-pass", ("smooth", {"average": "median"}))
    anisoscope.write_gathers(survey, tmp_path / "out.sgy")
    assert headers_of(tmp_path / "out.sgy") == headers_of(path)
    np.testing.assert_allclose(
        everything(anisoscope.open_gathers(tmp_path / "out.sgy")), everything(survey), atol=1e-7
    )
    with segyio.open(tmp_path / "out.sgy", ignore_geometry=True) as file:
        np.testing.assert_array_equal(file.trace[7], traces.samples[7].astype(np.float32))
        assert b"ANISOSCOPE STEP: smooth:average=median" in file.text[0]


def test_one_sector_is_written_with_its_own_headers(shuffled, tmp_path):
    sector = anisoscope.condition(shuffled.gathers, "select:azimuth=40,azimuth_width=30", "band-pass")
    anisoscope.write_gathers(sector, tmp_path / "out.sgy")
    inside = axial_difference(shuffled.traces.azimuth, 40) < 15
    assert headers_of(tmp_path / "out.sgy") == [
        h for h, kept in zip(headers_of(shuffled.gathers), inside, strict=True) if kept
    ]


@pytest.mark.parametrize("step", ["tiles:along=300", "sectors:count=9,offset_step=150"])
def test_partial_stacks_load_back_and_give_the_strike(shuffled, tmp_path, step):
    stacks = anisoscope.condition(shuffled.gathers, step)
    anisoscope.write_gathers(stacks, tmp_path / "out.sgy")
    again = anisoscope.open_gathers(tmp_path / "out.sgy")
    np.testing.assert_array_equal(again.fold, stacks.fold)
    np.testing.assert_allclose(again.offsets(slice(None)), stacks.offsets(slice(None)), atol=0.02)
    for gathers in (stacks, again):
        assert (
            np.nanmedian(axial_difference(analysed(shuffled, gathers, "vvaz")["strike"], shuffled.strike)) < 2
        )


def test_a_warning_reaches_only_the_analysis_it_concerns_and_survives_writing(shuffled, tmp_path):
    trimmed = anisoscope.condition(shuffled.gathers, "trim:max_shift=14")
    anisoscope.write_gathers(trimmed, tmp_path / "out.sgy")
    for gathers in (trimmed, tmp_path / "out.sgy"):
        said = {name: " ".join(analysed(shuffled, gathers, name).notes) for name in ("vvaz", "avaz")}
        assert "The step “trim”" in said["vvaz"]
        assert "The step “trim”" not in said["avaz"]
    notes = analysed(shuffled, anisoscope.condition(shuffled.gathers, "sectors:count=3"), "avaz").notes
    assert any("may take 17% of the change of amplitude that AVAZ measures" in each for each in notes)


def test_a_command_conditions_raw_gathers_ahead_of_picking(tmp_path, capsys):
    files = write_survey(tmp_path, inlines=4, crosslines=4, flattened=False, noise=0.1)
    inputs = [
        files.gathers,
        "--top",
        files.top,
        "--base",
        files.base,
        "--velocity",
        files.velocity,
        "--supergather",
        1,
        "-o",
        tmp_path / "out.csv",
    ]
    assert (
        main(
            [
                "fractures",
                *map(str, inputs),
                "--moveout",
                "none",
                "--condition",
                "nmo",
                "--condition",
                "smooth",
            ]
        )
        == 0
    )
    assert "The gathers were conditioned by nmo; smooth:average=trimmed" in capsys.readouterr().out
    strikes = np.genfromtxt(tmp_path / "out.csv", delimiter=",", names=True, usecols=["strike"])["strike"]
    plain = anisoscope.fractures(
        files.gathers, top=files.top, base=files.base, velocity=files.velocity, supergather=1
    )
    errors = [np.median(axial_difference(each, files.strike)) for each in (strikes, plain["strike"])]
    assert errors[0] < errors[1]


def test_the_command_lists_every_step(capsys):
    with pytest.raises(SystemExit):
        main(["condition", "--list"])
    assert {line.split(":")[0] for line in capsys.readouterr().out.splitlines() if line[0] != " "} == set(
        STEPS
    )


def test_bad_requests_write_nothing(shuffled, tmp_path):
    survey = anisoscope.condition(shuffled.gathers, "band-pass")
    for path, more, message in (
        (shuffled.gathers, {}, "is one of the inputs"),
        (tmp_path / "out.csv", {}, "must end in .sgy"),
        (tmp_path / "out.sgy", {"stations": tmp_path / "stations.csv"}, "no scalars"),
    ):
        with pytest.raises(InputError, match=message):
            anisoscope.write_gathers(survey, path, **more)
    assert not list(tmp_path.iterdir())
    with pytest.raises(InputError, match="give each by itself"):
        anisoscope.condition(shuffled.gathers, ["band-pass", "smooth"])
