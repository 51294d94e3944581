"""Saved indexes. They live in the user's cache, because data folders are often read-only."""

import hashlib
import json
import zipfile
from contextlib import suppress
from pathlib import Path

import numpy as np

from anisoscope.errors import InputError
from anisoscope.folders import cache_folder
from anisoscope.formats.atomic import replacing
from anisoscope.formats.grid_record import grid_from_record, grid_to_record
from anisoscope.formats.segy.files import SegyFiles
from anisoscope.formats.segy.geometry import GeometryPlan
from anisoscope.survey.gathers import Survey

# Raise this when an index of the same files would come out differently.
_INDEX_VERSION = 2


def index_path(files: SegyFiles, plan: GeometryPlan) -> Path:
    stamps = [(str(file.path.resolve()), file.layout.size, file.layout.modified_ns) for file in files.files]
    key = hashlib.sha256(ascii((_INDEX_VERSION, stamps, plan)).encode()).hexdigest()[:32]
    return cache_folder() / "indexes" / f"{key}.npz"


def load_index(files: SegyFiles, plan: GeometryPlan) -> Survey | None:
    """None if there is no index, or if it is damaged: the archive's checksums show that."""
    try:
        with index_path(files, plan).open("rb") as file, np.load(file, allow_pickle=False) as saved:
            about = json.loads(str(saved["about"]))
            return Survey(
                source=files,
                grid=grid_from_record(about["grid"]),
                bin_start=saved["bin_start"],
                trace_number=saved["trace_number"],
                north=saved["north"],
                east=saved["east"],
                has_azimuths=plan.has_azimuths,
                notes=tuple(about["notes"]),
                cdp_numbers=saved["cdp_numbers"] if len(saved["cdp_numbers"]) else None,
            )
    except (OSError, ValueError, KeyError, EOFError, NotImplementedError, zipfile.BadZipFile):
        return None


def save_index(survey: Survey, files: SegyFiles, plan: GeometryPlan) -> None:
    """An index that cannot be saved only costs time at the next opening, so that is no error."""
    path = index_path(files, plan)
    with suppress(OSError, InputError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as scratch:
            np.savez(
                scratch,
                about=json.dumps({"grid": grid_to_record(survey.grid), "notes": survey.notes}),
                bin_start=survey.bin_start,
                trace_number=survey.trace_number,
                north=survey.north,
                east=survey.east,
                cdp_numbers=() if survey.cdp_numbers is None else survey.cdp_numbers,
            )
