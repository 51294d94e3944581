"""Write gathers with a result's fitted moveout taken out."""

from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import numpy as np

from anisoscope.analyses.evidence import fitted_times
from anisoscope.analyses.running import Outcome
from anisoscope.analyses.vvaz import VvazSettings
from anisoscope.arrays import Floats, Ints
from anisoscope.errors import InputError
from anisoscope.formats.atomic import check_writable, replacing
from anisoscope.formats.segy.files import SegyFiles
from anisoscope.formats.segy.rewriting import rewrite
from anisoscope.jobs.chunks import bin_chunks
from anisoscope.jobs.job import Job
from anisoscope.methods.flattening.residuals import Residuals
from anisoscope.methods.vvaz.moveout_fit import MoveoutFit, fit_moveout
from anisoscope.survey.angle_gathers import require_offsets

_REMARK = "ANISOSCOPE: NOW WITH NMO APPLIED AND AZIMUTHAL RESIDUAL MOVEOUT REMOVED"
_CHUNK_TRACES = 20_000


def flattened_paths(inputs: Sequence[Path], path: Path) -> list[Path]:
    """One file for each of the inputs, numbered if there are several. Refuses any that cannot be written."""
    check_writable(path)
    numbered = [path.with_stem(f"{path.stem}_{number}") for number in range(1, len(inputs) + 1)]
    outputs = numbered if len(inputs) > 1 else [path]
    for source, output in zip(inputs, outputs, strict=True):
        suffixes = (".su",) if source.suffix.lower() == ".su" else (".sgy", ".segy")
        if output.suffix.lower() not in suffixes:
            raise InputError(
                path, f"must end in {' or '.join(suffixes)}, as it keeps the format of {source.name}"
            )
        if output.resolve() in [each.resolve() for each in inputs]:
            raise InputError(output, "is one of the inputs; choose another name for the output")
        check_writable(output)
    return outputs


def write_flattened(outcome: Outcome, path: Path, job: Job) -> tuple[str, ...]:
    """Returns notes on what was written."""
    survey, velocity = outcome.recipe.survey, outcome.recipe.velocity.nmo
    require_offsets(survey, "azimuthal flattening")
    files, outputs = survey.source, flattened_paths(survey.source.paths, path)
    assert isinstance(files, SegyFiles)
    options = VvazSettings.from_values(outcome.recipe.settings.values()).options()
    fits = [fit_moveout(picks, options, job) for picks in outcome.picks.values()]
    fitted = np.array([np.isfinite(fit.terms).all(axis=1) & np.isfinite(fit.t0) for fit in fits])
    if not fitted.any():
        raise InputError(survey.name, "no moveout could be fitted in any bin, so there is none to take out")
    nmo = None if fits[0].picks.flattened else velocity
    shifts = np.array([_shifts(fit, job) for fit in fits])
    residuals = Residuals(survey, nmo, np.array([fit.t0 for fit in fits]), shifts)
    place_of = np.full(int(files.first_number[-1]), -1)
    place_of[survey.trace_number] = np.arange(survey.trace_count)

    def flatten(first_number: int, samples: Floats, numbers: Ints) -> Floats:
        places = place_of[first_number + numbers]
        live = places >= 0
        samples[live] = residuals.flatten(samples[live], places[live])
        return samples

    with ExitStack() as written:
        for file, first, output in zip(files.files, files.first_number, outputs, strict=False):
            rewrite(file, written.enter_context(replacing(output)), partial(flatten, first), _REMARK, job)
    names = " and ".join(fit.picks.horizon.name for fit in fits)
    notes = [f"The gathers are flattened along {names}."]
    if nmo:
        notes.append(f"NMO with {nmo.name} was applied as well, with no stretch mute.")
    if unfitted := np.count_nonzero(survey.fold.ravel() * ~fitted.any(axis=0)):
        notes.append(f"{unfitted:,} of the bins have no fit, and have only the NMO of the velocity function.")
    if len(outputs) > 1:
        notes.append(f"There is a file for each input: {', '.join(each.name for each in outputs)}.")
    return tuple(notes)


def _shifts(fit: MoveoutFit, job: Job) -> Floats:
    survey = fit.picks.survey
    starts = survey.bin_start

    def of_bins(chunk: slice) -> Floats:
        bins, places = range(chunk.start, chunk.stop), np.arange(starts[chunk.start], starts[chunk.stop])
        times = np.concatenate([fitted_times(fit, b, np.arange(starts[b], starts[b + 1])) for b in bins])
        return np.asarray(fit.picks.at_zero_offset(places, times) - fit.t0[survey.bins_of(places)])

    parts = job.map("Working out the shifts", of_bins, bin_chunks(starts, _CHUNK_TRACES))
    return np.concatenate([part.astype(np.float32) for part in parts])
