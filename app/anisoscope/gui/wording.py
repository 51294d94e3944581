"""Numbers as people read them."""

import math


def number(value: float) -> str:
    """About four digits, and never a power of ten for a large one."""
    if not math.isfinite(value):
        return "null"
    text = f"{value:.0f}" if abs(value) >= 1000 else f"{value:.4g}" if abs(value) >= 10 else f"{value:.3g}"
    return text.replace("-", "−")


def quantity(value: float, unit: str) -> str:
    return with_unit(number(value), unit) if math.isfinite(value) else number(value)


def with_unit(text: str, unit: str) -> str:
    return f"{text}{'' if unit in ('', '°', '%') else ' '}{unit}"


def titled(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def capitalised(word: str) -> str:
    return word.upper() if word in ("avaz", "vvaz", "rms", "nmo") else word[:1].upper() + word[1:]
