"""What each command does."""

import json
from argparse import Namespace
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from anisoscope import api
from anisoscope.analyses.checks import sweepable
from anisoscope.analyses.declaration import Analysis
from anisoscope.analyses.demo import demo_recipes, make_demo
from anisoscope.analyses.outputs import check_output, outputs_of
from anisoscope.analyses.running import parse_settings, run
from anisoscope.cli.conditioning import open_conditioned
from anisoscope.cli.terminal import job_with_progress, say
from anisoscope.cli.velocities import velocity_reading
from anisoscope.errors import AnisoscopeError, InputError
from anisoscope.folders import cache_folder
from anisoscope.formats.atomic import write_without_replacing
from anisoscope.formats.export import export_maps
from anisoscope.gui.display import check_system_libraries, has_display
from anisoscope.project.pick_cache import PickCache
from anisoscope.project.storage.archive import reading_archive


def window(options: Namespace) -> None:
    if options.project is not None:
        # A file that is no project is refused here, where a script can see it.
        with reading_archive(options.project):
            pass
    if not has_display():
        raise AnisoscopeError("there is no display to open the window on; see anisoscope --help for commands")
    check_system_libraries()
    from anisoscope.gui.launch import launch

    launch(options.project)


def demo(options: Namespace) -> None:
    folder = options.folder or cache_folder() / "demo"
    if has_display() and not options.no_window:
        check_system_libraries()
        from anisoscope.gui.launch import launch

        launch(demo_folder=folder)
        return
    from anisoscope.formats.picture import write_picture

    with job_with_progress() as job:
        picks = PickCache()
        outcomes = [run(recipe, job, picks) for recipe in demo_recipes(make_demo(folder, job), job)]
    written = [
        write_without_replacing(
            folder / f"demo_{outcome.recipe.analysis.name}.csv", partial(export_maps, maps=outcome.maps)
        )
        for outcome in outcomes
    ]
    panels = [
        (
            f"{outcome.recipe.analysis.title}, modelled demo survey",
            outcome.maps,
            outcome.recipe.analysis.intensity,
        )
        for outcome in outcomes
    ]
    written.append(write_without_replacing(folder / "demo_maps.png", partial(write_picture, panels=panels)))
    say(f"{'' if options.no_window else 'There is no display. '}The maps of the modelled demo survey are in:")
    for path in written:
        say(f"  {path.resolve()}")


def info(options: Namespace) -> None:
    with job_with_progress() as job:
        facts = asdict(api.info(options.file, sample_format=options.sample_format, job=job))
    if options.json:
        say(json.dumps(facts, indent=2))
        return
    text, notes = facts.pop("text_header"), facts.pop("notes")
    for name, value in facts.items():
        shown = format(value, ".7g") if isinstance(value, float) else value
        say(f"{name:14}{'unknown' if value is None else shown}")
    for note in notes:
        say(f"note: {note}")
    if cards := [line for line in text.splitlines() if line[3:].strip()]:
        say("\n" + "\n".join(cards))


def analyse(options: Namespace) -> None:
    analysis, output = options.analysis, options.output
    horizons = {role.name: getattr(options, role.name) for role in analysis.horizons}
    parameters = {name: getattr(options, name) for name in analysis.parameters()}
    parse_settings(analysis, parameters)
    check = partial(check_output, output, outputs_of(analysis, horizons), options.attribute, options.crs)
    check()
    for given in (*options.gathers, *horizons.values(), options.velocity, options.nmo_velocity):
        if given is not None and Path(given).resolve() == output.resolve():
            raise InputError(output, "is one of the inputs; choose another name for the output")
    with job_with_progress(options.scheduler) as job:
        survey, parameters["moveout"] = open_conditioned(options, job)
        check(survey.grid)
        if options.check:
            survey.grid.bin_of_lines(*options.check)
        result = api.analyse(
            analysis.name,
            survey,
            horizons,
            options.velocity,
            parameters | velocity_reading(options),
            job,
            options.nmo_velocity,
        )
        job.report(f"Writing {output.name}", 0.0)
        file_notes = result.save(output, options.attribute, options.crs)
    for note in result.notes + file_notes:
        say(f"note: {note}")
    bins, strikes = int(np.count_nonzero(survey.fold)), np.isfinite(result["strike"]).sum()
    significant = int(np.nansum(result["significant"]))
    counts = f"{bins:,} bin{'s' * (bins != 1)}, {strikes:,} with a strike, {significant:,} significant"
    say(f"Wrote {output}: {counts}.")
    if options.check:
        _check_bin(result, analysis, *options.check)


def _check_bin(result: api.Result, analysis: Analysis[Any], inline: int, crossline: int) -> None:
    with job_with_progress() as job:
        resampled = result.monte_carlo(inline, crossline, job=job)
        sweeps = [result.sweep(name, inline, crossline, job=job) for name in sweepable(analysis)]
    say(f"\n{resampled}")
    for each in sweeps:
        say(f"\n{each.parameter:>16}  strike       ±  {each.watched[1]:>16}       ±")
        for row in zip(
            each.values, each.strike, each.strike_std, each.intensity, each.intensity_std, strict=True
        ):
            say("{:16g}{:8.1f}{:8.2g}{:18.3g}{:8.2g}".format(*row))
        say(str(each))
