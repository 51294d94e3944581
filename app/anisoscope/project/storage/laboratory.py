"""The records of a laboratory's gathers and tables. Picks are kept, so they outlive the SEG-Y."""

import os
from pathlib import Path

from anisoscope.project.storage.archive import ArrayReader, ArrayWriter, Record
from anisoscope.project.storage.seismic import relative_to
from anisoscope.survey.transmission import RayVelocities, Transmission

_COLUMNS = "polar", "azimuth", "velocity", "sh_velocity"


def transmission_record(gather: Transmission, arrays: ArrayWriter, folder: Path) -> Record:
    return {
        "name": gather.name,
        **{
            name: arrays(getattr(gather, name))
            for name in ("source", "receiver", "times_ms", "uncorrected_ms")
        },
        "is_field_scale": gather.is_field_scale,
        "files": {
            component: {"absolute": str(path), "relative": relative_to(path, folder)}
            for component, path in gather.files.items()
        },
        "sample_interval": gather.sample_interval,
        "notes": gather.notes,
    }


def transmission_from(record: Record, arrays: ArrayReader, folder: Path) -> Transmission:
    count = len(arrays(record["source"]))
    if not count:
        raise ValueError("a gather has no traces")
    source, receiver = (arrays(record[name], (count, 3)) for name in ("source", "receiver"))
    times, uncorrected = (arrays(record[name], (2, count)) for name in ("times_ms", "uncorrected_ms"))
    return Transmission(
        record["name"],
        source,
        receiver,
        times.astype(float),
        uncorrected.astype(float),
        record["is_field_scale"],
        {component: _found(file, folder) for component, file in record["files"].items()},
        record["sample_interval"],
        tuple(record["notes"]),
    )


def _found(file: Record, folder: Path) -> Path:
    """Where it was relative to the project, then where it was, then beside the project."""
    absolute = Path(file["absolute"])
    relative = Path(os.path.normpath(folder / (file["relative"] or absolute)))
    return next(filter(os.path.isfile, (relative, absolute, folder / absolute.name)), absolute)


def velocities_record(table: RayVelocities, arrays: ArrayWriter) -> Record:
    return {"name": table.name, "notes": table.notes} | {
        name: arrays(getattr(table, name)) for name in _COLUMNS
    }


def velocities_from(record: Record, arrays: ArrayReader) -> RayVelocities:
    shape = (len(arrays(record["polar"])),)
    columns: Record = {name: arrays(record[name], shape) for name in _COLUMNS}
    return RayVelocities(record["name"], **columns, notes=tuple(record["notes"]))
