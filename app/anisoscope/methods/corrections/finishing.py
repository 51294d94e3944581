"""Turn a region's solution into corrections of its picks, and into what each cause explains."""

from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Complexes, Floats
from anisoscope.methods.corrections.causes import ISOTROPIC_TERMS, Rays, own_shapes, shapes_of
from anisoscope.methods.corrections.model import add_shapes
from anisoscope.methods.corrections.searching import Search
from anisoscope.survey.causes import Cause

# The share of each correction that straight rays and weak anisotropy may have got wrong.
_MODEL_ERROR = 0.03


@dataclass(frozen=True)
class OfTraces:
    """A row for each horizon."""

    shift: Floats  # that brings in what the far part says
    precision: Floats
    delay: Floats
    expected: Floats


@dataclass(frozen=True)
class OfBins:
    """As in `Explained`, but along the region's axes."""

    apparent: dict[Cause, Complexes]
    covariance: Floats
    found: dict[Cause, Floats]


def of_traces(search: Search) -> OfTraces:
    region, model = search.region, search.model
    assert model.own is not None
    count, found = len(region.horizons), _found(search)
    out = OfTraces(*np.empty((4, count, len(region.places)), np.float32))
    isotropic = model.own[region.cell, : ISOTROPIC_TERMS * 2 * count].T.astype(np.float32)
    # The horizon already holds the delay of a vertical ray.
    vertical = 2 * found.get(Cause.PATCHES, np.zeros(len(region.bins))) + _vertical_at_surface(search)

    def keep(chunk: slice, rays: Rays, anisotropy: Floats, others: Floats) -> None:
        own = region.traces(chunk)
        add_shapes(own_shapes(rays, region.longest)[: len(isotropic)], region.spread(isotropic, chunk), anisotropy)
        for k in range(count):
            times, t0 = rays.times(k), np.take(region.setting.moveouts[k].t0, rays.at)
            out.expected[k, own] = times + anisotropy[2 * k] + others[2 * k]
            out.delay[k, own] = others[2 * k] - region.spread(vertical, chunk) * t0 / times

    region.compare(model, keep)
    region.weigh()
    for k in range(count):
        (near, far), (of_near, of_far) = (each[2 * k : 2 * k + 2] for each in (region.residuals, region.weights))
        of_far = of_far * (count > 1)  # a lone horizon's far part has crossed less of the rock
        total = of_near + of_far
        out.shift[k] = (far - near) * of_far / (total + np.float32(1e-20))
        out.precision[k] = total / (1 + np.float32(region.noise.jitter) * total)
    return out


def _bin_means(search: Search, values: Floats) -> Floats:
    return np.asarray(np.add.reduceat(values, search.region.starts[:-1], dtype=float) / search.region.fold)


def _vertical_at_surface(search: Search) -> Floats:
    """Each bin's mean delay from stations and topography."""
    region, model = search.region, search.model
    surface = [each for each in model.screen_values() if each[0].cause is Cause.STATICS]
    factors = model.factors(region.positions).get(Cause.TOPOGRAPHY)
    means = _bin_means(search, region.statics)
    for chunk in region.chunks if surface or factors is not None else ():
        rays, own = region.rays(chunk), region.traces(chunk)
        delays = sum(screen.delays(values, rays)[0] for screen, values in surface)
        if factors is not None:
            delays = delays + region.spread(factors[0], chunk) * shapes_of(Cause.TOPOGRAPHY, rays)[0].size[0]
        means[chunk] += np.add.reduceat(delays, region.starts[chunk] - own.start) / region.fold[chunk]
    return means


def _found(search: Search) -> dict[Cause, Floats]:
    region = search.region
    buried = [each for each in search.model.screen_values() if each[0].cause is Cause.PATCHES]
    if not buried:
        return {}
    return {Cause.PATCHES: sum(screen.nodes.values(values, region.positions) for screen, values in buried)}


def of_bins(search: Search) -> OfBins:
    region, model = search.region, search.model
    assert model.values is not None
    direct, stripped = region.design.sensitivities(model, search.means)
    apparent: dict[Cause, Complexes] = {}
    for term, span in zip((*model.smooth, *model.screens), model.spans, strict=True):
        rows = direct if term.cause is Cause.OVERBURDEN else stripped
        vector = rows[:, :, span] @ (model.values[span] + getattr(term, "mean", 0)) @ np.array([1, 1j])
        apparent[term.cause] = apparent.get(term.cause, 0) + vector
    if search.static_spread:
        apparent[Cause.STATICS] += stripped[:, :, -1] @ np.array([1, 1j])
    covariance = search.problem.covariance_of(direct[:, :, :-1], search.posterior)
    for cause, vector in apparent.items():
        share = _MODEL_ERROR + search.depth_spread * (cause is Cause.PATCHES)
        covariance += (share**2 * np.abs(vector) ** 2)[:, None, None] * np.eye(2)
    return OfBins({cause: each[region.cell] for cause, each in apparent.items()}, covariance[region.cell], _found(search))
