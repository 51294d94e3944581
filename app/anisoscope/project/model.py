"""What a project holds. Nothing here changes in place: an edit makes a new `Project`."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

from anisoscope.analyses.parameters import Value
from anisoscope.analyses.running import Recipe
from anisoscope.formats.segy.geometry import GatherOptions
from anisoscope.survey.gathers import Survey
from anisoscope.survey.maps import Maps

Content = TypeVar("Content")


@dataclass(frozen=True, eq=False)
class Seismic:
    """SEG-Y that stays in its files, and how it was read."""

    survey: Survey
    options: GatherOptions


@dataclass(frozen=True)
class Order:
    """An analysis as the user asks for it. Inputs are item keys, and "" is one not chosen."""

    analysis: str
    seismic: str = ""
    horizons: Mapping[str, str] = field(default_factory=dict)  # by role
    velocity: str = ""
    values: Mapping[str, Value] = field(default_factory=dict)

    def has_inputs_of(self, other: "Order") -> bool:
        return replace(self, values={}) == replace(other, values={})


@dataclass(frozen=True, eq=False)
class Result:
    """`recipe` holds the inputs as they were when `maps` were made."""

    order: Order
    recipe: Recipe
    maps: Maps
    assumptions: tuple[str, ...]
    cautions: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Item(Generic[Content]):
    name: str
    content: Content


@dataclass(frozen=True, eq=False)
class Project:
    """Items by key. A key is never used twice, so a reference to a removed item stays dead."""

    items: Mapping[str, Item[Any]] = field(default_factory=dict)
    issued: int = 0

    def of(self, kind: type[Content]) -> dict[str, Item[Content]]:
        return {key: item for key, item in self.items.items() if isinstance(item.content, kind)}

    def get(self, key: str, kind: type[Content]) -> Content | None:
        content = self.items[key].content if key in self.items else None
        return content if isinstance(content, kind) else None

    @property
    def newest(self) -> str:
        return str(self.issued)

    def adding(self, name: str, content: object) -> "Project":
        """The new item's key is `newest`. A name that is taken gets a number."""
        taken = {item.name for item in self.items.values()}
        names = (name, *(f"{name} ({n})" for n in range(2, len(taken) + 2)))
        item = Item(next(each for each in names if each not in taken), content)
        return replace(self, items={**self.items, str(self.issued + 1): item}, issued=self.issued + 1)

    def changing(self, key: str, content: object) -> "Project":
        return replace(self, items={**self.items, key: Item(self.items[key].name, content)})

    def removing(self, key: str) -> "Project":
        return replace(self, items={other: item for other, item in self.items.items() if other != key})
