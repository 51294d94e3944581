"""Shear splitting on the bench: what to work out, and the edits of windows and layers."""

from collections.abc import Iterable, Mapping

from anisoscope.analyses.parameters import Value
from anisoscope.analyses.splitting.declared import AlfordSettings, HorizonSettings
from anisoscope.analyses.splitting.horizon import splitting_maps
from anisoscope.analyses.splitting.layers import suggested_boundaries
from anisoscope.analyses.splitting.windows import ShearWindows, shear_windows
from anisoscope.errors import InputError
from anisoscope.jobs.job import Job
from anisoscope.project.loading import add
from anisoscope.project.model import Seismic
from anisoscope.project.store import Call
from anisoscope.project.vsp import depths_in, edit_vsp, vsp_key
from anisoscope.project.workbench import EDITING, Workbench
from anisoscope.survey.maps import Maps
from anisoscope.survey.vsp import FOUR_COMPONENTS, Vsp

# The names of forms of the view, and of marks of a VSP.
ALFORD, SPLITTING, STACKS = "alford", "splitting", "alford stacks"
BOUNDARIES, WINDOWS = "shear boundaries", "shear windows"


def chosen(bench: Workbench, name: str) -> Value:
    return bench.view.forms.get(SPLITTING, {}).get(name)


def alford_settings(bench: Workbench) -> AlfordSettings:
    return AlfordSettings.from_values(bench.view.forms.get(ALFORD, {}))


def plan_windows(
    bench: Workbench,
    key: str,
    components: tuple[str, ...],
    window_ms: float | None,
    balanced: tuple[bool, bool] = (False, False),
) -> Call | None:
    vsp = bench.project.get(key, Vsp)
    if vsp is None:
        return None
    p_waves = bench.project.get(str(chosen(bench, "orient")), Vsp)
    return shear_windows, vsp, components, window_ms, balanced, vsp.marks.get(WINDOWS, ()), p_waves


def boundaries(bench: Workbench) -> tuple[float, ...]:
    return marks(bench, vsp_key(bench, FOUR_COMPONENTS), BOUNDARIES)


def marks(bench: Workbench, key: str, name: str) -> tuple[float, ...]:
    vsp = bench.project.get(key, Vsp)
    return vsp.marks.get(name, ()) if vsp else ()


def set_marks(bench: Workbench, key: str, label: str, name: str, values: tuple[float, ...]) -> None:
    vsp = bench.project.get(key, Vsp)
    if vsp and values != vsp.marks.get(name, ()):
        edit_vsp(bench, key, label, marks={**vsp.marks, name: values})


def set_boundaries(bench: Workbench, label: str, depths: Iterable[float]) -> None:
    set_marks(bench, vsp_key(bench, FOUR_COMPONENTS), label, BOUNDARIES, tuple(sorted(set(depths))))


def type_boundaries(bench: Workbench, text: str) -> None:
    try:
        set_boundaries(bench, "Type boundaries", depths_in(text, "Layers"))
    except InputError as error:
        bench.on_news(f"{error}.")


def suggest_boundaries(bench: Workbench, shear: ShearWindows) -> None:
    key = vsp_key(bench, FOUR_COMPONENTS)

    def done(found: tuple[float, ...]) -> None:
        if found:
            set_marks(bench, key, "Suggest boundaries", BOUNDARIES, found)
        else:
            bench.on_news("No change of splitting with depth stands out from the noise.")

    bench.start(f"{EDITING}{BOUNDARIES}", lambda job: suggested_boundaries(shear), done)


def place_windows(bench: Workbench, key: str, centres: Mapping[float, float]) -> None:
    """`centres` are times in ms, by depth."""
    known = marks(bench, key, WINDOWS)
    every = dict(zip(known[::2], known[1::2], strict=True)) | dict(centres)
    flat = tuple(float(each) for pair in sorted(every.items()) for each in pair)
    set_marks(bench, key, "Move shear windows", WINDOWS, flat)


def map_splitting(bench: Workbench, keys: Iterable[str]) -> None:
    """Along the active horizon, on the four stacks with these keys."""
    horizon, seismic = bench.horizon, [bench.project.of(Seismic)[key].content for key in keys]
    settings = HorizonSettings.from_values(bench.view.forms.get(STACKS, {}))
    assert horizon is not None

    def work(job: Job) -> tuple[Maps, tuple[str, ...]]:
        return splitting_maps([each.survey for each in seismic], horizon, settings, job)

    def done(made: tuple[Maps, tuple[str, ...]]) -> None:
        add(bench, f"Alford along {horizon.name}", made[0])
        bench.change_panel(bench.view.focus, ticks=True)
        bench.on_news(" ".join(made[1]))

    bench.start(f"{EDITING}{STACKS}", work, done)
