"""The records of a laboratory's gathers and tables. Picks are kept, so they outlive the SEG-Y."""

from pathlib import Path

from anisoscope.project.storage.archive import ArrayReader, ArrayWriter, Record
from anisoscope.project.storage.links import found_file, link_record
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
        "files": {component: link_record(path, folder) for component, path in gather.files.items()},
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
        {component: found_file(link, folder) for component, link in record["files"].items()},
        record["sample_interval"],
        tuple(record["notes"]),
    )


def velocities_record(table: RayVelocities, arrays: ArrayWriter) -> Record:
    return {"name": table.name, "notes": table.notes} | {
        name: arrays(getattr(table, name)) for name in _COLUMNS
    }


def velocities_from(record: Record, arrays: ArrayReader) -> RayVelocities:
    shape = (len(arrays(record["polar"])),)
    columns: Record = {name: arrays(record[name], shape) for name in _COLUMNS}
    return RayVelocities(record["name"], **columns, notes=tuple(record["notes"]))
