"""Steps that leave other traces in each bin."""

import math
from dataclasses import dataclass, replace

import numpy as np

from anisoscope.analyses.conditioning.declaration import Stage, StepKind
from anisoscope.analyses.parameters import Parameter, Settings, declare
from anisoscope.analyses.stacks import StackSettings
from anisoscope.methods.conditioning.regrouping import Regrouping, Sectors, Tiles, regrouped
from anisoscope.methods.conditioning.selection import Selection, selected
from anisoscope.methods.stacking.stack import Sector

_LENGTHS = 1, 100_000


@dataclass(frozen=True)
class SelectSettings(Settings):
    azimuth: float | None = declare(
        replace(
            StackSettings.parameters()["azimuth"],
            help="Middle of the sector that is kept, with its opposite.",
        )
    )
    azimuth_width: float = declare(StackSettings.parameters()["azimuth_width"])
    min_offset: float = declare(
        Parameter("Least offset", 0.0, "Nearer traces are left out.", "{length}", (0, 1e6), step=50)
    )
    max_offset: float | None = declare(
        Parameter(
            "Largest offset",
            None,
            "Farther traces are left out.",
            "{length}",
            (1, 1e6),
            unset="no limit",
            step=100,
        )
    )


def _select(stage: Stage, settings: SelectSettings) -> Stage:
    stage.require_rising(settings, "min_offset", "max_offset")
    sector = None if settings.azimuth is None else Sector(settings.azimuth, settings.azimuth_width)
    stage = stage.with_azimuths() if sector else stage
    survey = selected(stage.survey, Selection(sector, (settings.min_offset, settings.max_offset or math.inf)))
    if not survey.trace_count:
        raise stage.refusal("leaves no trace")
    return replace(stage, survey=survey).noting(
        f"{survey.trace_count:,} of {stage.survey.trace_count:,} traces were kept."
    )


def _stacking(stage: Stage, by: Regrouping, classes: str) -> Stage:
    stage = stage.with_offsets().with_azimuths().with_moveout("applied").measured()
    survey = regrouped(stage.survey, by, stage.job)
    note = f"{stage.survey.trace_count:,} traces were stacked into {survey.trace_count:,}, in {classes}."
    return replace(stage, survey=survey).noting(note)


@dataclass(frozen=True)
class SectorSettings(Settings):
    count: int = declare(Parameter("Sectors", 6, "They share 180°, each with its opposite.", "", (1, 36)))
    first: float = declare(
        Parameter("First", 0.0, "The middle of one sector, clockwise from north.", "°", (0, 180), step=5)
    )
    offset_step: float = declare(
        Parameter("Offset class", 200.0, "Width of each.", "{length}", _LENGTHS, step=25)
    )


def _sectors(stage: Stage, settings: SectorSettings) -> Stage:
    classes = (
        f"{settings.count} sectors and classes of {settings.offset_step:g} {stage.survey.grid.unit.symbol}"
    )
    stage = _stacking(stage, Sectors(settings.count, settings.first, settings.offset_step), classes)
    return stage.mixing_azimuths(180 / settings.count, 1, "use 6 sectors or more")


@dataclass(frozen=True)
class TileSettings(Settings):
    along: float = declare(
        Parameter(
            "Along",
            400.0,
            "Side of a tile along its azimuth: often twice the source line spacing.",
            "{length}",
            _LENGTHS,
            step=50,
        )
    )
    across: float | None = declare(
        Parameter(
            "Across",
            None,
            "The other side: twice the receiver line spacing.",
            "{length}",
            _LENGTHS,
            unset="the same",
            step=50,
        )
    )
    azimuth: float | None = declare(
        Parameter(
            "Azimuth",
            None,
            "Of the tiles' sides, clockwise from north.",
            "°",
            (0, 180),
            unset="the inlines'",
            step=5,
        )
    )
    opposite: str = declare(
        Parameter(
            "Opposite tiles",
            "apart",
            "Reciprocity lets them be stacked together.",
            choices=("apart", "together"),
        )
    )


def _tiles(stage: Stage, settings: TileSettings) -> Stage:
    survey, size = stage.survey, (settings.along, settings.across or settings.along)
    azimuth = (
        survey.grid.inline_azimuth * survey.grid.located if settings.azimuth is None else settings.azimuth
    )
    classes = f"tiles of {size[0]:g} by {size[1]:g} {survey.grid.unit.symbol} toward {azimuth:.1f}°"
    stage = _stacking(stage, Tiles(size, azimuth, settings.opposite == "together"), classes)
    # The far traces carry the signal, so it is the angle that a tile spans out there that counts.
    far = np.quantile(survey.offsets(slice(None, None, 1 + survey.trace_count // 100_000)), 0.75)
    return stage.mixing_azimuths(2 * math.degrees(math.atan2(max(size) / 2, far)), 1, "use smaller tiles")


BINNING_STEPS = (
    StepKind(
        "select", "Select traces", "Keep one azimuth sector, or a range of offsets.", SelectSettings, _select
    ),
    StepKind(
        "sectors",
        "Azimuth sectors",
        "Stack in sectors of azimuth and classes of offset.",
        SectorSettings,
        _sectors,
    ),
    StepKind(
        "tiles",
        "Offset-vector tiles",
        "Stack in tiles of the source-to-receiver vector.",
        TileSettings,
        _tiles,
    ),
)
