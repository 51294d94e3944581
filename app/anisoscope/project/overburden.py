"""The table of layers that the user has chosen for correcting amplitudes."""

from functools import lru_cache
from pathlib import Path

from anisoscope.errors import InputError
from anisoscope.formats.layer_table import read_overburden
from anisoscope.physics.layers import Layers
from anisoscope.project.workbench import Workbench

FORM = "true amplitudes"


def layers_file(bench: Workbench) -> str:
    return str(bench.view.forms.get(FORM, {}).get("layers") or "")


def chosen_layers(bench: Workbench) -> Layers | str | None:
    """Or what is wrong with them. The file is read again when it is chosen again."""
    return (
        _read(layers_file(bench), bench.view.forms.get(FORM, {}).get("layers_time"))
        if layers_file(bench)
        else None
    )


def choose_layers(bench: Workbench, path: Path | None) -> None:
    changes = {
        "layers": str(path or ""),
        "layers_time": path.stat().st_mtime if path and path.exists() else None,
    }
    bench.look(forms={**bench.view.forms, FORM: {**bench.view.forms.get(FORM, {}), **changes}})


@lru_cache(maxsize=4)
def _read(name: str, modified: object) -> Layers | str:
    try:
        return read_overburden(Path(name))
    except InputError as error:
        return str(error)
