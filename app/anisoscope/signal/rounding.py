"""Numbers that read well on a scale."""

import math


def round_down(value: float) -> float:
    """The largest 1, 2 or 5 times a power of ten that is not above `value`."""
    power = 10.0 ** math.floor(math.log10(value))
    return max((step * power for step in (1, 2, 5) if step * power <= value), default=power)


def round_steps(low: float, high: float, at_least: int) -> list[float]:
    """Round values between the two, evenly spaced."""
    step = round_down((high - low) / at_least)
    return [step * k for k in range(math.ceil(low / step), math.floor(high / step) + 1)]
