"""Open gathers and analyse them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

from anisoscope.analyses.catalogue import ANALYSES
from anisoscope.analyses.checks import MonteCarlo, Sweep, monte_carlo, sweep
from anisoscope.analyses.demo import DemoFiles
from anisoscope.analyses.demo import make_demo as _make_demo
from anisoscope.analyses.evidence import Table
from anisoscope.analyses.inputs import FileOrNumber, load_horizon
from anisoscope.analyses.outputs import check_output
from anisoscope.analyses.parameters import Value
from anisoscope.analyses.reports import report_of
from anisoscope.analyses.running import Outcome, Recipe, parse_settings, run
from anisoscope.analyses.velocities import TwoVelocitySettings
from anisoscope.api.common import AnyPath, MapResult, load_velocities
from anisoscope.api.seismic import open_gathers
from anisoscope.errors import InputError
from anisoscope.formats.export import export_maps
from anisoscope.formats.report import REPORT_SUFFIXES, write_report
from anisoscope.jobs.job import Job
from anisoscope.survey.gathers import Survey

Gathers: TypeAlias = Survey | AnyPath | Sequence[AnyPath]


class Result(MapResult):
    """The maps of one analysis, by the names of its CSV columns. `notes` includes what to know before use."""

    def __init__(self, outcome: Outcome) -> None:
        super().__init__(outcome.maps, outcome.assumptions + outcome.cautions)
        self._outcome = outcome

    def __repr__(self) -> str:
        return f"<{self._outcome.recipe.analysis.title} result on {self._outcome.maps.grid}>"

    @property
    def parameters(self) -> dict[str, Value]:
        return self._outcome.recipe.values()

    def tables(self, inline: int, crossline: int) -> dict[str, Table]:
        """Numbers about one bin's fit, by title. Each table has `rows`, `columns` and `values`."""
        views = self._outcome.inversion.explain(self._bin(inline, crossline))
        return {table.title: table for view in views for table in view.tables}

    def monte_carlo(
        self, inline: int, crossline: int, *, trials: int = 100, job: Job | None = None
    ) -> MonteCarlo:
        """Resample one bin's picks, to check its stated error."""
        return monte_carlo(self._outcome, self._bin(inline, crossline), trials, job or Job())

    def sweep(self, parameter: str, inline: int, crossline: int, *, job: Job | None = None) -> Sweep:
        """One bin's answer over the range of a limit such as "max_angle", or with "azimuths" left out."""
        return sweep(self._outcome, self._bin(inline, crossline), parameter, job or Job())

    def _bin(self, inline: int, crossline: int) -> int:
        return self._outcome.maps.grid.bin_of_lines(inline, crossline)

    def save(self, path: AnyPath, attribute: str | None = None, crs: str | None = None) -> tuple[str, ...]:
        """Write the maps, or with .html a report, and return notes on the file. It is complete or absent.

        The extension names the format. `attribute` picks one map, and `crs` names the coordinate system
        of the survey's X and Y, as in "EPSG:23031".
        """
        path, outcome = Path(path), self._outcome
        recipe, maps = outcome.recipe, outcome.maps
        check_output(path, maps.attributes, attribute, crs, maps.grid)
        if path.suffix.lower() not in REPORT_SUFFIXES:
            return export_maps(path, maps, attribute, crs, recipe.analysis.intensity)
        downward = sorted(recipe.horizons.values(), key=lambda horizon: horizon.mean_time)
        title = f"{recipe.analysis.title}, {' to '.join(horizon.name for horizon in downward)}"
        report = report_of(title, recipe, maps, outcome.assumptions, outcome.cautions, crs)
        write_report(path, replace(report, featured=attribute))
        return ()


def opened(gathers: Gathers, job: Job) -> Survey:
    return gathers if isinstance(gathers, Survey) else open_gathers(gathers, job=job)


def avaz(
    gathers: Gathers,
    *,
    horizon: FileOrNumber,
    velocity: FileOrNumber,
    nmo_velocity: FileOrNumber | None = None,
    job: Job | None = None,
    **parameters: Value,
) -> Result:
    """Fit Rüger's terms along `horizon`, a file or a time in ms. `velocity` is a file or a number.

    Amplitudes give the strike only up to 90°: see `b_ani_sign` among the parameters in the manual.
    """
    return analyse("avaz", gathers, {"horizon": horizon}, velocity, parameters, job or Job(), nmo_velocity)


def vvaz(
    gathers: Gathers,
    *,
    horizon: FileOrNumber,
    velocity: FileOrNumber,
    top: FileOrNumber | None = None,
    nmo_velocity: FileOrNumber | None = None,
    job: Job | None = None,
    **parameters: Value,
) -> Result:
    """Fit the NMO ellipse of `horizon`, or with `top`, the interval ellipse between the two."""
    return analyse(
        "vvaz", gathers, {"horizon": horizon, "top": top}, velocity, parameters, job or Job(), nmo_velocity
    )


def fractures(
    gathers: Gathers,
    *,
    top: FileOrNumber,
    base: FileOrNumber,
    velocity: FileOrNumber,
    nmo_velocity: FileOrNumber | None = None,
    job: Job | None = None,
    **parameters: Value,
) -> Result:
    """One strike map of the layer between two horizons, from AVAZ and VVAZ together."""
    return analyse(
        "fractures", gathers, {"top": top, "base": base}, velocity, parameters, job or Job(), nmo_velocity
    )


def make_demo(folder: AnyPath, *, job: Job | None = None) -> DemoFiles:
    """Write the modelled demo survey into `folder`, unless it is there already."""
    return _make_demo(Path(folder), job or Job())


def analyse(
    name: str,
    gathers: Gathers,
    horizons: Mapping[str, FileOrNumber | None],
    velocity: FileOrNumber,
    parameters: Mapping[str, object],
    job: Job,
    nmo_velocity: FileOrNumber | None = None,
) -> Result:
    analysis = ANALYSES[name]
    reading, parameters = TwoVelocitySettings.split(parameters)
    picking, settings = parse_settings(analysis, parameters)
    for role in analysis.horizons:
        if role.required and horizons.get(role.name) is None:
            raise InputError(role.name, "must be a file or a time in ms")
    survey = opened(gathers, job)
    loaded = {role: load_horizon(given, survey) for role, given in horizons.items() if given is not None}
    function = load_velocities(velocity, nmo_velocity, survey, reading, job)
    return Result(run(Recipe(analysis, survey, loaded, function, picking, settings), job))
