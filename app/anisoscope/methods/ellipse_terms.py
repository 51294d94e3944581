"""NMO ellipses from moveout terms that were fitted to something other than a horizon's picks."""

import numpy as np

from anisoscope.arrays import Bytes, Floats
from anisoscope.methods.supergathers import first_reason
from anisoscope.methods.vvaz.ellipses import Ellipses
from anisoscope.survey.maps import Reason


def ellipses_from(w: Floats, covariance: Floats, freedom: Floats, reasons: Bytes) -> Ellipses:
    """Each row of `w` is (w0, wc, ws), where 1 / V² = w0 + wc cos 2a + ws sin 2a."""
    positive = w[:, 0] > np.hypot(w[:, 1], w[:, 2])
    mirror = np.array([1.0, -1.0, -1.0])
    determinant = np.where(positive, (mirror * w**2).sum(axis=1), np.nan)[:, None]
    u = mirror * w / determinant
    jacobian = np.diag(mirror) / determinant[:, :, None] - 2 * u[:, :, None] * u[:, None, :]
    covariance = jacobian @ covariance @ jacobian.transpose(0, 2, 1)
    return Ellipses(u, covariance, freedom, first_reason(reasons, (Reason.NO_ELLIPSE, ~positive)))
