"""Surfer 6 text grids: north-up, each row from west to east, the southern one first."""

from collections.abc import Sequence
from pathlib import Path

from anisoscope.formats.grids import nodes
from anisoscope.formats.grids.surface import Surface, north_up

_NULL = 1.70141e38


def write_surfer(path: Path, surface: Surface) -> tuple[str, ...]:
    surface, notes = north_up(path, surface)
    (rows, columns), limits, (low, high) = surface.grid.shape, surface.limits, surface.range
    header = [
        "DSAA",
        f"{columns} {rows}",
        nodes.exactly(*limits[:2]),
        nodes.exactly(*limits[2:]),
        f"{low:#.7G} {high:#.7G}",
    ]
    nodes.write_lines(path, header, nodes.node_lines(surface.filled(_NULL), 10))
    return notes


def read_surfer(path: Path, lines: Sequence[str]) -> Surface:
    words = " ".join(lines).split()[1:]
    columns, rows, *limits = nodes.header_numbers(path, words, 8, "it")[:6]
    shape = nodes.grid_shape(path, rows, columns)
    values = nodes.node_values(path, nodes.parse_numbers(path, words[8:]), shape, _NULL)
    return Surface(nodes.grid_between(path, shape, limits), values)
