"""A survey's own unit of length."""

from enum import StrEnum


class LengthUnit(StrEnum):
    METRES = "metres"
    FEET = "feet"

    @property
    def symbol(self) -> str:
        return "m" if self is LengthUnit.METRES else "ft"

    @property
    def in_metres(self) -> float:
        return 1.0 if self is LengthUnit.METRES else 0.3048

    def spell(self, unit: str) -> str:
        """Fill in a unit such as "{length}/s"."""
        return unit.replace("{length}", self.symbol)
