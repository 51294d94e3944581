"""Records of seismic: where its files are, how they are read, and the edits to its picks."""

import os
from dataclasses import asdict, replace
from pathlib import Path

from anisoscope.analyses.conditioning.flow import Flow
from anisoscope.errors import InputError
from anisoscope.formats.grid_record import grid_from_record, grid_to_record
from anisoscope.formats.segy.options import GatherOptions
from anisoscope.jobs.job import Job
from anisoscope.physics.layers import Layers
from anisoscope.physics.rocks import Rock
from anisoscope.project.fingerprints import absent_survey
from anisoscope.project.loading import reread_seismic
from anisoscope.project.model import Fingerprint, Seismic
from anisoscope.project.storage.archive import ArrayReader, ArrayWriter, Record
from anisoscope.project.storage.surfaces import velocity_from, velocity_record
from anisoscope.survey.gathers import TimeAxis
from anisoscope.survey.pick_edits import PickEdits


def edits_record(edits: PickEdits) -> Record:
    return {
        "rejected": sorted(edits.rejected),
        "moved": list(edits.moved.items()),
        "seeds": list(edits.seeds.items()),
    }


def edits_from(record: Record) -> PickEdits:
    return PickEdits(frozenset(record["rejected"]), dict(record["moved"]), dict(record["seeds"]))


def relative_to(path: Path, folder: Path) -> str | None:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # on another drive
        return None


def seismic_record(seismic: Seismic, arrays: ArrayWriter, folder: Path) -> Record:
    survey, options = seismic.survey, seismic.options
    return {
        "files": [
            {"absolute": str(path), "relative": relative_to(path, folder)} for path in survey.source.paths
        ],
        **options.record(),
        "grid": grid_to_record(survey.grid),
        "time": asdict(survey.time),
        "fingerprint": asdict(seismic.fingerprint),
        "killed": sorted(seismic.killed),
        "edits": {key: edits_record(each) for key, each in seismic.edits.items()},
        "conditioning": _flow_record(seismic.flow, arrays) if seismic.flow else None,
    }


def _flow_record(flow: Flow, arrays: ArrayWriter) -> Record:
    velocity = velocity_record(flow.velocity, arrays) if flow.velocity else None
    layers = flow.layers and {
        "thicknesses": flow.layers.thicknesses.tolist(),
        "rocks": [[rock.stiffness.tolist(), rock.density, rock.azimuth] for rock in flow.layers.rocks],
        "notes": flow.layers.notes,
    }
    return {"steps": flow.steps, "velocity": velocity, "moveout": flow.moveout, "layers": layers}


def _flow_from(record: Record, arrays: ArrayReader) -> Flow:
    velocity = velocity_from(record["velocity"], arrays) if record["velocity"] else None
    layers = None
    if kept := record.get("layers"):
        layers = Layers.plain(
            "layers", [Rock(*each) for each in kept["rocks"]], kept["thicknesses"], kept["notes"]
        )
    return Flow(tuple(record["steps"]), velocity, record["moveout"], layers)


def seismic_from(record: Record, arrays: ArrayReader, folder: Path, job: Job) -> Seismic:
    """Files are sought where they were relative to the project, then where they were, then beside it."""
    absolute = tuple(Path(file["absolute"]) for file in record["files"])
    relative = tuple(
        Path(os.path.normpath(folder / (f["relative"] or f["absolute"]))) for f in record["files"]
    )
    known = Seismic(
        absent_survey(absolute, TimeAxis(**record["time"]), grid_from_record(record["grid"])),
        GatherOptions.from_record(record),
        Fingerprint(**record["fingerprint"]),
        frozenset(record["killed"]),
        {key: edits_from(each) for key, each in record["edits"].items()},
        flow=_flow_from(record["conditioning"], arrays) if record.get("conditioning") else None,
    )
    problems = []
    for paths in dict.fromkeys([relative, absolute, tuple(folder / path.name for path in relative)]):
        try:
            if all(os.path.isfile(path) for path in paths):  # noqa: PTH113 - Path.is_file raises if access is denied
                return reread_seismic(known, paths, job)
        except InputError as error:
            problems.append(str(error))
    missing = next((path for path in absolute if not os.path.isfile(path)), absolute[0])  # noqa: PTH113
    problem = problems[0] if problems else f"{missing} cannot be found"
    return replace(known, problem=f"{problem}. Right-click the seismic in the project tree to locate it.")
