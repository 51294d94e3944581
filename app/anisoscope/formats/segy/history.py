"""Cards of the text header that say what was done to the gathers, so that a warning outlives the project."""

import re
from textwrap import wrap

from anisoscope.survey.gathers import Harm, Signal, Survey

_HARM = re.compile(rf"ANISOSCOPE: ({'|'.join(Signal.__members__)}) WEAKENED BY (.+)$", re.MULTILINE)


def history_cards(survey: Survey, known: str = "") -> list[str]:
    """The warnings come first, in case there is no room for all. Those in the `known` text are left out."""
    said = {(each.signal, each.step) for each in harms_in(known)}
    harms = [each for each in survey.harms if (each.signal, each.step) not in said]
    cards = [f"ANISOSCOPE: {each.signal.name} WEAKENED BY {each.step}" for each in harms]
    return cards + [line for step in survey.steps for line in wrap(f"ANISOSCOPE STEP: {step}", 76)]


def harms_in(text: str) -> tuple[Harm, ...]:
    return tuple(
        Harm(
            Signal[signal], step, f"was applied before the file was written, and weakens the {Signal[signal]}"
        )
        for signal, step in _HARM.findall(text)
    )
