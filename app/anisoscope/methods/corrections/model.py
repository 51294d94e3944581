"""The causes that are being solved for in one region, and their present values."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from anisoscope.arrays import Complexes, Floats
from anisoscope.methods.corrections.causes import Screen, Shape, Smooth
from anisoscope.methods.corrections.inference import Field, Posterior
from anisoscope.survey.causes import Cause


@dataclass(frozen=True)
class Model:
    """Its unknowns are those of each smooth term in turn, and then of each screen."""

    smooth: tuple[Smooth, ...]
    screens: tuple[Screen, ...] = ()
    values: Floats | None = None
    own: Floats | None = None  # for each cell, the factors of its own shapes

    @property
    def fields(self) -> list[Field]:
        return [term.field for term in (*self.smooth, *self.screens)]

    @property
    def spans(self) -> list[slice]:
        starts = np.cumsum([0, *(field.size for field in self.fields)]).tolist()
        return [slice(first, last) for first, last in zip(starts, starts[1:], strict=False)]

    @property
    def size(self) -> int:
        return self.spans[-1].stop

    @property
    def causes(self) -> list[Cause]:
        """Of the smooth terms."""
        return list(dict.fromkeys(term.cause for term in self.smooth))

    def solved(self, posterior: Posterior) -> "Model":
        count = len(self.smooth)
        return Model(
            tuple(
                replace(term, field=each) for term, each in zip(self.smooth, posterior.fields, strict=False)
            ),
            tuple(
                replace(term, field=each)
                for term, each in zip(self.screens, posterior.fields[count:], strict=True)
            ),
            posterior.values,
        )

    def _values(self) -> list[Floats]:
        values = np.zeros(self.size) if self.values is None else self.values
        return [values[span] for span in self.spans]

    def screen_values(self) -> Iterator[tuple[Screen, Floats]]:
        return zip(self.screens, self._values()[len(self.smooth) :], strict=True)

    def factors(self, places: Complexes) -> dict[Cause, Floats]:
        """For each cause, a row for each column of its shapes."""
        found: dict[Cause, Floats] = {}
        for term, values in zip(self.smooth, self._values(), strict=False):
            rows = values.reshape(term.field.copies, -1)
            own = np.array(
                [
                    term.nodes.values(row, places) if term.nodes else np.full(len(places), row[0])
                    for row in rows
                ]
            )
            whole = found.setdefault(term.cause, np.zeros(own.shape, np.float32))
            whole[: len(own)] += own + term.mean
        return found


def add_shapes(shapes: list[Shape], factors: Floats, out: Floats) -> None:
    first = 0
    for shape in shapes:
        shape.add(factors[first : first + shape.count], out)
        first += shape.count
