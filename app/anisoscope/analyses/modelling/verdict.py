"""The answer to "would this survey see the fractures?", in figures and in sentences."""

from dataclasses import dataclass

from anisoscope.analyses.modelling.settings import Model
from anisoscope.messages import caution
from anisoscope.methods.modelling.feasibility import PICKABLE, Detection, Figures, assess
from anisoscope.physics.layers import Layers

_LIKELY, _UNLIKELY = 0.9, 0.5


@dataclass(frozen=True)
class Feasibility(Figures):
    """`verdict` says in sentences what the figures mean, and `notes` what they rest on."""

    verdict: tuple[str, ...]
    notes: tuple[str, ...]

    def __str__(self) -> str:
        return "\n".join([*self.verdict, *(f"note: {note}" for note in self.notes)])


def judge(layers: Layers, model: Model) -> Feasibility:
    figures = assess(layers, model.survey.acquisition(), model.fit.supergather)
    methods = {
        "Two-term AVAZ": figures.two_term,
        "Three-term AVAZ": figures.three_term,
        "Interval VVAZ": figures.vvaz,
    }
    verdict = [_seen(name, detection, figures.fractured) for name, detection in methods.items()]
    headline = _flip(figures) if figures.fractured else "The layer has no fractures to be seen."
    notes = (*layers.notes, *_notes(figures, model.survey.frequency))
    return Feasibility(**vars(figures), verdict=tuple(filter(None, [headline, *verdict])), notes=notes)


def _seen(method: str, detection: Detection, fractured: bool) -> str:
    if detection.chance is None:
        return f"{method} cannot be used: {detection.reason}."
    if not fractured:
        return f"{method} would wrongly find some in {detection.chance:.0%} of bins."
    chance = detection.chance
    outlook = (
        "would see" if chance >= _LIKELY else "might see" if chance >= _UNLIKELY else "would mostly miss"
    )
    flipped = (detection.flip_chance or 0) > 0.5
    aside = " on top of a 90° flip" if flipped else " and a 90° ambiguity" * (detection.flip_chance is None)
    error = f"of {detection.strike_error:.1f}°" if (detection.strike_error or 0) >= 0.1 else "under 0.1°"
    return (
        f"{method} {outlook} the fractures: significant in {chance:.0%} of bins, "
        f"with a median strike error {error}{aside}."
    )


def _flip(figures: Figures) -> str:
    chance = figures.two_term.flip_chance
    if chance is None:
        return ""
    outlook = "would" if chance >= _LIKELY else "could" if chance > 1 - _LIKELY else "would not"
    sentence = f"A two-term strike {outlook} flip by 90° ({chance:.0%} of bins)."
    if figures.flips is None:
        return sentence + (
            " Noise or narrow azimuths do that, not the rock." if outlook != "would not" else ""
        )
    first, last = figures.flips
    until = f", unless the fit reaches {last:.0f}°" * (last < figures.largest_angle - 1)
    if first > 1:
        return f"{sentence} Even without noise it flips once the fit goes past {first:.0f}°{until}."
    return f"{sentence} B_ani is negative here, so taking it as positive flips the strike{until}."


def _notes(figures: Figures, frequency: float) -> list[str]:
    ratio = figures.signal_to_noise
    notes = [
        f"A supergather has {figures.traces:,} traces out to {figures.longest_offset:.0f} m; AVAZ uses them "
        f"to {figures.largest_angle:.0f}°."
        + (f" The top's reflection is {ratio:.1f} times the noise." if ratio is not None else ""),
        f"The layer spans {figures.thickness_ms:.0f} ms; its NMO anisotropy is "
        f"{figures.anisotropy_pct:.1f}%.",
    ]
    if figures.critical_angle is not None:
        notes.append(
            caution(
                f"The critical angle is near {figures.critical_angle:.0f}°, and AVAZ stops there. "
                "Plane-wave amplitudes close to it are unlike recorded ones, so lower the largest angle."
            )
        )
    if ratio is not None and ratio < PICKABLE:
        notes.append(caution("So weak a reflection is hard to pick, and these figures are optimistic."))
    if figures.thickness_ms < 1000 / frequency:
        notes.append(caution("The base's reflection overlaps the top's, which the AVAZ figures leave out."))
    return notes
