"""From SEG-Y in the page cache to an index, and to maps, beside other readers and a plain script."""

import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import segyio
from field import SMALL
from timing import best_seconds, print_race, print_race_header, require

import anisoscope
from anisoscope.folders import cache_folder

BYTES = 189, 193, 71, 73, 77, 81, 85, 181, 185


def forget_indexes():
    shutil.rmtree(cache_folder() / "indexes", ignore_errors=True)


def fractures_command(field, output):
    options = (text for name, path in field.inputs.items() for text in (f"--{name}", path))
    return [sys.executable, "-m", "anisoscope", "fractures", field.gathers, *options, "-o", output]


def _by_segyio(path):
    with segyio.open(path, ignore_geometry=True) as file:
        file.mmap()
        return [file.attributes(byte)[:] for byte in BYTES]


def _by_segfast(path):
    import segfast

    names = [str(segyio.TraceField(byte)) for byte in BYTES]
    table = segfast.MemmapLoader(str(path)).load_headers(names)
    return [table[name].to_numpy() for name in names]


def _by_seisio(path):
    import seisio

    names = ["iline", "xline", "scalco", "sx", "sy", "gx", "gy", "cdpx", "cdpy"]
    table = seisio.input(str(path)).read_all_headers(mnemonics=names, silent=True)
    return [table[name] for name in names]


def race_indexes(field):
    """The others only read the words. Ours also checks them, fits the grid, sorts, and saves the index."""
    best_seconds(lambda: (forget_indexes(), anisoscope.open_gathers(field.gathers)), 1)
    ours = float("inf")
    for _ in range(5):
        forget_indexes()
        seconds, survey = best_seconds(lambda: anisoscope.open_gathers(field.gathers), 1)
        ours = min(ours, seconds)
    row, column = np.divmod(survey.bins_of(np.arange(survey.trace_count)), field.crosslines)
    for name, read, aim in (
        ("segyio", _by_segyio, 3),
        ("segfast", _by_segfast, 1),
        ("seisio", _by_seisio, 1),
    ):
        theirs, words = best_seconds(lambda read=read: read(field.gathers))
        inline, crossline, _, sx, sy, rx, ry, *_ = (each[survey.trace_number] for each in words)
        same = (inline == 1 + row).all() and (crossline == 1 + column).all()
        same = same and np.allclose(
            [survey.east, survey.north], [(rx - sx) / 100, (ry - sy) / 100], atol=1e-3
        )
        print_race("Header index", ours, name, theirs, aim, require(same, "same bins and offsets"))


def race_whole_process(field):
    with TemporaryDirectory() as name:
        outputs = Path(name) / "ours.csv", Path(name) / "theirs.csv"

        def ours():
            forget_indexes()
            subprocess.run(fractures_command(field, outputs[0]), check=True, capture_output=True)

        script = [sys.executable, Path(__file__).with_name("plain_script.py"), field.gathers]
        seconds = best_seconds(ours, 4)[0]
        theirs = best_seconds(
            lambda: subprocess.run([*script, *field.inputs.values(), outputs[1]], check=True), 2
        )[0]
        strikes = [
            np.genfromtxt(path, delimiter=",", names=True, usecols=["strike"])["strike"] for path in outputs
        ]
    errors = [np.median(abs((each - field.truth()[1] + 90) % 180 - 90)) for each in strikes]
    agreement = require(max(errors) < 3, "median strike errors {:.2f}° and {:.2f}°".format(*errors))
    work = f"{field.gathers.stat().st_size / 1e9:.1f} GB of SEG-Y to `fractures` maps"
    print_race(work, seconds, "a segyio and numpy script", theirs, 5, agreement)


def main():
    print_race_header("Files")
    race_indexes(SMALL.write())
    race_whole_process(SMALL)


if __name__ == "__main__":
    main()
