"""Sums of the fitted terms, with their errors."""

import math
from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.jit import kernel


@dataclass(frozen=True)
class Estimate:
    """Per bin."""

    value: Floats
    std: Floats


@dataclass(frozen=True)
class FittedTerms:
    """Per bin: the first few of the nine, in the order of `term_values`."""

    terms: Floats
    covariance: Floats

    def estimate(self, coefficients: Floats) -> Estimate:
        """A sum of the terms, with a row of nine `coefficients` for every bin or for each."""
        return Estimate(*_estimate(self.terms, self.covariance, np.atleast_2d(coefficients)))


@kernel
def _estimate(terms: Floats, covariance: Floats, coefficients: Floats) -> tuple[Floats, Floats]:
    """A term whose coefficient is zero in every bin is left out, even where it is NaN."""
    used, count = np.empty(terms.shape[1], np.uint64), 0
    for i in range(terms.shape[1]):
        for row in range(len(coefficients)):
            if coefficients[row, i] != 0:
                used[count], count = i, count + 1
                break
    value, std = np.empty(len(terms)), np.empty(len(terms))
    for b in range(len(terms)):
        row, total, variance = min(b, len(coefficients) - 1), 0.0, 0.0
        for p in range(count):
            i = used[p]
            total += coefficients[row, i] * terms[b, i]
            shared = coefficients[row, i] * covariance[b, i, i]
            for q in range(p):
                shared += 2 * coefficients[row, used[q]] * covariance[b, i, used[q]]
            variance += coefficients[row, i] * shared
        value[b], std[b] = total, 0.0 if variance < 0 else math.sqrt(variance)
    return value, std
