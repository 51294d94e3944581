"""Write an RMS velocity function as CSV, with its units in the header."""

from pathlib import Path

from anisoscope.errors import InputError
from anisoscope.formats.atomic import check_writable, replacing
from anisoscope.survey.units import LengthUnit
from anisoscope.survey.velocity import Velocity


def check_velocity_destination(path: Path) -> None:
    if path.suffix.lower() not in (".csv", ".txt"):
        raise InputError(path, "a velocity function is written as .csv or .txt")
    check_writable(path)


def write_velocity(path: Path, velocity: Velocity, unit: LengthUnit) -> None:
    check_velocity_destination(path)
    rows = [
        f"{time:.2f},{speed:.2f}\n" for time, speed in zip(velocity.times_ms, velocity.v_rms, strict=True)
    ]
    with replacing(path) as scratch:
        scratch.write_text(f"time_ms,vrms ({unit.symbol}/s)\n" + "".join(rows), "utf-8", newline="\n")
