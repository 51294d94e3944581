"""The step that takes out residual multiples."""

from dataclasses import dataclass

import numpy as np

from anisoscope.analyses.conditioning.declaration import Stage, StepKind, Windowed
from anisoscope.analyses.parameters import Parameter, Settings, declare
from anisoscope.methods.conditioning.demultiple import Demultiple, offset_classes
from anisoscope.methods.multiples.radon import FEWEST_CLASSES

_SAMPLED_BINS = 9
_MOST_CUTS = 30  # the fit has two curvatures for each, and more than the classes can tell apart would alias


@dataclass(frozen=True)
class DemultipleSettings(Settings):
    cut: float = declare(
        Parameter(
            "Later than",
            28.0,
            "An event that is later than this at the farthest offset is a multiple. About one period.",
            "ms",
            (4, 500),
            step=4,
        )
    )
    most: float = declare(
        Parameter(
            "Up to", 250.0, "How late a multiple may be at the farthest offset.", "ms", (8, 3000), step=50
        )
    )
    start: float | None = declare(
        Parameter(
            "From",
            None,
            "Nothing is subtracted above this time.",
            "ms",
            (0, 100_000),
            unset="the start",
            step=50,
        )
    )
    width: int = declare(
        Parameter(
            "Width",
            3,
            "Side of a tile that shares one model. The bins round it are stacked as well.",
            "bins",
            choices=(1, 3, 5, 7),
        )
    )
    max_dip: float = declare(
        Parameter("Largest dip", 12.0, "From one bin to the next.", "ms", (0.1, 50), step=2)
    )


def _demultiple(stage: Stage, settings: DemultipleSettings) -> Stage:
    stage.require_rising(settings, "cut", "most")
    if settings.most > _MOST_CUTS * settings.cut:
        raise stage.refusal(f"cannot seek multiples over {_MOST_CUTS} times as late as its cut; lower most")
    survey, side = stage.with_offsets().survey, settings.width + 2
    filled = 0
    for bin_number in survey.well_filled_bins(_SAMPLED_BINS):
        squared = survey.offsets(survey.places(survey.grid.neighbourhood(bin_number, side))) ** 2
        filled = max(filled, len(np.unique(offset_classes(squared / (squared.max() or 1)))))
    if filled < FEWEST_CLASSES:
        cause = f"needs {FEWEST_CLASSES} distinct offsets in {side} by {side} bins, and these have {filled}"
        raise stage.refusal(cause)
    start = stage.samples_in(Windowed(settings.start)).start
    by = Demultiple(settings.cut, settings.most, start, settings.width, settings.max_dip)
    return (
        stage.with_moveout("applied")
        .filtering(by)
        .noting(
            f"Events {settings.cut:g} to {settings.most:g} ms late at the farthest offset were taken for "
            f"multiples, and modelled from all azimuths of {side} by {side} bins."
        )
    )


DEMULTIPLE = StepKind(
    "demultiple",
    "Radon demultiple",
    "Subtract events that curve down in flattened gathers, alike at every azimuth.",
    DemultipleSettings,
    _demultiple,
)
