"""A stack of flat layers, in metres and metres per second."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.errors import InputError
from anisoscope.physics.rocks import Rock

SLOWEST, FASTEST = 300.0, 9000.0  # P velocities
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Layers:
    """The last rock goes down for ever, so it has no thickness. Reflector k is the base of layer k.

    `top` and `base` are the reflectors that bound the interval under study.
    """

    rocks: tuple[Rock, ...]
    thicknesses: Floats
    top: int
    base: int
    notes: tuple[str, ...] = ()

    @classmethod
    def checked(
        cls, source: str, rocks: Sequence[Rock], thicknesses: Sequence[float], notes: Sequence[str] = ()
    ) -> "Layers":
        """Of the layers with a top and a base, the one studied is the deepest fractured, or the deepest."""
        if len(rocks) < 3:
            raise InputError(
                source, "needs three layers or more: a cover, the layer studied, and one beneath"
            )
        finite = cls.plain(source, rocks, thicknesses).thicknesses
        inner = range(1, len(rocks) - 1)
        target = max((k for k in inner if varies_with_azimuth(rocks[k])), default=inner[-1])
        note = f"The layer studied is number {target + 1}, from {finite[:target].sum():.0f} m down."
        return cls(tuple(rocks), finite, target - 1, target, (*notes, note))

    @classmethod
    def plain(
        cls, source: str, rocks: Sequence[Rock], thicknesses: Sequence[float], notes: Sequence[str] = ()
    ) -> "Layers":
        """With no interval under study."""
        if len(rocks) < 2:
            raise InputError(source, "needs two layers or more")
        for number, rock in enumerate(rocks, 1):
            if not SLOWEST <= rock.vp <= FASTEST:
                cause = f"a P velocity of {rock.vp:g} m/s is not that of rock; check its unit"
                raise InputError(source, f"layer {number}: {cause}")
            if np.abs(rock.normalised[np.ix_([0, 1, 2, 5], [3, 4])]).max() > _ROUNDING * rock.vp**2:
                raise InputError(source, f"layer {number} is tilted; rays need a horizontal symmetry plane")
        finite = np.array(thicknesses[: len(rocks) - 1], dtype=float)
        for number, thickness in enumerate(finite, 1):
            if not 0 < thickness < np.inf:
                raise InputError(source, f"layer {number} needs a thickness above zero")
        return cls(tuple(rocks), finite, 0, 0, tuple(notes))

    @property
    def target(self) -> Rock:
        return self.rocks[self.top + 1]

    @property
    def vertical_times(self) -> Floats:
        """Two-way ms to each reflector."""
        return np.cumsum(2000 * self.thicknesses / [rock.vp for rock in self.rocks[:-1]])


def fluid(vp: float, density: float) -> Rock:
    """A rock so weak in shear that its rays and coefficients are a fluid's, to a part in ten thousand."""
    return Rock.isotropic(vp, 1e-4 * vp, density)


def varies_with_azimuth(rock: Rock) -> bool:
    # No symmetry of a crystal repeats after a turn of one radian.
    change = rock.turned(np.degrees(1)).normalised - rock.normalised
    return bool(np.abs(change).max() > _ROUNDING * rock.vp**2)
