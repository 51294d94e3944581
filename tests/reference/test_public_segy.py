"""Other people's SEG-Y files: each is read as segyio reads it, or is listed here."""

import numpy as np
import pytest
import segyio

from anisoscope import InputError
from anisoscope.formats.segy.files import SegyFile
from anisoscope.formats.segy.words import STANDARD_WORDS

REFUSED = {
    "broken.sgy": "cut short",
    "decrement.sgy": "cut short",
    "increment.sgy": "no sample interval",
    "interval-neg-bin-neg-trace.sgy": "no sample interval",
    "small.su": "no sample interval",
    "small-lsb.su": "no sample interval",
    "text.sgy": "no traces",
    "multiformats/Format4lsb.sgy": "format 4",
    "multiformats/Format4msb.sgy": "format 4",
}
# segyio cannot read these, but it can read a twin that starts with the same samples.
TWINS = {
    "stanzas-unknown-count.sgy": "stanzas-known-count.sgy",
    "trace-header-extension1.sgy": "stanzas-known-count.sgy",
    "trace-header-extensions.sgy": "stanzas-known-count.sgy",
    "rotated-small-rev2.sgy": "small.sgy",
    "multiformats/Format7lsb.sgy": "multiformats/Format2lsb.sgy",
    "multiformats/Format7msb.sgy": "multiformats/Format2msb.sgy",
}
UNSIGNED_24_BIT = ("multiformats/Format15lsb.sgy", "multiformats/Format15msb.sgy")


@pytest.fixture
def folder(reference):
    return reference / "public/segy/segyio"


def with_segyio(path):
    opener = segyio.su.open if path.suffix == ".su" else segyio.open
    return opener(path, ignore_geometry=True, endian="little" if "lsb" in path.name else "big")


def our_samples(path):
    file = SegyFile(path)
    return file.whole_traces(np.arange(file.layout.traces))


def test_samples_and_header_words_match_segyio(reference, folder):
    special = {folder / name for name in (*REFUSED, *TWINS, *UNSIGNED_24_BIT)}
    paths = {
        path for pattern in ("*.sgy", "*.su") for path in (reference / "public").rglob(pattern)
    } - special
    assert len(paths) > 50
    for path in sorted(paths):
        with with_segyio(path) as theirs:
            np.testing.assert_array_equal(
                our_samples(path), theirs.trace.raw[:].astype(np.float32), path.name
            )
            ours = SegyFile(path)
            assert ours.layout.time.start_ms == theirs.samples[0], path.name
            for name, values in ours.words(STANDARD_WORDS, np.arange(theirs.tracecount)).items():
                np.testing.assert_array_equal(
                    values, theirs.attributes(STANDARD_WORDS[name].byte)[:], path.name
                )


@pytest.mark.parametrize("name", TWINS)
def test_files_beyond_segyio_match_their_twins(folder, name):
    ours = our_samples(folder / name)
    with with_segyio(folder / TWINS[name]) as twin:
        np.testing.assert_array_equal(ours, twin.trace.raw[: len(ours)])


@pytest.mark.parametrize("name", UNSIGNED_24_BIT)
def test_unsigned_24_bit_samples_are_the_signed_ones_wrapped(folder, name):
    with with_segyio(folder / "multiformats/Format2msb.sgy") as signed:
        np.testing.assert_array_equal(our_samples(folder / name), signed.trace.raw[:] % 2**24)


@pytest.mark.parametrize("name", REFUSED)
def test_unusable_files_are_refused_with_the_cause(folder, name):
    with pytest.raises(InputError, match=REFUSED[name]):
        SegyFile(folder / name)
