"""Split values that are measured on traces into a trend with offset and azimuth, and terms of some families.

The trend is continuous. Steps would leave a part of it, which stations and bins together can fit exactly.
"""

import numpy as np

from anisoscope.arrays import Floats, Ints
from anisoscope.jit import kernel, subkernel
from anisoscope.jobs.chunks import even_chunks
from anisoscope.jobs.job import Job, on_pool
from anisoscope.methods.conditioning.trends import TERMS, trend_terms
from anisoscope.signal.robust import MEDIAN_OF_SQUARED_NORMAL

_STAGE = "Solving for stations"
_MOST_STEPS, _TOLERANCE = 1000, 1e-8
_PARTS, _SMALLEST_PART = 8, 200_000
_REWEIGHINGS = 3
_FIRST_SCATTER, _LEAST_SCATTER = 0.1, 0.01


def decompose(terms: Ints, vectors: Floats, values: Floats, spreads: Floats, job: Job) -> Floats:
    """Damped least squares. Each row of `values` is the sum of the rows of the answer that `terms` names.

    The last rows multiply the `trend_terms` of the `vectors`, and are added too. `spreads` are the sizes
    expected of the rows, and share out what the data cannot tell apart. A trace whose first value strays
    from the fit loses its weight, in all of its values.
    """
    weights, first = np.ones(len(terms), np.float32), np.ascontiguousarray(values[:, :1])
    solution: Floats = np.zeros((len(spreads), 1))
    damping = (_FIRST_SCATTER / spreads) ** 2
    for _ in range(_REWEIGHINGS):
        solution = _solve((terms, vectors), first, weights, damping, solution, job)
        squares = _squared_misfits(terms, vectors, first, solution)
        variance = np.median(squares) / MEDIAN_OF_SQUARED_NORMAL + _LEAST_SCATTER**2
        weights = (1 / (1 + (squares / (9 * variance)) ** 2)).astype(np.float32)
        damping = variance / spreads**2
    return _solve(
        (terms, vectors), values, weights, damping, np.pad(solution, ((0, 0), (0, values.shape[1] - 1))), job
    )


def _solve(
    design: tuple[Ints, Floats], values: Floats, weights: Floats, damping: Floats, start: Floats, job: Job
) -> Floats:
    """By conjugate gradients, for all the columns side by side."""
    terms, vectors = design
    parts = even_chunks(len(terms), max(-(-len(terms) // _PARTS), _SMALLEST_PART))

    def normal(model: Floats, data: Floats, step: int) -> Floats:
        job.report(_STAGE, step / _MOST_STEPS)
        sums = on_pool(
            lambda own: _normal(terms[own], vectors[own], data[own], weights[own], model), parts, job.check
        )
        return np.asarray(sum(sums) + damping[:, None] * model)

    diagonal = damping + sum(np.bincount(each, weights, len(damping)) for each in terms.T)
    diagonal[-TERMS:] += weights.sum() / 10  # about the mean square of a term
    solution, residual = start.copy(), -normal(start, values, 0)
    direction = residual / diagonal[:, None]
    size = np.sum(residual * direction, axis=0)
    enough = _TOLERANCE**2 * np.einsum("ij,ij->j", values, values, dtype=float)
    for step in range(_MOST_STEPS):
        if (size <= enough).all():
            break
        turned = normal(direction, np.empty((len(values), 0), np.float32), step)
        length = size / np.maximum(np.sum(direction * turned, axis=0), 1e-300)
        solution, residual = solution + length * direction, residual - length * turned
        scaled, before = residual / diagonal[:, None], size
        size = np.sum(residual * scaled, axis=0)
        direction = scaled + size / np.maximum(before, 1e-300) * direction
    return solution


@subkernel
def _misfit(terms: Ints, vectors: Floats, data: Floats, model: Floats, i: int, out: Floats) -> None:
    """Of one trace. With no columns of data, they are zero."""
    for k in range(len(out)):
        out[k] = -data[i, k] if data.shape[1] else 0.0
    for family in range(terms.shape[1]):
        for k in range(len(out)):
            out[k] += model[np.uint64(terms[i, family]), k]
    for p, value in enumerate(trend_terms(np.float64(vectors[i, 0]), np.float64(vectors[i, 1]))):
        for k in range(len(out)):
            out[k] += value * model[np.uint64(len(model) - TERMS + p), k]


@kernel
def _squared_misfits(terms: Ints, vectors: Floats, data: Floats, model: Floats) -> Floats:
    out, row = np.empty(len(terms), np.float32), np.empty(1)
    for i in range(len(terms)):
        _misfit(terms, vectors, data, model, i, row)
        out[i] = row[0] ** 2
    return out


@kernel
def _normal(terms: Ints, vectors: Floats, data: Floats, weights: Floats, model: Floats) -> Floats:
    """Gᵀ W (G model - data)."""
    out, row = np.zeros(model.shape), np.empty(model.shape[1])
    for i in range(len(terms)):
        _misfit(terms, vectors, data, model, i, row)
        for family in range(terms.shape[1]):
            for k in range(len(row)):
                out[np.uint64(terms[i, family]), k] += weights[i] * row[k]
        for p, value in enumerate(trend_terms(np.float64(vectors[i, 0]), np.float64(vectors[i, 1]))):
            for k in range(len(row)):
                out[np.uint64(len(model) - TERMS + p), k] += weights[i] * value * row[k]
    return out
