"""Open a VSP and process its P waves."""

from collections.abc import Iterator, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from anisoscope.analyses.parameters import Value
from anisoscope.analyses.vsp.products import Product, make_product
from anisoscope.analyses.vsp.settings import VspSettings
from anisoscope.api.common import AnyPath
from anisoscope.errors import InputError
from anisoscope.formats.vsp_segy import open_vsp_files
from anisoscope.jobs.job import Job
from anisoscope.survey.units import LengthUnit
from anisoscope.survey.vsp import Vsp, VspOptions


class VspProduct(Mapping[str, NDArray[Any]]):
    """A table by the names of its CSV columns, or traces as `samples` with their axes. NaN is null."""

    __eq__ = object.__eq__
    __hash__ = object.__hash__

    def __init__(self, vsp: Vsp, name: str, product: Product) -> None:
        self._vsp, self._name, self._product = vsp, name, product

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self._product.columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._product.columns)

    def __len__(self) -> int:
        return len(self._product.columns)

    def __repr__(self) -> str:
        return f"<{self._name} of {self._vsp.name}>"

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed about the inputs, and what to know before using the result."""
        return self._vsp.notes + self._product.notes

    def save(self, path: AnyPath) -> None:
        """Write a table as CSV, or traces as SEG-Y. The file is complete or absent."""
        if Path(path).resolve() in {each.resolve() for each in self._vsp.paths}:
            raise InputError(Path(path), "is one of the VSP's own files; write to another")
        self._product.write(Path(path))


def open_vsp(
    files: AnyPath | Sequence[AnyPath],
    *,
    components: Sequence[str] = (),
    headers: Mapping[str, int | str] | None = None,
    unit: str | None = None,
    offset: float | None = None,
    azimuth: float | None = None,
    wellhead_elevation: float = 0.0,
    sample_interval: float | None = None,
    sample_format: str | None = None,
) -> Vsp:
    """Read the headers of a VSP's SEG-Y files: one for each component, or one with a component word.

    `components` names them, as in ("z", "h1", "h2"), in the order of the files or of the word's values;
    files whose names end in their component need none. `headers` gives the bytes of "depth", "shot" and
    "component". `offset` and `azimuth` place a lone source from the wellhead, in place of the headers.
    `sample_interval` and `sample_format` are as for `open_gathers`.
    """
    if unit is not None and unit not in tuple(LengthUnit):
        raise InputError("unit", f"must be one of {', '.join(LengthUnit)}, not {unit!r}")
    paths = [Path(each) for each in ([files] if isinstance(files, str | PathLike) else files)]
    length = LengthUnit(unit) if unit else None
    options = VspOptions(
        dict(headers or {}),
        length,
        tuple(components),
        offset,
        azimuth,
        wellhead_elevation,
        sample_interval,
        sample_format,
    )
    return open_vsp_files(paths, options)


def process_vsp(
    vsp: Vsp | AnyPath | Sequence[AnyPath],
    product: str,
    *,
    shot: int | None = None,
    job: Job | None = None,
    **parameters: Value,
) -> VspProduct:
    """Make "first-breaks", "tool-azimuth", "time-depth", "velocity", or a stage such as "corridor-stack".

    Without `shot`, the one nearest the well is taken. The parameters are those of `anisoscope vsp`.
    """
    for name in sorted(parameters.keys() - VspSettings.parameters().keys()):
        raise InputError(
            name, f"is no parameter of VSP processing; use {', '.join(VspSettings.parameters())}"
        )
    settings, opened = VspSettings.from_values(parameters), vsp if isinstance(vsp, Vsp) else open_vsp(vsp)
    return VspProduct(opened, product, make_product(opened, product, shot, settings, job or Job()))
