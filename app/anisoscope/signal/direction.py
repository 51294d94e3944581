"""The error of a direction whose two components are known very unequally, as with narrow azimuths."""

from dataclasses import replace

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.signal.axial import UNKNOWN_DIRECTION_STD, Harmonic, describe_harmonic

_SPAN = 2.0  # standard deviations


def describe_variation(terms: Floats, covariance: Floats, freedom: Floats) -> Harmonic:
    """As `describe_harmonic`, with the azimuth's error widened to cover Fieller's interval.

    Noise drags an estimate along the long axis of its error ellipse, where a first-order error is least.
    The interval holds every direction that the estimate is within two standard deviations of.
    """
    harmonic = describe_harmonic(terms, covariance, freedom)
    cc, cs, ss = covariance[..., 0, 0], covariance[..., 0, 1], covariance[..., 1, 1]
    along, turn = harmonic.amplitude_std**2, 4 * np.radians(harmonic.azimuth)
    across, shared = np.maximum(cc + ss - along, 0), (ss - cc) / 2 * np.sin(turn) + cs * np.cos(turn)
    root = np.sqrt(np.maximum(shared**2 + across * ((harmonic.amplitude / _SPAN) ** 2 - along), 0))
    longer_side = np.degrees(np.arctan2(across, root - np.abs(shared))) / 2
    widened = np.maximum(harmonic.azimuth_std, longer_side / _SPAN)
    return replace(harmonic, azimuth_std=np.minimum(widened, UNKNOWN_DIRECTION_STD))
