"""CPS-3 ASCII grids: north-up, each column from north to south."""

from collections.abc import Sequence
from pathlib import Path

from anisoscope.errors import InputError
from anisoscope.formats.grids import nodes
from anisoscope.formats.grids.surface import Surface, north_up

_NULL = 1e30


def write_cps3(path: Path, surface: Surface) -> tuple[str, ...]:
    surface, notes = north_up(path, surface)
    (rows, columns), (dy, dx), (low, high) = surface.grid.shape, surface.grid.spacing, surface.range
    header = [
        "FSASCI 0 1 COMPUTED 0 0.1E+31",
        "FSATTR 0 0",
        f"FSLIMI {nodes.exactly(*surface.limits)} {low:#.7G} {high:#.7G}",
        f"FSNROW {rows} {columns}",
        f"FSXINC {nodes.exactly(dx, dy)}",
        f"->{nodes.naming(surface.attribute)}",
    ]
    nodes.write_lines(path, header, nodes.node_lines(surface.filled(_NULL)[::-1].T, 5))
    return notes


def read_cps3(path: Path, lines: Sequence[str]) -> Surface:
    content = [line.split() for line in lines if line.strip() and not line.lstrip().startswith(("!", "->"))]
    header = {words[0].upper(): words[1:] for words in content if words[0].upper().startswith("FS")}

    def numbers(keyword: str, count: int, skipped: int = 0) -> list[float]:
        if keyword not in header:
            raise InputError(path, f"has no {keyword} line, without which a CPS-3 grid cannot be placed")
        return nodes.header_numbers(path, header[keyword][skipped:], count, keyword)

    shape = nodes.grid_shape(path, *numbers("FSNROW", 2))
    grid = nodes.grid_between(path, shape, numbers("FSLIMI", 4))
    if "FSXINC" in header:
        for stated, found in zip(numbers("FSXINC", 2), grid.spacing[::-1], strict=True):
            if abs(stated - found) > 0.005 * found:
                cause = (
                    f"contradicts itself: FSXINC gives a step of {stated:g}, but FSLIMI and FSNROW {found:g}"
                )
                raise InputError(path, cause)
    null = numbers("FSASCI", 1, max(4, len(header.get("FSASCI", ())) - 1))[0]  # after a name in quotes
    body = [word for words in content if words[0].upper() not in header for word in words]
    values = nodes.node_values(path, nodes.parse_numbers(path, body), shape[::-1], null)
    return Surface(grid, values.T[::-1], nodes.named_in(lines[:100]))
