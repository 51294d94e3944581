"""Choose a writer by the name of the file."""

from pathlib import Path

from anisoscope.errors import InputError
from anisoscope.formats.atomic import check_writable
from anisoscope.formats.map_csv import write_csv
from anisoscope.survey.maps import Maps


def check_destination(path: Path) -> None:
    if path.suffix.lower() != ".csv":
        raise InputError(path, "the extension picks the format, and must be .csv")
    check_writable(path)


def export_maps(path: Path, maps: Maps) -> None:
    check_destination(path)
    write_csv(path, maps)
