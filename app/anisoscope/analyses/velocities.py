"""How a velocity is to be read, and whether it is in the unit that it seems to be."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from anisoscope.analyses.parameters import Parameter, Settings, declare
from anisoscope.arrays import Floats, Ints
from anisoscope.errors import InputError
from anisoscope.formats.velocity_listing import KINDS, METRES_PER_SECOND, VelocityOptions
from anisoscope.methods.stacking.flatness import stack_powers
from anisoscope.survey.gathers import Survey
from anisoscope.survey.grid import BinGrid
from anisoscope.survey.units import LengthUnit
from anisoscope.survey.velocity import ETA_LIMITS, Velocity

_KIND = Parameter(
    "Kind",
    "auto",
    "What the velocity file holds. An interval velocity is of the layer above or below its time. "
    "With auto, what the file says or the gathers show.",
    choices=("auto", *KINDS),
)
_UNIT = Parameter(
    "Unit",
    "auto",
    "The unit of the velocity. With auto, what the file says, or else the survey's.",
    choices=("auto", *METRES_PER_SECOND),
)
_ETA = Parameter(
    "Eta",
    None,
    "The anellipticity of a fourth-order NMO: one number, or a file of two-way time and eta.",
    limits=ETA_LIMITS,
    unset="none, for hyperbolic NMO",
    or_file=True,
)
_WATER, _FASTEST_RMS, _FAST_THROUGHOUT = 1370.0, 7500.0, 4500.0  # m/s
_CLEARLY = 1.5  # times the stack's power


@dataclass(frozen=True)
class VelocitySettings(Settings):
    velocity_kind: str = declare(_KIND)
    velocity_unit: str = declare(_UNIT)

    def options(self) -> VelocityOptions:
        return VelocityOptions(self.velocity_kind, self.velocity_unit)


@dataclass(frozen=True)
class NmoSettings(VelocitySettings):
    """For a velocity that applies NMO to gathers, or undoes it."""

    eta: float | str | None = declare(_ETA)


@dataclass(frozen=True)
class TwoVelocitySettings(NmoSettings):
    """For where the velocity that flattened the gathers may be given as well."""

    nmo_velocity_kind: str = declare(replace(_KIND, help="The same for the NMO velocity."))
    nmo_velocity_unit: str = declare(replace(_UNIT, help="The same for the NMO velocity."))

    def nmo_options(self) -> VelocityOptions:
        return VelocityOptions(self.nmo_velocity_kind, self.nmo_velocity_unit, "--nmo-velocity")

    @classmethod
    def split(cls, values: Mapping[str, object]) -> tuple["TwoVelocitySettings", dict[str, object]]:
        """These settings, and the values that are not among them."""
        return cls.from_values(values), {
            name: values[name] for name in values if name not in cls.parameters()
        }


def with_unit_checked(velocity: Velocity, survey: Survey, is_stated: bool, option: str) -> Velocity:
    """Feet read as metres, or the reverse, can pass for rock. Gathers with no NMO show which is right."""
    unit, foot = survey.grid.unit, LengthUnit.FEET.in_metres
    other, factor = ("ft/s", foot) if unit is LengthUnit.METRES else ("m/s", 1 / foot)
    low, high = (float(each) * unit.in_metres for each in (velocity.v_rms.min(), velocity.v_rms.max()))
    if low * factor < 0.5 * _WATER or high * factor < _WATER or high * factor > _FASTEST_RMS:
        return velocity
    if unit is LengthUnit.METRES and low * factor < _WATER:
        return velocity
    is_odd = low < _WATER or low > _FAST_THROUGHOUT
    own, rival, flat = stack_powers(survey, velocity, factor)
    if own > _CLEARLY * max(rival, flat):
        return velocity
    advice = (
        f"If it is in {other}, say so with {option}-unit {other}; if not, with {option}-unit {unit.symbol}/s"
    )
    if is_stated:
        advice = (
            f"Check its unit, and the survey's (--unit). To use it as it is, give its unit with {option}-unit"
        )
    if rival > _CLEARLY * max(own, flat):
        cause = (
            f"the moveout of {survey.name} fits velocities 3.28 times {'lower' if factor < 1 else 'higher'}"
        )
        if is_odd:
            raise InputError(velocity.source, f"{cause}, as if these were in {other}. {advice}")
        caution = f"{velocity.name} may be in {other}: {cause}. {advice}."
    elif is_odd and not is_stated:
        speed = f"{low / unit.in_metres:.0f} {unit.symbol}/s"
        caution = (
            f"{velocity.name} may be in {other}: {speed} is unusually {'fast' if factor < 1 else 'slow'}, "
            f"and the gathers do not show which unit is right. {advice}."
        )
    else:
        return velocity
    return replace(velocity, cautions=(*velocity.cautions, caution))


def spread_bins(grid: BinGrid) -> Ints:
    """Enough of them, from all over the survey, to show what velocities are usual."""
    return np.linspace(0, grid.size - 1, 200).astype(np.int64)


def median_rms(velocity: Velocity, grid: BinGrid, times_ms: Floats) -> Floats:
    return np.asarray(np.median(velocity.table(grid, spread_bins(grid), times_ms)[0], axis=0))
