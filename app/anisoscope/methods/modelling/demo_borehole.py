"""A modelled vertical well in the demo's earth, with elastic and dipole logs and image-log strikes."""

from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.methods.modelling.demo_geology import BEDS, RESERVOIR, bed_rocks, demo_geology
from anisoscope.methods.modelling.demo_wells import IMAGE_LOG_STRIKE, ORIGIN
from anisoscope.physics.reflectivity import HtiRock
from anisoscope.signal.axial import wrap_axial
from anisoscope.survey.grid import BinGrid
from anisoscope.survey.points import PointColumn, PointSet
from anisoscope.survey.wells import Log, TimeDepth, Top, Well, WellPath

TOTAL_DEPTH = 1900.0
_LOG_NOISE = 0.01
_SITE = 0.4, 0.22  # row and column, as shares of the grid


@dataclass(frozen=True)
class Column:
    """The beds at the well, taken as flat. The wellhead is at the seismic datum."""

    head: tuple[float, float]
    rocks: tuple[HtiRock, ...]
    bases: Floats
    strike: float

    @property
    def reservoir(self) -> tuple[float, float]:
        """Its top and base, to the nearest metre."""
        return float(np.rint(self.bases[RESERVOIR - 1])), float(np.rint(self.bases[RESERVOIR]))

    def paths(self, top: Floats | float, bottom: Floats | float) -> Floats:
        """The thickness of each bed between these depths, with a column for each bed."""
        tops = np.r_[0, self.bases[:-1]]
        upper, lower = (np.reshape(each, (-1, 1)).clip(tops, self.bases) for each in (top, bottom))
        return np.asarray(lower - upper)

    def of_beds(self, name: str) -> Floats:
        return np.array([getattr(rock, name) for rock in self.rocks], dtype=float)


def demo_column(grid: BinGrid) -> Column:
    geology = demo_geology(grid)
    row, column = np.rint(np.multiply(_SITE, np.subtract(grid.shape, 1))).astype(int)
    rocks = bed_rocks(float(geology.intensity[row, column]))
    times = [geology.base_times(bed)[row, column] for bed in range(len(BEDS))]
    bases = np.cumsum(np.diff(times, prepend=0) * [rock.vp for rock in rocks] / 2000)
    x, y = grid.to_map(row, column)
    return Column((float(x), float(y)), tuple(rocks), bases, float(geology.strike[row, column]))


def _elastic_logs(column: Column) -> list[Log]:
    rng, depths = np.random.default_rng(2), np.arange(0.0, TOTAL_DEPTH, 0.5)
    bed = np.searchsorted(column.bases, depths)
    return [
        Log(name, unit, depths, by_bed[bed] * rng.normal(1, _LOG_NOISE, len(depths)))
        for name, unit, by_bed in (
            ("DT", "us/m", 1e6 / column.of_beds("vp")),
            ("DTS", "us/m", 1e6 / column.of_beds("vs")),
            ("RHOB", "g/cm3", column.of_beds("density")),
        )
    ]


def demo_vsp_well(column: Column) -> tuple[Well, PointSet]:
    rng = np.random.default_rng(1)
    depths = np.arange(0.0, TOTAL_DEPTH + 1, 20)
    times = 2000 * column.paths(0, depths) @ (1 / column.of_beds("vp"))
    logged = np.arange(*column.reservoir, 1.0)
    wander = np.convolve(rng.normal(size=len(logged)), np.ones(9) / 3, "same")
    well = Well(
        "Modelled VSP well B-1",
        column.head,
        0.0,
        WellPath.vertical(column.head, 0.0, TOTAL_DEPTH),
        (Log("FAST_AZIMUTH", "deg", logged, wrap_axial(column.strike + 7 * wander)), *_elastic_logs(column)),
        tuple(Top(bed.name, float(base)) for bed, base in zip(BEDS[1:], column.bases, strict=False)),
        TimeDepth(depths, times),
        origin=ORIGIN,
        notes=("Its dipole log of fast-shear azimuth is the model's own strike with 7° of scatter.",),
    )
    seen = np.sort(rng.uniform(*column.reservoir, 40))
    strikes = wrap_axial(column.strike + rng.normal(0, 12, len(seen)))
    fractures = PointSet(
        "Modelled image log of B-1",
        *well.path.at(seen),
        columns=(PointColumn(IMAGE_LOG_STRIKE, strikes),),
        shown="strike",
        origin=ORIGIN,
        notes=("Strikes are the model's own with 12° of scatter.",),
    )
    return well, fractures
