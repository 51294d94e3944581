"""AVO classes, from where intercept and gradient fall on their crossplot."""

import numpy as np

from anisoscope.arrays import Floats

# An intercept is "near zero" if the gradient has doubled or cancelled it by 20°. Unlike the usual limit
# of 0.02, this needs no amplitude scale.
_NEAR_ZERO = np.sin(np.radians(20)) ** 2


def avo_class(intercept: Floats, gradient: Floats) -> Floats:
    """1 to 3 where the gradient is negative and the intercept positive, near zero or negative.

    Where the gradient is not negative, 4 with a negative intercept and otherwise 5.
    """
    falling = gradient < 0
    near_zero = np.abs(intercept) <= _NEAR_ZERO * np.abs(gradient)
    cases = [np.isnan(intercept + gradient), falling & near_zero, falling & (intercept > 0), falling]
    return np.select([*cases, intercept < 0], [np.nan, 2, 1, 3, 4], 5)
