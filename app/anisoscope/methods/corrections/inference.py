"""Least squares with random fields for unknowns, whose sizes are learnt from the data.

Each field is stationary, with a covariance that is a sum of shapes. The variance of each shape is the one
that makes the data likeliest (MacKay, 1992), so a cause that is absent shrinks away, and the covariance of
the answer holds all that the data cannot tell apart.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import linalg

from anisoscope.arrays import Floats, Ints

_LARGEST_STEP = 10.0


@dataclass(frozen=True)
class Field:
    """Unknowns on the nodes of a grid, in one or more copies that are alike but independent."""

    shape: tuple[int, int]
    covariances: Floats  # (shapes, rows, columns): between nodes that many rows and columns apart
    variances: Floats  # of each shape
    least: Floats | None = None  # None where the variances are known
    copies: int = 1
    tail: float = 0.0  # the least that each shape's variance may be, as a share of that of the one before

    @classmethod
    def numbers(cls, spread: float, count: int, least: float | None = None) -> "Field":
        """Unknowns that are the same everywhere."""
        lower = None if least is None else np.array([least**2])
        return cls((1, 1), np.ones((1, 1, 1)), np.array([spread**2]), lower, count)

    @property
    def nodes(self) -> int:
        return self.shape[0] * self.shape[1]

    @property
    def size(self) -> int:
        return self.nodes * self.copies

    @cached_property
    def lags(self) -> Ints:
        row, column = np.indices(self.shape, np.int32).reshape(2, -1)
        return np.asarray(np.abs(row[:, None] - row) * self.shape[1] + np.abs(column[:, None] - column))

    def covariance(self, variances: Floats) -> Floats:
        return np.asarray(np.tensordot(variances, self.covariances, 1).ravel()[self.lags])


@dataclass(frozen=True)
class Normal:
    """The sums of a problem whose rows have unit variance, but for one unknown factor."""

    matrix: Floats
    right: Floats
    squares: float
    freedom: float


@dataclass(frozen=True)
class Posterior:
    fields: tuple[Field, ...]  # with the variances that were learnt
    values: Floats
    noise: float  # the factor on the rows' variances
    evidence: float  # the logarithm of the data's likelihood


class Problem:
    """`sharing` is how many times fewer independent rows there are than it seems."""

    def __init__(self, normal: Normal, fields: Sequence[Field], sharing: float) -> None:
        self._normal, self._fields, self._sharing = normal, tuple(fields), sharing
        starts = np.cumsum([0, *(field.size for field in fields)])
        # A node that no ray meets is left out, and gets its value from its neighbours.
        met = normal.matrix.diagonal() > 1e-12 * normal.matrix.diagonal().max()
        self._met, self._blocks, done = np.flatnonzero(met), list[tuple[int, slice, Ints, slice]](), 0
        for number, (field, start) in enumerate(zip(fields, starts, strict=False)):
            for first in range(start, start + field.size, field.nodes):
                whole = slice(first, first + field.nodes)
                nodes = np.flatnonzero(met[whole])
                self._blocks.append((number, whole, nodes, slice(done, done + len(nodes))))
                done += len(nodes)
        self._matrix, self._right = normal.matrix[np.ix_(self._met, self._met)], normal.right[self._met]

    def with_fields(self, fields: Sequence[Field]) -> "Problem":
        return Problem(self._normal, fields, self._sharing)

    def solve(self, noise: float, rounds: int = 0) -> Posterior:
        """Each round learns the variances and the noise anew."""
        variances = [field.variances for field in self._fields]
        for left in range(rounds, -1, -1):
            scale, priors = 1 / (noise * self._sharing), self._priors(variances)
            factors = self._factored(priors, scale)
            pull = linalg.lu_solve(factors, scale * self._right, check_finite=False)
            values = np.zeros(len(self._normal.right))
            for number, whole, nodes, own in self._blocks:
                values[whole] = priors[number][:, nodes] @ pull[own]
            fitted = values[self._met]
            penalised = max(float(self._normal.squares - fitted @ self._right), 1e-12)
            if left:
                known = linalg.lu_solve(factors, scale * self._matrix, check_finite=False)
                variances = [self._learnt(k, each, pull, known) for k, each in enumerate(variances)]
                misfit = self._normal.squares - 2 * fitted @ self._right + fitted @ self._matrix @ fitted
                noise = max(float(misfit) / self._normal.freedom, 0.25)
        rows = self._normal.freedom / self._sharing
        evidence = (
            -(scale * penalised + rows * np.log(noise) + np.log(np.abs(factors[0].diagonal())).sum()) / 2
        )
        learnt = (replace(field, variances=each) for field, each in zip(self._fields, variances, strict=True))
        return Posterior(tuple(learnt), values, noise, float(evidence))

    def covariance_of(self, rows: Floats, posterior: Posterior) -> Floats:
        """Of the pairs of sums `rows` (pairs, 2, unknowns) @ values."""
        priors = self._priors([field.variances for field in posterior.fields])
        factors = self._factored(priors, 1 / (posterior.noise * self._sharing))
        flat = rows.reshape(-1, rows.shape[2])[:, self._met]
        solved = linalg.lu_solve(factors, flat.T, check_finite=False).T
        spread = self._times_prior(flat, priors)
        return np.asarray(
            np.einsum("pin,pjn->pij", *(each.reshape(len(rows), 2, -1) for each in (spread, solved)))
        )

    def _priors(self, variances: Sequence[Floats]) -> list[Floats]:
        return [field.covariance(each) for field, each in zip(self._fields, variances, strict=True)]

    def _times_prior(self, rows: Floats, priors: Sequence[Floats]) -> Floats:
        out = np.empty(rows.shape)
        for number, _, nodes, own in self._blocks:
            out[:, own] = rows[:, own] @ priors[number][nodes][:, nodes]
        return out

    def _factored(self, priors: Sequence[Floats], scale: float) -> tuple[Floats, Ints]:
        """I + N K. Neither N nor K can be inverted, but this can."""
        system = self._times_prior(self._matrix, priors) * scale
        system[np.diag_indices(len(system))] += 1
        return linalg.lu_factor(system, overwrite_a=True, check_finite=False)

    def _learnt(self, number: int, variances: Floats, pull: Floats, known: Floats) -> Floats:
        field = self._fields[number]
        if field.least is None:
            return variances
        sums = np.zeros((2, field.nodes))
        for _, _, nodes, own in (block for block in self._blocks if block[0] == number):
            lags = field.lags[nodes][:, nodes].ravel()
            for row, matrix in zip(sums, (np.outer(pull[own], pull[own]), known[own, own]), strict=True):
                row += np.bincount(lags, matrix.ravel(), field.nodes)
        seen, expected = sums @ field.covariances.reshape(len(variances), -1).T
        step = np.clip(seen / np.maximum(expected, 1e-300), 1 / _LARGEST_STEP, _LARGEST_STEP)
        learnt = np.maximum(variances * step, field.least)
        for k in range(1, len(learnt)):
            learnt[k] = max(learnt[k], field.tail * learnt[k - 1])
        return np.asarray(learnt)
