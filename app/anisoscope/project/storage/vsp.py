"""The record of a VSP: where its files are, how they are read, and the user's edits."""

import os
from dataclasses import asdict, replace
from pathlib import Path

from anisoscope.errors import InputError
from anisoscope.project.storage.archive import ArrayReader, ArrayWriter, Record
from anisoscope.project.storage.seismic import relative_to
from anisoscope.project.vsp import reread_vsp
from anisoscope.survey.gathers import TimeAxis
from anisoscope.survey.units import LengthUnit
from anisoscope.survey.vsp import Vsp, VspOptions

_ARRAYS = "depth", "shot", "north", "east", "source_elevation", "live", "trace_number"


def vsp_record(vsp: Vsp, arrays: ArrayWriter, folder: Path) -> Record:
    return {
        "name": vsp.name,
        "files": [{"absolute": str(path), "relative": relative_to(path, folder)} for path in vsp.paths],
        "options": asdict(replace(vsp.options, headers=dict(vsp.options.headers))),
        "time": asdict(vsp.time),
        "unit": vsp.unit,
        "components": vsp.components,
        "records": {name: arrays(getattr(vsp, name)) for name in _ARRAYS},
        "has_azimuths": vsp.has_azimuths,
        "notes": vsp.notes,
        "killed": sorted(map(int, vsp.killed)),
        "first_breaks": [(int(record), float(time)) for record, time in vsp.first_breaks.items()],
        "marks": {name: list(map(float, values)) for name, values in vsp.marks.items()},
    }


def vsp_from(record: Record, arrays: ArrayReader, folder: Path) -> Vsp:
    """Files are sought where they were relative to the project, then where they were, then beside it."""
    files, options = record["files"], record["options"]
    absolute = tuple(Path(file["absolute"]) for file in files)
    relative = tuple(Path(os.path.normpath(folder / (f["relative"] or f["absolute"]))) for f in files)
    typed = {
        "unit": options["unit"] and LengthUnit(options["unit"]),
        "components": tuple(options["components"]),
    }
    known = Vsp(
        name=record["name"],
        paths=absolute,
        time=TimeAxis(**record["time"]),
        unit=LengthUnit(record["unit"]),
        components=tuple(record["components"]),
        source=None,
        has_azimuths=record["has_azimuths"],
        options=VspOptions(**options | typed),
        notes=tuple(record["notes"]),
        killed=frozenset(record["killed"]),
        first_breaks=dict(record["first_breaks"]),
        marks={name: tuple(values) for name, values in record["marks"].items()},
        **{name: arrays(record["records"][name]) for name in _ARRAYS},  # type: ignore[arg-type]
    )
    problems = []
    for paths in dict.fromkeys([relative, absolute, tuple(folder / path.name for path in relative)]):
        try:
            if all(map(os.path.isfile, paths)):
                return reread_vsp(known, paths)
        except InputError as error:
            problems.append(str(error))
    missing = next((path for path in absolute if not os.path.isfile(path)), absolute[0])  # noqa: PTH113
    problem = problems[0] if problems else f"{missing} cannot be found"
    return replace(known, problem=f"{problem}. Right-click the VSP in the project tree to locate it.")
