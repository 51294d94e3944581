"""The forms of the splitting pages."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QWidget

from anisoscope.analyses.splitting.declared import AlfordSettings, OneSourceSettings
from anisoscope.gui.binding import follow
from anisoscope.gui.borehole.choice import vsp_choice
from anisoscope.gui.borehole.splitting.work import (
    ONE_SOURCE,
    RECORDING,
    FourComponentWork,
    OneSourceWork,
    RecordingSettings,
)
from anisoscope.gui.controls import Choice, button, label
from anisoscope.gui.dialogs.common import ask_for_files
from anisoscope.gui.forms import FormArea, add_row, add_settings
from anisoscope.project import loading, splitting
from anisoscope.project.workbench import Workbench
from anisoscope.survey.anisotropy_log import AnisotropyLog
from anisoscope.survey.vsp import FOUR_COMPONENTS, THREE_COMPONENTS, Vsp

_NOTE_PIXELS = 240  # the narrowest that the form leaves them


def four_component_form(work: FourComponentWork) -> QWidget:
    bench = work.bench

    def current(kind: str) -> AnisotropyLog | None:
        ready = work.shear.is_current and work.splitting.is_current
        return getattr(work.splitting.value, kind, None) if ready else None

    def suggest() -> None:
        if work.shear.value:
            splitting.suggest_boundaries(bench, work.shear.value)

    def fill(form: QFormLayout) -> None:
        add_row(form, "vsp", "VSP", vsp_choice(bench, FOUR_COMPONENTS), "The four-component VSP to work on.")
        _add_orientation(form, bench)
        add_settings(form, bench, splitting.ALFORD, AlfordSettings)
        _add_button(
            form,
            bench,
            "Suggest boundaries",
            suggest,
            lambda: "" if work.shear.value else "Open a four-component VSP first",
        )
        clear = partial(splitting.set_boundaries, bench, "Remove boundaries", ())
        _add_button(
            form,
            bench,
            "Remove boundaries",
            clear,
            lambda: "" if splitting.boundaries(bench) else "There are none",
        )
        _add_reset(form, bench, lambda: work.key)
        for kind in ("layers", "levels"):
            _add_keeper(form, bench, f"Add the log of {kind}", kind, lambda: work.key, partial(current, kind))
        _add_notes(form, bench, lambda: work.splitting.value.layers.notes if work.splitting.value else ())

    return FormArea(bench, lambda: None, fill)


def one_source_form(work: OneSourceWork) -> QWidget:
    bench = work.bench

    def browse() -> None:
        kinds = "Tables (*.csv *.txt *.dat)"
        ask_for_files(
            area, "Open a table of time, north and east", kinds, lambda paths: work.open_table(paths[0])
        )

    def current() -> AnisotropyLog | None:
        return work.log.value if work.shear.is_current and work.log.is_current else None

    def fill(form: QFormLayout) -> None:
        write = partial(bench.fill_in, splitting.SPLITTING, "input")
        tip = "A pair of a VSP's horizontal components, or the table that was opened."
        add_row(form, "input", "Input", Choice(bench, work.inputs, lambda: work.input, write, tip, 8), tip)
        _add_button(form, bench, "Open a table…", browse, lambda: "")
        if work.input == RECORDING:
            add_settings(form, bench, RECORDING, RecordingSettings)
        elif work.input:
            _add_orientation(form, bench)
            add_settings(form, bench, ONE_SOURCE, OneSourceSettings)
            _add_reset(form, bench, lambda: work.key)
            _add_keeper(form, bench, "Add the log of levels", "one source", lambda: work.key, current)
        _add_notes(form, bench, lambda: getattr(work.log.value or work.measured.value, "notes", ()))

    area = FormArea(bench, lambda: (bool(work.input), work.input == RECORDING), fill)
    return area


def _add_orientation(form: QFormLayout, bench: Workbench) -> None:
    def offered() -> dict[str, str]:
        items = bench.project.of(Vsp).items()
        fit = {key: item.name for key, item in items if {*THREE_COMPONENTS} <= {*item.content.components}}
        return {"": "None: north, east", **fit}

    def read() -> str:
        return key if (key := str(splitting.chosen(bench, "orient"))) in offered() else ""

    tip = "Offset P-wave shots, recorded with the tool in the same places, which show how it was turned."
    choice = Choice(bench, offered, read, partial(bench.fill_in, splitting.SPLITTING, "orient"), tip, 8)
    add_row(form, "orient", "Orient by", choice, tip)


def _add_button(
    form: QFormLayout, bench: Workbench, text: str, do: Callable[[], object], obstacle: Callable[[], str]
) -> None:
    made = button(text, do)
    made.setObjectName(text)

    def show() -> None:
        made.setEnabled(not obstacle())
        made.setToolTip(obstacle())

    follow(made, bench, obstacle, show)
    form.addRow(made)


def _add_reset(form: QFormLayout, bench: Workbench, key: Callable[[], str]) -> None:
    text = "Make windows automatic"
    _add_button(
        form,
        bench,
        text,
        lambda: splitting.set_marks(bench, key(), text, splitting.WINDOWS, ()),
        lambda: "" if splitting.marks(bench, key(), splitting.WINDOWS) else "No window has been moved",
    )


def _add_keeper(
    form: QFormLayout,
    bench: Workbench,
    text: str,
    kind: str,
    key: Callable[[], str],
    log: Callable[[], AnisotropyLog | None],
) -> None:
    def keep() -> None:
        loading.add(bench, f"{bench.project.items[key()].name} splitting, {kind}", log())

    _add_button(form, bench, text, keep, lambda: "There is no log yet" if log() is None else "")


def _add_notes(form: QFormLayout, bench: Workbench, notes: Callable[[], tuple[str, ...]]) -> None:
    text = label(tone="muted", wrap=True)
    text.setAlignment(Qt.AlignmentFlag.AlignTop)

    def show() -> None:
        # The last notes are about this result, and the first about the files.
        text.setText("\n".join(reversed(notes())))
        text.setMinimumHeight(0)
        text.setMinimumHeight(max(text.heightForWidth(_NOTE_PIXELS), 0))

    follow(text, bench, notes, show)
    form.addRow(text)
