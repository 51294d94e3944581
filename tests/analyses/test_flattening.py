import numpy as np
import pytest
import segyio

import anisoscope
from anisoscope.cli.main import main
from modelled import BASE_MS, TOP_MS, standard_headers, write_segy, write_survey


def read(path, **options):
    with segyio.open(path, ignore_geometry=True, **options) as file:
        return file.trace.raw[:], [bytes(header.buf) for header in file.header]


def lateness(samples, traces, t0, sign):
    """Of each trace's peak behind the model's zero-offset time."""
    first = round(t0 / 4) - 10
    peak = first + (sign * samples[:, first : first + 21]).argmax(axis=1)
    before, at, after = (samples[np.arange(len(peak)), peak + k] for k in (-1, 0, 1))
    return 4 * (peak + (before - after) / (2 * (before - 2 * at + after))) - t0 - 0.7 * traces.column


def flatten(files, gathers, output, *options):
    inputs = ["--horizon", files.base, "--top", files.top, "--velocity", files.velocity, "-o", output]
    return main(["flatten", *map(str, [*gathers, *inputs, *options])])


@pytest.mark.parametrize(("flattened", "method"), [(True, "vvaz"), (False, "vvaz-semblance")])
def test_no_moveout_is_left_and_every_header_stays(tmp_path, flattened, method):
    files = write_survey(tmp_path, inlines=4, crosslines=4, flattened=flattened, shuffle=True, noise=0.005)
    assert flatten(files, [files.gathers], tmp_path / "flat.sgy", "--method", method) == 0
    (before, headers), (after, kept) = read(files.gathers), read(tmp_path / "flat.sgy")
    assert kept == headers
    if flattened:
        assert np.ptp(lateness(before, files.traces, BASE_MS, -1)) > 10
    for t0, sign in ((TOP_MS, 1), (BASE_MS, -1)):
        late = lateness(after, files.traces, t0, sign)
        assert np.abs(late).max() < 1
        assert abs(np.mean(late * np.exp(2j * np.radians(files.traces.azimuth)))) < 0.05
    text = anisoscope.info(tmp_path / "flat.sgy").text_header
    assert "MODELLED DATA FOR TESTS" in text
    assert "AZIMUTHAL RESIDUAL MOVEOUT REMOVED" in text


def test_each_file_keeps_its_byte_order_and_its_dead_traces(tmp_path):
    files = write_survey(tmp_path, inlines=3, crosslines=3, noise=0.005)
    halves, kinds = (files.traces[::2], files.traces[1::2]), ((1, "big"), (3, "little"))
    paths = [
        write_segy(
            tmp_path / f"{endian}.sgy",
            1e5 * half.samples,
            standard_headers(files.model, half) | {29: np.where(np.arange(len(half.row)) == 40, 2, 1)},
            sample_format=code,
            endian=endian,
        )
        for half, (code, endian) in zip(halves, kinds, strict=True)
    ]
    result = anisoscope.vvaz(paths, horizon=files.base, velocity=files.velocity)
    assert "flat_1.sgy, flat_2.sgy" in anisoscope.flatten(result, tmp_path / "flat.sgy")[-1]
    for number, (path, half) in enumerate(zip(paths, halves, strict=True), 1):
        (before, headers), (after, kept) = (
            read(each, endian=path.stem) for each in (path, tmp_path / f"flat_{number}.sgy")
        )
        assert kept == headers
        np.testing.assert_allclose(after[40], before[40], rtol=1e-6)
        assert np.abs(np.delete(lateness(after, half, BASE_MS, -1), 40)).max() < 1


@pytest.mark.parametrize(
    ("name", "cause"), [("gathers.sgy", "one of the inputs"), ("flat.csv", "must end in")]
)
def test_a_bad_output_is_refused(small_survey, capsys, name, cause):
    assert flatten(small_survey, [small_survey.gathers], small_survey.gathers.with_name(name)) == 1
    assert cause in capsys.readouterr().err
