"""The methods of AVAZ beside Rüger's terms."""

from anisoscope.analyses.avaz_methods import AVAZ_METHODS
from anisoscope.analyses.inputs import FileOrNumber
from anisoscope.analyses.parameters import Value
from anisoscope.api.analyses import Gathers, Result, analyse
from anisoscope.errors import InputError
from anisoscope.jobs.job import Job


def invert_amplitudes(
    gathers: Gathers,
    *,
    method: str,
    horizon: FileOrNumber,
    velocity: FileOrNumber,
    nmo_velocity: FileOrNumber | None = None,
    job: Job | None = None,
    **parameters: Value,
) -> Result:
    """Run the analysis that the command `avaz-METHOD` runs, with its options as `parameters`.

    `method` is "ellipse", "fourier", "sectors", "elastic", "staged" or "cracks".
    """
    methods = [analysis.name.removeprefix("avaz-") for analysis in AVAZ_METHODS]
    if method not in methods:
        raise InputError("method", f"must be one of {', '.join(methods)}, not {method!r}")
    horizons = {"horizon": horizon}
    return analyse(f"avaz-{method}", gathers, horizons, velocity, parameters, job or Job(), nmo_velocity)
