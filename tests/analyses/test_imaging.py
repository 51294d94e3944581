import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image
from scipy.signal import hilbert

import anisoscope
from anisoscope import Cancelled, InputError, Job
from anisoscope.cli.main import main
from anisoscope.jobs.job import worker_count
from modelled import FOOT, Model, write_survey
from modelled_imaging import (
    B_ISO,
    INTERCEPT,
    SPEED,
    Land,
    correlation,
    diffractor,
    elliptical,
    plane,
    read_back,
)

LAND = Land(side=24, line_bins=4, longest=330, start_ms=200, samples=64)
MIDDLE = LAND.position(12, 12)
TINY = replace(LAND, side=12, longest=200)
GIVEN = {"velocity": SPEED, "moveout": "none"}
TILES = GIVEN | {"binning": "tiles", "tile_along": 200}


def migrated(folder, events, land=LAND, **options):
    gathers = land.write(folder / "gathers.sgy", land.record(events))
    return read_back(anisoscope.migrate(gathers, folder / "image.sgy", **GIVEN | options).path)


@pytest.fixture(scope="module")
def tiny(tmp_path_factory):
    return TINY.write(
        tmp_path_factory.mktemp("tiny") / "tiny.sgy", TINY.record([plane(0, 0.3, 5, 40)], noise=0.05)
    )


@pytest.mark.parametrize(
    "options",
    [{}, {"weights": "none"}, {"azimuth": "image"}, {"iterations": 2, "aperture": 200, "smoothing": 0}],
)
def test_diffractors_image_in_their_own_bin_and_sample(tmp_path, options):
    points = (7, 15, 20), (16, 8, 40)
    events = [diffractor(LAND.position(row, column), LAND.seconds[sample]) for row, column, sample in points]
    envelope = abs(hilbert(migrated(tmp_path, events, **options).stack()))
    for point, half in zip(
        points, (envelope * (np.arange(64) < 30), envelope * (np.arange(64) >= 30)), strict=True
    ):
        assert abs(np.subtract(np.unravel_index(half.argmax(), half.shape), point)).max() <= 1


def test_a_dipping_plane_images_at_its_depth_with_its_amplitude(tmp_path):
    stack = migrated(tmp_path, [plane(MIDDLE, 0.32, 20, 110)], max_dip=55).stack()
    # The plane goes down along the rows, and is lit up-dip of its midpoints.
    for row in range(6, 13):
        seconds = 0.32 + 2 * 25 * (row - 12) * np.tan(np.radians(20)) / SPEED
        assert abs(stack[row, 12].argmax() - (seconds - 0.2) / 0.004) <= 0.75
        assert stack[row, 12].max() == pytest.approx(INTERCEPT, rel=0.12)


def test_feet_and_flattened_gathers_give_the_same_image(tmp_path, tiny):
    usual = read_back(anisoscope.migrate(tiny, tmp_path / "usual.sgy", **TILES).path).stack()
    feet = TINY.write(tmp_path / "feet.sgy", read_back(tiny).samples, per_metre=1 / FOOT)
    options = TILES | {"velocity": SPEED / FOOT, "tile_along": 200 / FOOT}
    np.testing.assert_allclose(
        read_back(anisoscope.migrate(feet, tmp_path / "a.sgy", **options).path).stack(), usual, atol=1e-3
    )
    anisoscope.write_gathers(anisoscope.condition(tiny, "nmo", **GIVEN), tmp_path / "flat.sgy")
    done = anisoscope.migrate(tmp_path / "flat.sgy", tmp_path / "b.sgy", **TILES | {"moveout": "applied"})
    assert correlation(read_back(done.path).stack(), usual) > 0.999


def test_sorting_toward_the_image_point_tells_which_way_a_plane_dips(tmp_path):
    image = migrated(tmp_path, [plane(MIDDLE, 0.32, 25, 120)], azimuth="image", max_dip=55)
    own = (image.row == 8) & (image.column == 12)
    azimuths = np.rint(np.angle((image.receiver - image.source)[own], deg=True)) % 180
    assert azimuths[image.samples[own].max(axis=1).argmax()] == 120
    assert "loses" not in str(anisoscope.open_gathers(tmp_path / "gathers.sgy").cautions())
    assert len(anisoscope.open_gathers(tmp_path / "image.sgy").cautions()) == 2


def test_an_ellipse_survives_migration_unless_it_is_in_the_travel_times(tmp_path):
    land = replace(LAND, side=20, longest=520, samples=72)
    gathers = land.write(
        tmp_path / "gathers.sgy", land.record([elliptical(0.32, 35, 2550, 2400)], noise=0.01)
    )
    options = {"velocity": SPEED, "horizon": 320, "long_offsets": "none"}
    anisoscope.vvaz(gathers, moveout="none", **options).save(tmp_path / "ellipse.csv")
    plain, flat = (
        anisoscope.vvaz(
            anisoscope.migrate(gathers, tmp_path / name, ellipse=each, offset_step=100, **GIVEN).path,
            nmo_velocity=SPEED,
            **options,
        )
        for name, each in (("plain.sgy", ()), ("flat.sgy", tmp_path / "ellipse.csv"))
    )
    inner = np.s_[7:13, 7:13]
    assert np.median(plain["strike"][inner]) == pytest.approx(35, abs=3)
    assert np.median(plain["anisotropy_pct"][inner]) == pytest.approx(6.25, abs=0.8)
    assert np.median(flat["anisotropy_pct"][inner]) < 0.6
    assert any("weakens the moveout" in note for note in flat.notes)
    assert any("errors are larger than is stated" in note for note in plain.notes)


