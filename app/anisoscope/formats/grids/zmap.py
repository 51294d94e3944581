"""ZMAP+ grids: north-up, in fixed fields, each column from north to south. The limits are those of nodes."""

from collections.abc import Sequence
from pathlib import Path

from anisoscope.errors import InputError
from anisoscope.formats.grids import nodes
from anisoscope.formats.grids.surface import Surface, north_up

_PER_LINE = 5
# The first survives a reader that compares in single precision; the second is for maps that reach it.
_NULL, _FAR_NULL = -99999.0, 1e30


def write_zmap(path: Path, surface: Surface) -> tuple[str, ...]:
    surface, notes = north_up(path, surface)
    null = _NULL if surface.range[0] > _NULL + 1 else _FAR_NULL
    rows, columns = surface.grid.shape
    header = [
        f"! {nodes.naming(surface.attribute)}",
        f"@Grid HEADER, GRID, {_PER_LINE}",
        f"{nodes.FIELD_WIDTH}, {null:#.7G}, , 7, 1",
        f"{rows}, {columns}, {nodes.exactly(*surface.limits, separator=', ')}",
        "0.0, 0.0, 0.0",
        "@",
    ]
    nodes.write_lines(path, header, nodes.node_lines(surface.filled(null)[::-1].T, _PER_LINE))
    return notes


def read_zmap(path: Path, lines: Sequence[str]) -> Surface:
    content = [line.rstrip() for line in lines if line.strip() and not line.lstrip().startswith(("!", "+ "))]
    marks = [number for number, line in enumerate(content[:100]) if line.lstrip().startswith("@")]
    if len(marks) < 2 or marks[1] - marks[0] < 3:
        raise InputError(
            path, "has a damaged header: it should have three lines between two that start with @"
        )
    fields, extent = (
        [word.strip() for word in line.split(",")] for line in content[marks[0] + 1 : marks[0] + 3]
    )
    width, null, null_text, decimals, first_column = [*fields, "", "", "", ""][:5]
    layout = nodes.header_numbers(path, [width, decimals or "0", first_column or "1"], 3, "its field layout")
    rows, columns, *limits = nodes.header_numbers(path, extent, 6, "its size and limits")
    shape = nodes.grid_shape(path, rows, columns)
    body = content[marks[1] + 1 :]
    words = " ".join(body).split()
    if len(words) < shape[0] * shape[1] and layout[0] >= 1:
        words = _full_fields(body, int(layout[0]), int(layout[2]) - 1) or words
    if not null and null_text:
        words = ["nan" if word == null_text else word for word in words]
    marker = nodes.parse_numbers(path, [null or "nan"])[0]
    values = nodes.parse_numbers(path, words)
    if layout[1] and any(
        word.lstrip("+-").isdigit() and value not in (0, marker)
        for word, value in zip(words, values, strict=True)
    ):
        cause = (
            f"has values with no decimal point, which programs read with {layout[1]:g} decimals or with none"
        )
        raise InputError(path, f"{cause}; export it with decimal points")
    values = nodes.node_values(path, values, shape[::-1], marker)
    return Surface(nodes.grid_between(path, shape, limits), values.T[::-1], nodes.named_in(lines[:100]))


def _full_fields(body: Sequence[str], width: int, start: int) -> list[str]:
    """For values that fill their fields and so touch. Empty if the lines are not in fields of this width."""
    if any((len(line) - start) % width for line in body):
        return []
    return [line[k : k + width].strip() for line in body for k in range(start, len(line), width)]
