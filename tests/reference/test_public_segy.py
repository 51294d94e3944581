"""Other people's SEG-Y files: each is read as segyio reads it, or is listed here."""

import csv
import re

import numpy as np
import pytest
import segyio

from anisoscope import InputError, info, open_gathers
from anisoscope.formats.segy.files import SegyFile
from anisoscope.formats.segy.words import STANDARD_WORDS, Word

REFUSED = {"broken.sgy": "cut short", "text.sgy": "no traces"}
NO_INTERVAL = ("increment.sgy", "interval-neg-bin-neg-trace.sgy", "small.su", "small-lsb.su")
# segyio cannot read these, but it can read a twin that starts with the same samples.
TWINS = {
    "stanzas-unknown-count.sgy": "stanzas-known-count.sgy",
    "trace-header-extension1.sgy": "stanzas-known-count.sgy",
    "trace-header-extensions.sgy": "stanzas-known-count.sgy",
    "rotated-small-rev2.sgy": "small.sgy",
    # These hold IBM floats, under the label of format 4.
    "multiformats/Format4lsb.sgy": "multiformats/Format1lsb.sgy",
    "multiformats/Format4msb.sgy": "multiformats/Format1msb.sgy",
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
    special = {
        folder / name for name in (*REFUSED, *TWINS, "increment.sgy", "decrement.sgy", *UNSIGNED_24_BIT)
    }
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


@pytest.mark.parametrize("name", NO_INTERVAL)
def test_a_file_with_no_interval_is_described_but_not_analysed(folder, name):
    assert info(folder / name).interval_ms is None
    with pytest.raises(InputError, match="--sample-interval"):
        open_gathers(folder / name)


def test_every_file_gives_the_figures_of_the_manifest(reference):
    with (reference / "public/MANIFEST.tsv").open(encoding="utf-8") as file:
        answers = {row["file"]: row["known_answer"] for row in csv.DictReader(file, delimiter="\t")}
    sizes = {
        name: re.search(r"(\d+) (?:traces|levels) x (\d+) samples", text) for name, text in answers.items()
    }
    assert sum(map(bool, sizes.values())) > 65
    for name, size in ((name, size) for name, size in sizes.items() if size):
        path, answer = reference / "public" / name, answers[name]
        facts = info(path)
        assert (facts.traces, facts.samples) == (int(size[1]), int(size[2])), name
        assert "-endian" not in answer or facts.byte_order in answer, name
        if values := re.search(r"values (\S+?)\.\.([^;]+)", answer):
            assert (facts.min, facts.max) == pytest.approx((float(values[1]), float(values[2])), 1e-6), name
        for byte, least, greatest in re.findall(r"\bb(\d+)=(-?\d+)\.\.(-?\d+)", answer):
            word = SegyFile(path).words({"word": Word.standard(int(byte))}, np.arange(facts.traces))["word"]
            assert (word.min(), word.max()) == (int(least), int(greatest)), name


def test_extension_1_overrules_the_standard_coordinates(folder):
    assert open_gathers(folder / "rotated-small-rev2.sgy").grid.centre(0) == pytest.approx(
        (2100, 0), abs=1e-6
    )