@pytest.mark.parametrize(
    "options", [TILES | {"weights": "imaging"}, GIVEN | {"weights": "none", "azimuth": "image"}]
)
def test_the_commands_are_adjoint_through_their_files(tmp_path, tiny, options):
    other = TINY.write(tmp_path / "other.sgy", TINY.record([], noise=1))
    images = [
        anisoscope.migrate(each, tmp_path / f"{k}.sgy", **options).path
        for k, each in enumerate((other, tiny))
    ]
    done = anisoscope.demigrate(
        images[1], tmp_path / "back.sgy", like=other, weights=options["weights"], **GIVEN
    )
    traces = read_back(other)
    modelled = read_back(done.path).in_order_of(traces.source, traces.receiver)
    one, two = (read_back(each).samples.astype(float) for each in images)
    assert np.vdot(modelled, traces.samples.astype(float)) == pytest.approx(np.vdot(one, two), rel=1e-5)


@pytest.fixture(scope="module")
def halved(tmp_path_factory):
    """With every other receiver line dead; then those traces as they were, and the interpolation."""
    folder = tmp_path_factory.mktemp("halved")
    whole = LAND.record([plane(MIDDLE, 0.3, 4, 60, B_ISO), plane(MIDDLE, 0.39, 7, 60)], noise=0.05)
    path = LAND.write(folder / "half.sgy", whole * LAND.alternate_lines[:, None])
    return path, whole, anisoscope.interpolate(path, folder / "filled.sgy", aperture=250, **TILES)


def test_interpolation_predicts_withheld_traces_and_keeps_the_others(halved):
    (_, whole, done), (_, _, source, receiver, _) = halved, LAND.traces()
    filled, half = read_back(done.path), LAND.alternate_lines
    np.testing.assert_array_equal(filled.in_order_of(source[half], receiver[half]), whole[half])
    assert np.sum(filled.mark == 0) == half.sum()
    places = filled.places_of(source[~half], receiver[~half])
    assert np.mean(places >= 0) > 0.2
    assert correlation(filled.samples[places[places >= 0]], whole[~half][places >= 0]) > 0.9
    assert np.all(np.diff(done.residuals) < 0)


def test_interpolated_traces_leave_the_error_bars_as_they_were(halved):
    options = {"horizon": 300, "search": 30, **GIVEN}
    before, after = (anisoscope.avaz(each, **options) for each in (halved[0], halved[2].path))
    assert np.nanmedian(after["b_ani_std"] / before["b_ani_std"]) == pytest.approx(1, abs=0.05)
    np.testing.assert_allclose(np.nanmedian(after["fold"] / before["fold"]), 1, atol=0.02)
    assert any("are interpolated" in note for note in after.notes)
    stacked = anisoscope.condition(halved[2].path, "nmo", "sectors", **GIVEN)
    assert any("for dead ones" in note for note in stacked.notes)


def test_least_squares_lowers_the_footprint(halved, tmp_path):
    shares = []
    for iterations in (0, 3):
        image = anisoscope.migrate(
            halved[0], tmp_path / f"{iterations}.sgy", iterations=iterations, aperture=250, **TILES
        )
        stack = read_back(image.path).stack()[6:18, 6:18]
        shares.append(abs(hilbert(stack))[..., 15:36].max(axis=2).std())
    assert shares[1] < 0.7 * shares[0]


def test_the_spectrum_shows_stripes_at_their_wavenumber(tmp_path):
    row = TINY.traces()[0]
    striped = TINY.record([plane(0, 0.3)]) * (1 + 0.2 * np.cos(np.pi * row / 2))[:, None]
    path = TINY.write(tmp_path / "striped.sgy", striped)
    found = anisoscope.footprint(path, time=300, stretch_mute=100, **GIVEN)
    peak = np.argmax(np.where(np.hypot(found.kx, found.ky) > 7, found.spectrum, -99))
    wavenumber = found.ky.flat[peak] + 1j * found.kx.flat[peak]
    assert (abs(wavenumber), np.angle(wavenumber, deg=True) % 180) == pytest.approx((10, 110), abs=0.01)
    assert found.short_share == pytest.approx(0.2**2 / 2, rel=0.5)
    assert (
        main(
            [
                "footprint",
                str(path),
                str(path),
                "--time",
                "300",
                "--velocity",
                "2500",
                "-o",
                str(tmp_path / "a.png"),
            ]
        )
        == 0
    )
    assert Image.open(tmp_path / "a.png").size == (2250, 1400)


