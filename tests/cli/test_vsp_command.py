import shlex
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import segyio

import anisoscope
import modelled_vsp as model
from anisoscope import InputError, Job
from anisoscope.cli.main import main
from anisoscope.project.model import Project
from anisoscope.project.storage.files import Saved, read_project, write_project
from anisoscope.project.view import View
from modelled_vsp import write_traces
from segy_forms import Form

FILES = "well_z.sgy well_h1.sgy well_h2.sgy"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return model.write_vsp(tmp_path_factory.mktemp("vsp"))["z"].parent


@pytest.fixture
def run(folder, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(shutil.copytree(folder, tmp_path / "well"))
    return lambda line: (main(["vsp", *shlex.split(line)]), *capsys.readouterr())


def test_first_breaks_are_written_for_every_shot(run):
    status, said, _ = run(f"first-breaks {FILES} -o out.csv")
    assert (status, "byte 41" in said) == (0, True)
    rows = np.genfromtxt("out.csv", delimiter=",", names=True)
    assert rows.dtype.names == ("shot", "offset", "azimuth", "depth", "time_ms")
    np.testing.assert_allclose(
        rows[["offset", "azimuth"]][:: len(model.DEPTHS)].tolist(), model.SOURCES, atol=0.01
    )
    expected = [model.ray(row["offset"], row["depth"]).time_ms for row in rows]
    np.testing.assert_allclose(rows["time_ms"], expected, atol=0.3)


def test_the_velocity_is_written_as_the_surface_analyses_read_it(run):
    assert run("velocity well_z.sgy -o out.csv")[0] == 0
    header, first, *_ = Path("out.csv").read_text().splitlines()
    assert header == "time_ms,vrms (m/s)"
    np.testing.assert_allclose(np.array(first.split(","), float), [300, 2000], rtol=0.001)


def test_a_stage_is_written_with_its_geometry(run):
    assert run(f"radial {FILES} --shot 3 -o out.sgy")[0] == 0
    with segyio.open("out.sgy", ignore_geometry=True) as file:
        expected = anisoscope.vsp("radial", FILES.split(), shot=3)["samples"]
        np.testing.assert_array_equal(file.trace.raw[:], expected)
        np.testing.assert_array_equal(file.attributes(41)[:] / file.attributes(69)[:], model.DEPTHS)
    gather = anisoscope.open_vsp("out.sgy").read(3)
    assert (gather.offset, gather.azimuth) == pytest.approx(model.SOURCES[2], abs=0.01)


def test_an_image_is_written_with_its_distances(run):
    assert run(f"cdp {FILES} --shot 2 --bin-width 20 -o out.sgy")[0] == 0
    with segyio.open("out.sgy", ignore_geometry=True) as file:
        assert file.attributes(37)[:3].tolist() == [10, 30, 50]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("radial well_z.sgy well_h1.sgy -o out.sgy", "this VSP lacks h2"),
        ("first-breaks well_h1.sgy -o out.csv", "this VSP lacks z"),
        ("z well_z.sgy short_h1.sgy -o out.sgy", "short_h1.sgy: component h1 has 2 traces, but z has 183"),
        ("z short_z.sgy short_h1.sgy -o out.sgy", "h1 has depth 30 of shot 1 where z has depth 20"),
        ("z well_z.sgy short_z.sgy -o out.sgy", "is component z, and so is well_z.sgy"),
        ("z well_z.sgy flat.sgy -o out.sgy", "flat.sgy: neither its name nor its text header says"),
        ("z flat.sgy -o out.sgy", "name the depth word"),
        ("z well_z.sgy --shot 9 -o out.sgy", "has no shot 9"),
        ("z well_z.sgy --low-cut 300 -o out.sgy", "must be below 250 Hz"),
        ("z well_z.sgy --offset nan -o out.sgy", "must be a number"),
        ("z well_z.sgy -o out.csv", "must end in .sgy"),
        ("z well_z.sgy -o well_z.sgy", "is one of the inputs"),
        (f"cdp {FILES} -o out.sgy", "needs an offset shot"),
        (f"tool-azimuth {FILES} --offset 400 -o out.csv", "known offset and azimuth"),
    ],
)
def test_bad_input_gets_one_message_and_no_output(run, line, cause):
    for name, depths in {"short_z": [10, 20], "short_h1": [10, 30], "flat": [0, 0]}.items():
        write_traces(f"{name}.sgy", np.ones((2, 600)), {41: -np.array(depths)})
    status, _, errors = run(line)
    assert (status != 0, cause in errors, errors.count("\n")) == (True, True, 1), errors
    assert not list(Path().glob("out.*"))


