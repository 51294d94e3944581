"""The project's VSPs: which one is in use, edits to it, and finding its files again."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from anisoscope.errors import InputError
from anisoscope.formats.vsp_segy import open_vsp
from anisoscope.project.workbench import EDITING, Workbench
from anisoscope.survey.vsp import Vsp


def vsp_key(bench: Workbench, components: tuple[str, ...] = ()) -> str:
    """The chosen VSP if it has these components, or else the first that has; "" if none has."""
    fit = [key for key, item in bench.project.of(Vsp).items() if {*components} <= {*item.content.components}]
    chosen = bench.view.forms.get("borehole", {}).get("vsp")
    return next((key for key in fit if key == chosen), fit[0] if fit else "")


def chosen_vsp(bench: Workbench, components: tuple[str, ...] = ()) -> Vsp | None:
    return bench.project.get(vsp_key(bench, components), Vsp)


def edit_vsp(bench: Workbench, key: str, label: str, gesture: object = None, **changes: Any) -> None:
    """Edits with the same `gesture`, such as the moves of one drag, are one step to undo."""
    edited = replace(bench.project.of(Vsp)[key].content, **changes)
    bench.commit(label, bench.project.changing(key, edited), gesture=gesture)


def reread_vsp(known: Vsp, paths: Sequence[Path]) -> Vsp:
    """The same records from these files, with the edits that were made to them."""
    if len(paths) != len(known.paths):
        raise InputError(paths[0], f"this VSP is in {len(known.paths)} files, but {len(paths)} were given")
    lone = "component" in known.options.headers
    found = open_vsp(paths[0] if lone else dict(zip(known.components, paths, strict=True)), known.options)
    names = "depth", "shot", "north", "east", "trace_number"
    if found.time != known.time or not all(
        np.array_equal(getattr(found, n), getattr(known, n)) for n in names
    ):
        cause = "has other traces than the VSP that this project was made with; open it as a new VSP"
        raise InputError(paths[0], cause)
    return replace(known, paths=found.paths, source=found.source, live=found.live, problem="")


def locate_vsp(bench: Workbench, key: str, paths: Sequence[Path]) -> None:
    known = bench.project.of(Vsp)[key].content

    def work() -> Vsp:
        # Only its name tells which component a file holds.
        by_name = {path.name: path for path in paths}
        if len(known.paths) == 1:
            return reread_vsp(known, paths)
        if missing := [path.name for path in known.paths if path.name not in by_name]:
            raise InputError(known.name, f"choose all of its files: {', '.join(missing)} not among them")
        return reread_vsp(known, [by_name[path.name] for path in known.paths])

    def done(found: Vsp) -> None:
        if bench.project.get(key, Vsp) is known:
            bench.commit(f"Locate {paths[0].name}", bench.project.changing(key, found))

    bench.start(f"{EDITING}{key}", lambda job: work(), done)