@pytest.mark.parametrize("iterations", [0, 2])
def test_tiles_keep_to_the_memory_and_change_little(tmp_path, iterations):
    land = replace(LAND, side=64, longest=60)
    gathers = land.write(tmp_path / "wide.sgy", land.record([plane(0, 0.3, 2, 40)]))
    options = GIVEN | {
        "iterations": iterations,
        "aperture": 150,
        "sectors": 1,
        "offset_step": 100,
        "smoothing": 3,
    }
    whole = anisoscope.migrate(gathers, tmp_path / "whole.sgy", **options)
    tracemalloc.start()
    tiled = anisoscope.migrate(gathers, tmp_path / "tiled.sgy", memory=10, **options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert tiled.estimate.tiles > 1
    assert peak < 10e6 * min(worker_count(), tiled.estimate.tiles)
    assert correlation(*(read_back(each.path).samples for each in (whole, tiled))) > (
        0.995 if iterations else 0.999999
    )


def test_a_cancelled_run_leaves_no_file_and_resumes(tmp_path, tiny):
    def stop(stage, fraction):
        if stage == "Least squares" and fraction >= 0.5:
            raise Cancelled

    options = TILES | {"iterations": 1, "aperture": 100}
    with pytest.raises(Cancelled):
        anisoscope.migrate(tiny, tmp_path / "a.sgy", job=Job(stop), **options)
    assert not list(tmp_path.iterdir())
    resumed, whole = (anisoscope.migrate(tiny, tmp_path / name, **options) for name in ("a.sgy", "b.sgy"))
    assert [any("Least squares resumed" in note for note in each.notes) for each in (resumed, whole)] == [
        True,
        False,
    ]
    assert resumed.path.read_bytes() == whole.path.read_bytes()


def test_the_commands(tmp_path, tiny, capsys):
    given = ["--velocity", "2500", "--moveout", "none", "-o"]
    image, back = str(tmp_path / "image.sgy"), str(tmp_path / "back.sgy")
    assert main(["migrate", str(tiny), "--dry-run", *given, image]) == 0
    assert "About" in capsys.readouterr().out
    assert not list(tmp_path.iterdir())
    assert main(["migrate", str(tiny), "--binning", "tiles", "--tile-along", "200", *given, image]) == 0
    assert main(["demigrate", image, "--like", str(tiny), *given, back]) == 0
    assert "tiles 200 by 200" in capsys.readouterr().out.split("Wrote")[1]
    recorded = read_back(tiny)
    assert (
        correlation(read_back(back).in_order_of(recorded.source, recorded.receiver), recorded.samples) > 0.75
    )
    assert main(["interpolate", str(tiny), "--iterations", "1", "--aperture", "100", *given, back]) == 0
    assert "traces were added" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"binning": "tiles", "azimuth": "image"}, "only with sectors"),
        ({"start": 900}, "has no times between"),
        ({"start": 300, "end": 310}, "needs 8 samples"),
        (
            {"memory": 10, "iterations": 1, "max_dip": 85, "sectors": 36, "azimuth": "image"},
            "smallest tile needs",
        ),
        ({"max_angle": 10, "end": 240, "offset_step": 1000, "velocity": 1500}, "escape the mute"),
        ({"dip": 3}, "is not a parameter"),
    ],
)
def test_bad_requests_are_refused(tmp_path, tiny, options, cause):
    with pytest.raises(InputError, match=cause):
        anisoscope.migrate(tiny, tmp_path / "out.sgy", **GIVEN | options)
    assert not list(tmp_path.iterdir())


def test_bad_files_are_refused(tmp_path, tiny, small_survey):
    out = tmp_path / "out.sgy"
    line = write_survey(tmp_path, Model(inlines=1)).gathers
    interval = anisoscope.vvaz(
        small_survey.gathers, horizon=small_survey.base, top=small_survey.top, velocity=small_survey.velocity
    )
    for cause, attempt in {
        "is one of the inputs": lambda: anisoscope.migrate(tiny, tiny, **GIVEN),
        "must end in .sgy": lambda: anisoscope.migrate(tiny, tmp_path / "out.csv", **GIVEN),
        "needs 3 lines": lambda: anisoscope.migrate(line, out, **GIVEN),
        "no live trace": lambda: anisoscope.migrate(
            TINY.write(tmp_path / "dead.sgy", TINY.record([])), out, **GIVEN
        ),
        "not the NMO ellipse": lambda: anisoscope.migrate(tiny, out, ellipse=interval, **GIVEN),
        "nothing to interpolate": lambda: anisoscope.interpolate(
            tiny, out, sectors=1, offset_step=900, **GIVEN
        ),
        "several traces in one class": lambda: anisoscope.demigrate(tiny, out, like=tiny, **GIVEN),
    }.items():
        with pytest.raises(InputError, match=cause):
            attempt()
    assert not out.exists()
