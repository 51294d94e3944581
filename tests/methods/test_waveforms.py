"""The whole-waveform picker on traces made here, whose every delay is known."""

import numpy as np
import pytest
import segyio

from anisoscope import Job, open_gathers
from anisoscope.analyses.inputs import load_horizon, load_velocity
from anisoscope.jobs.chunks import mirrored_parts
from anisoscope.methods.picking.picker import PickOptions, pick_horizons
from modelled import LONGEST_OFFSET, V_OVERBURDEN, Model, model_traces, standard_headers, write_segy

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
HERTZ, DELAY_MS, SLOW_AZIMUTH = 30.0, 3.0, 50.0


class Gathers:
    """Reflectors under one velocity, not flattened. All are `DELAY_MS` cos 2a late at the longest offset."""

    def __init__(self, t0=800.0, interval=4, record_ms=1400, delay=DELAY_MS, kept=None, **model):
        self.model, self.interval = Model(**{"inlines": 5, "crosslines": 5} | model), interval
        traces = model_traces(self.model)
        self.traces = traces if kept is None else traces[kept(traces)]
        self.offset, self.count = np.abs(self.traces.vector), record_ms // interval
        self.share = (self.offset / LONGEST_OFFSET) ** 2
        self.pattern = self.share * np.exp(2j * np.radians(self.traces.azimuth - SLOW_AZIMUTH))
        self.t0 = t0(self.traces) if callable(t0) else np.full(len(self.offset), t0)
        self.delay, self.hertz = delay * self.pattern.real, np.fft.rfftfreq(2 * self.count, interval / 1000)
        self.time, self.spectra = self.arrival(0), np.zeros((len(self.offset), len(self.hertz)), complex)

    def arrival(self, below_ms):
        return np.hypot(self.t0 + below_ms, 1000 * self.offset / V_OVERBURDEN) + self.delay

    def add(self, amplitude=1.0, time=None):
        late = (self.time if time is None else time)[:, None] / 1000
        self.spectra += np.reshape(amplitude, (-1, 1)) * np.exp(-2j * np.pi * self.hertz * late)
        return self

    def add_layers(self):
        """Each has its own AVO, and none changes with azimuth."""
        random = np.random.default_rng(2)
        for below_ms in random.uniform(-250, 120, 30):
            intercept, gradient = random.normal(0, 0.15, 2)
            self.add(intercept + gradient * self.share, self.arrival(below_ms))
        return self

    def pick(self, folder, noise=0.02, spoil=None, horizon=None, **options):
        ricker = (self.hertz / HERTZ) ** 2 * np.exp(-((self.hertz / HERTZ) ** 2))
        samples = np.fft.irfft(self.spectra * ricker)[:, : self.count] / np.fft.irfft(ricker)[0]
        hiss = np.fft.irfft(
            np.fft.rfft(np.random.default_rng(1).normal(size=(len(samples), 2 * self.count))) * ricker
        )
        samples += noise * hiss[:, : self.count] / hiss.std()
        if spoil:
            samples[spoil(self.interval * np.arange(self.count), samples)] = 0
        headers = standard_headers(self.model, self.traces) | {117: 1000 * self.interval}
        with segyio.open(write_segy(folder / "a.sgy", samples, headers), "r+", ignore_geometry=True) as file:
            file.bin[segyio.BinField.Interval] = 1000 * self.interval
        survey = open_gathers(folder / "a.sgy")
        wanted = [(survey, load_horizon(horizon or float(self.t0.mean()), survey))]
        options = PickOptions(flattened=False, **options)
        (self.picks,) = pick_horizons(wanted, load_velocity(V_OVERBURDEN, survey), options, Job())
        in_file = np.argsort(survey.trace_number)
        self.error, self.weight = self.picks.time[in_file] - self.time, self.picks.time_weight[in_file]
        self.amplitude, self.picked = self.picks.amplitude[in_file], self.weight > 0
        return self

    def false_delay(self):
        """The size at the longest offset of the errors' part that goes as cos 2a or sin 2a, in ms."""
        terms = np.array([self.share**0, self.share, self.share**2, self.pattern.real, self.pattern.imag])
        root = np.sqrt(self.weight[self.picked])
        factors = np.linalg.lstsq((terms[:, self.picked] * root).T, self.error[self.picked] * root)[0]
        return np.hypot(*factors[3:])

    def assert_right(self, share=0.99, within_ms=0.6):
        assert self.picked.mean() >= share
        assert np.percentile(np.abs(self.error[self.picked]), 95) < within_ms
        assert self.false_delay() < 0.15


def test_fine_layers_do_not_turn_a_change_of_amplitude_with_azimuth_into_a_delay(tmp_path):
    gathers = Gathers().add_layers()
    gathers.add(1 + 0.3 * gathers.pattern.imag).add(0.5, gathers.arrival(14)).pick(tmp_path)
    assert gathers.picked.all()
    assert gathers.false_delay() < 0.15 * DELAY_MS


