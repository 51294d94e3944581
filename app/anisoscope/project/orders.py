"""From what the user asks for to a recipe that can be run."""

from dataclasses import replace

from anisoscope.analyses.catalogue import ANALYSES
from anisoscope.analyses.running import Recipe, parse_settings
from anisoscope.errors import AnisoscopeError
from anisoscope.project.model import Order, Project, Seismic
from anisoscope.survey.horizon import Horizon
from anisoscope.survey.velocity import Velocity


def completed(order: Order, project: Project) -> Order:
    """With every parameter given, and the first item of its kind for each input that must be chosen."""
    analysis = ANALYSES[order.analysis]

    def chosen(key: str, kind: type[object], required: bool = True) -> str:
        keys = project.of(kind)
        return key if key in keys else next(iter(keys), "") if required else ""

    return replace(
        order,
        seismic=chosen(order.seismic, Seismic),
        horizons={
            role.name: chosen(order.horizons.get(role.name, ""), Horizon, role.required)
            for role in analysis.horizons
        },
        velocity=chosen(order.velocity, Velocity),
        values={name: order.values.get(name, each.default) for name, each in analysis.parameters().items()},
    )


def recipe_for(order: Order, project: Project) -> Recipe:
    """Raises an error that says what is missing or wrong."""
    analysis = ANALYSES[order.analysis]
    seismic, velocity = project.get(order.seismic, Seismic), project.get(order.velocity, Velocity)
    if seismic is None:
        raise AnisoscopeError("Open gathers first.")
    horizons = {}
    for role in analysis.horizons:
        key = order.horizons.get(role.name, "")
        if horizon := project.get(key, Horizon):
            horizons[role.name] = horizon
        elif role.required or key:
            raise AnisoscopeError("Add a horizon first.")
    if velocity is None:
        raise AnisoscopeError("Add a velocity first.")
    return Recipe(analysis, seismic.survey, horizons, velocity, *parse_settings(analysis, order.values))


def obstacle(order: Order, project: Project) -> str:
    """Why this order cannot be run, or "" if it can."""
    try:
        recipe_for(order, project)
    except AnisoscopeError as error:
        return str(error)
    return ""
