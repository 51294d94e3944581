"""Least-squares migration by preconditioned conjugate gradients (Guo 2014, chapter 2)."""

from collections.abc import Callable, Iterator
from itertools import count

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.methods.imaging.kirchhoff import Kirchhoff
from anisoscope.methods.imaging.steering import spread_along

# Far from every trace, the preconditioner raises the gradient by no more than the inverse of this.
_LEAST_COVER = 0.15


def preconditioner(
    steering: Floats | None, length: float, cover: Floats, slopes: Floats
) -> Callable[[Floats, int], Floats]:
    """Filters a gradient in place, and makes up for the stretch and for the lack of `cover`, from 0 to 1.

    The filter's length falls with each turn. A long one fills the gaps, and short ones then add the detail.
    """

    def apply(gradient: Floats, turn: int) -> Floats:
        scale = np.repeat(np.maximum(cover, _LEAST_COVER)[..., None], len(slopes), axis=2)
        if steering is not None:
            for volume in (scale, *gradient):
                spread_along(volume, steering, length / (1 + turn))
        gradient /= np.maximum(scale, _LEAST_COVER, out=scale)
        gradient /= slopes.astype(np.float32)
        return gradient

    return apply


def iterate(
    operator: Kirchhoff,
    residual: Floats,
    ends: Floats,
    weights: tuple[Floats, Floats],
    precondition: Callable[[Floats, int], Floats],
) -> Iterator[Floats]:
    """Yields the image after each step, while the data become the `residual` in place.

    The misfit is weighted by trace and by time. Each direction is made conjugate to the last by their
    modelled data, and each step is the best along it. So the misfit cannot rise, whatever the filter does.
    """
    by_trace, by_time = (each.astype(np.float32) for each in weights)
    image, last = np.zeros(operator.shape, np.float32), None

    def product(a: Floats, b: Floats) -> float:
        return float(np.einsum("it,it,t->i", a, b, by_time, dtype=float) @ by_trace)

    def weighted(chunk: slice) -> Floats:
        return residual[chunk] * by_trace[chunk, None] * by_time

    for turn in count():
        direction = precondition(operator.migrate(weighted, ends), turn)
        # Amplitudes of any size stay within single precision.
        direction /= max(direction.max(), -direction.min(), np.finfo(np.float32).tiny)
        modelled = operator.demigrate(direction, ends)
        if last is not None:
            share = product(modelled, last[1]) / product(last[1], last[1])
            for new, old in zip((direction, modelled), last, strict=True):
                old *= share
                new -= old
            last = None
        if power := product(modelled, modelled):
            step = product(modelled, residual) / power
            image += step * direction
            residual -= step * modelled
            last = direction, modelled
        yield image
