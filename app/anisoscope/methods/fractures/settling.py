"""Choose, by outside evidence, between the two strikes that fit the amplitudes."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from anisoscope.arrays import Bools, Floats, Ints
from anisoscope.jobs.job import Job
from anisoscope.methods.avaz.amplitude_fit import AmplitudeFit
from anisoscope.methods.avaz.candidates import CLEAR, axis_by_sign, axis_by_strike, crack_score, vote
from anisoscope.signal.axial import Harmonic, wrap_axial


class Source(IntEnum):
    """What settled a bin. The codes are exported."""

    NOTHING = 0
    VVAZ = 1
    VVAZ_NEARBY = 2
    ROCK_PRIOR = 3
    WELL = 4


@dataclass(frozen=True)
class Settled:
    """Per bin. Where nothing settled it, `strike` is still the likelier candidate."""

    strike: Floats
    source: Ints


def _agreement(fit: AmplitudeFit, strike: Floats | float) -> Floats:
    """1 where `strike` lies across the direction of the largest amplitudes, and -1 where along it."""
    return np.asarray(-np.cos(2 * np.radians(strike - fit.harmonic.azimuth)))


def _likelier(fit: AmplitudeFit, job: Job) -> Floats:
    return _agreement(fit, axis_by_sign(fit, 0, job).axis + 90)


def _choosing(fit: AmplitudeFit, score: Floats, source: Ints) -> Settled:
    return Settled(
        wrap_axial(fit.harmonic.azimuth + 90 * (score > 0)), source * np.isfinite(fit.harmonic.azimuth)
    )


def by_moveout(fit: AmplitudeFit, seen: Bools, ellipse: Harmonic, job: Job) -> Settled:
    """By the bin's own interval ellipse, or where that is unclear, by those round it.

    Whether amplitudes are largest along the strike or across it belongs to the rock, so bins can vote on it
    whatever their strikes. Only those where the amplitudes' variation is `seen` have a vote.
    """
    with np.errstate(invalid="ignore", divide="ignore"):
        own = np.nan_to_num(_agreement(fit, ellipse.azimuth) * ellipse.amplitude / ellipse.amplitude_std)
    nearby = vote(fit, own.clip(-CLEAR, CLEAR), 1.0 * (seen & (own != 0)))
    clear, clear_nearby = np.abs(own) >= CLEAR, seen & (np.abs(nearby) >= CLEAR)
    source = np.select([clear, clear_nearby], [Source.VVAZ, Source.VVAZ_NEARBY], Source.NOTHING)
    return _choosing(fit, np.select([clear, clear_nearby], [own, nearby], _likelier(fit, job) + own), source)


def by_rock(fit: AmplitudeFit, polarity: int, job: Job) -> Settled:
    """Cracks below the reflector have a positive density. `polarity` is -1 if a hard kick is a trough."""
    score = polarity * crack_score(fit, job)
    return _choosing(fit, score, np.where(np.abs(score) >= CLEAR, Source.ROCK_PRIOR, Source.NOTHING))


def by_well(fit: AmplitudeFit, seen: Bools, strike: float, bin_number: int | None, job: Job) -> Settled:
    """With the well's bin, the choice that suits it there holds everywhere, however the strike turns.

    Without, each bin takes the candidate nearer the well's strike.
    """
    if bin_number is None:
        chosen = axis_by_strike(fit, strike)
        return Settled(wrap_axial(chosen.axis + 90), np.where(chosen.settled, Source.WELL, Source.NOTHING))
    live = fit.pooling.supports.live
    near = np.flatnonzero(np.isin(live.numbers, live.grid.neighbourhood(bin_number, 3)))
    agreements = _agreement(fit, strike)[near[seen[near]]]
    score = float(agreements.mean()) if len(agreements) else 0.0
    # A half is a well within 30° of one candidate, and so at least 60° from the other.
    if abs(score) < 0.5:
        return _choosing(fit, _likelier(fit, job), np.zeros(len(seen), int))
    return _choosing(fit, np.full(len(seen), score), np.where(seen, Source.WELL, Source.NOTHING))