@pytest.mark.parametrize("degrees", [30, 60])
def test_a_rotated_wavelet_delays_every_trace_alike(tmp_path, degrees):
    gathers = Gathers()
    gathers.add(np.exp(1j * np.radians(degrees)) * (1 + 0.3 * gathers.pattern.imag)).pick(tmp_path)
    assert gathers.error.std() < 0.4
    assert gathers.false_delay() < 0.05 * DELAY_MS


def test_losing_high_frequencies_with_offset_delays_nothing(tmp_path):
    gathers = Gathers().add()
    gathers.spectra *= np.exp(-np.outer(gathers.share, gathers.hertz / HERTZ))
    gathers.pick(tmp_path, noise=0.01).assert_right()


def test_multiples_are_taken_out_and_the_delays_keep_their_size(tmp_path):
    gathers = Gathers().add()
    for t0, late_ms in ((690, 170), (740, 110), (780, 90)):
        gathers.add(0.3, gathers.arrival(t0 - 800) - gathers.delay + late_ms * gathers.share)
    left_in = gathers.pick(tmp_path, demultiple=False).error.std()
    assert gathers.pick(tmp_path).error.std() < 0.6 * left_in
    assert gathers.false_delay() < 0.05 * DELAY_MS
    assert "Residual multiples" in gathers.picks.notes[-1]


def test_gathers_without_multiples_are_left_as_they_are(tmp_path):
    gathers = Gathers().add().add_layers()
    np.testing.assert_array_equal(
        gathers.pick(tmp_path).error, gathers.pick(tmp_path, demultiple=False).error
    )


@pytest.mark.parametrize(
    "survey",
    [
        {"t0": lambda traces: 800.0 + 4 * traces.column + 3 * traces.row},
        {"inlines": 1, "crosslines": 20},
        {"inlines": 8, "crosslines": 8, "fold": 12},
        {"interval": 1, "inlines": 3},
        {"interval": 2},
        {
            "inlines": 4,
            "crosslines": 16,
            "kept": lambda traces: (traces.column < 4) | (traces.column - traces.row == 15),
        },
    ],
    ids=["one time over structure", "one line", "fold 12", "1 ms", "2 ms", "a bin alone in its tile"],
)
def test_surveys_of_other_shapes(tmp_path, survey):
    Gathers(**survey).add().pick(tmp_path).assert_right()


def test_a_line_of_one_azimuth(tmp_path):
    gathers = Gathers(inlines=1, crosslines=20, azimuth_range=0).add().pick(tmp_path)
    assert np.abs(gathers.error).max() < 0.6


def test_a_shallow_event_is_picked_to_three_times_its_depth(tmp_path):
    gathers = Gathers(t0=300.0, fold=120).add().pick(tmp_path)
    assert (gathers.picked == (gathers.offset <= 3 * 0.15 * V_OVERBURDEN)).all()
    gathers.assert_right(share=0.3)


def test_traces_that_are_exactly_zero_round_the_event(tmp_path):
    gathers = Gathers().add().pick(tmp_path, 0, lambda _, samples: np.abs(samples) < 1e-4)
    gathers.assert_right(within_ms=0.2)
    np.testing.assert_allclose(gathers.amplitude, 1, atol=0.02)


def test_a_mute_takes_only_the_traces_that_it_cuts(tmp_path):
    gathers = Gathers().add().add_layers()
    whole, mute_ms = gathers.pick(tmp_path).error, 0.7 * gathers.offset
    gathers.pick(tmp_path, spoil=lambda time, _: time < mute_ms[:, None])
    assert gathers.picked[mute_ms < gathers.time - 40].all()
    assert not gathers.picked[mute_ms > gathers.time].any()
    assert np.abs(gathers.error - whole)[gathers.picked].max() < 0.5


def test_the_end_of_the_record_takes_only_the_traces_that_it_cuts(tmp_path):
    gathers = Gathers(record_ms=1000).add().pick(tmp_path)
    assert gathers.picked[gathers.time < 960].all()
    assert not gathers.picked[gathers.time > 1000].any()
    gathers.assert_right(share=0.4)


def test_an_event_is_followed_through_a_reversal_of_polarity(tmp_path):
    gathers = Gathers()
    amplitude = 1 - 2 * gathers.share
    gathers.add(amplitude).pick(tmp_path)
    np.testing.assert_allclose(gathers.amplitude, amplitude, atol=0.1)
    assert np.abs(gathers.error[np.abs(amplitude) > 0.4]).max() < 1.5
    assert gathers.false_delay() < 0.15


def test_tiles_are_the_same_from_either_end_of_a_line():
    for count in range(1, 40):
        for wanted in range(1, count + 1):
            parts = mirrored_parts(count, wanted)
            sizes = np.bincount(parts)
            assert (np.diff(parts) >= 0).all()
            assert sizes.tolist() == sizes[::-1].tolist()
            assert wanted - 1 <= len(sizes) <= wanted
            assert 1 <= sizes.min() >= sizes.max() - 2