def test_an_interval_that_the_headers_disagree_on_can_be_given(tmp_path):
    path = Form(np.ones((3, 50)), {41: [-100, -200, -300]}, binary={3217: 1000}).write(tmp_path)
    with pytest.raises(InputError, match="--sample-interval"):
        anisoscope.open_vsp(path)
    assert anisoscope.open_vsp(path, sample_interval=4).time.interval_ms == 4


def test_one_file_is_split_by_its_component_word(tmp_path):
    depth, code = np.repeat([200, 100], 3), np.tile([14, 12, 13], 2)
    path = write_traces(tmp_path / "all.sgy", (depth + code)[:, None] * np.ones(20), {29: code, 233: depth})
    headers = {"component": 29, "depth": 233}
    gather = anisoscope.open_vsp(path, components=("z", "h2", "h1"), headers=headers).read(1)
    assert [gather.component(name)[:, 0].tolist() for name in ("z", "h1")] == [[112, 212], [114, 214]]
    with pytest.raises(InputError, match=r"3 values \(12, 13, 14\)"):
        anisoscope.open_vsp(path, headers=headers)


def test_a_leaning_well_keeps_its_shot_whole_and_says_so(tmp_path):
    headers = {41: [-300, -200, -100], 73: 1400, 77: 2000, 81: [1020, 1005, 1000], 85: 2000}
    vsp = anisoscope.open_vsp(write_traces(tmp_path / "a.sgy", np.ones((3, 20)), headers))
    assert (vsp.shots, vsp.position(1)) == ((1,), (0, 400))
    assert any(note.startswith("Caution") and "leans" in note for note in vsp.notes)


def test_repeats_are_stacked_without_the_killed_and_the_wild(tmp_path):
    samples = np.array([1.0, 1.2, 0.8, 50, 1.1, np.nan, 7])[:, None] * np.ones(20)
    headers = {41: -np.array([100] * 6 + [200]), 29: [1, 1, 1, 1, 2, 1, 2]}
    gather = anisoscope.open_vsp(write_traces(tmp_path / "a.sgy", samples, headers)).read(1)
    np.testing.assert_allclose(gather.samples[0, :, 0], [1, 0], rtol=1e-6)
    assert (gather.fold.tolist(), gather.live.tolist()) == ([3, 0], [True, False])


def test_a_project_keeps_edits_when_it_moves_and_when_the_files_are_gone(folder, tmp_path):
    old, new = shutil.copytree(folder, tmp_path / "old"), tmp_path / "new"
    edits = {"killed": frozenset({4}), "first_breaks": {2: 161.5}, "marks": {"layers": (400.0, 700.0)}}
    vsp = replace(anisoscope.open_vsp(sorted(old.glob("*.sgy"))), **edits)
    write_project(old / "a.anisoscope", Saved(Project().adding("well", vsp), View()))
    shutil.copytree(old, new)

    def reopened():
        found = read_project(new / "a.anisoscope", Job()).project.items["1"].content
        assert {name: getattr(found, name) for name in edits} == edits
        return found

    assert reopened().paths[0].parent == new
    np.testing.assert_array_equal(reopened().read(2).samples, vsp.read(2).samples)
    lost = replace(vsp, paths=tuple(tmp_path / f"gone_{name}.sgy" for name in vsp.components))
    write_project(new / "a.anisoscope", Saved(Project().adding("well", lost), View()))
    with pytest.raises(InputError, match=r"gone_z\.sgy cannot be found"):
        reopened().read(1)
