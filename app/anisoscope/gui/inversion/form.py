"""The parameters of the tie and the inversion, and what can be made from them."""

from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QWidget

from anisoscope.analyses.inversion.settings import AngleSettings, ModelSettings, SliceSettings, TieSettings
from anisoscope.gui.binding import follow
from anisoscope.gui.controls import button, item_choice, label, stack
from anisoscope.gui.dialogs.common import ask_where_to_save
from anisoscope.gui.forms import FormArea, add_row, add_settings
from anisoscope.gui.inversion.volumes import ImpedanceDialog, duration
from anisoscope.project import inversion
from anisoscope.project.model import Seismic
from anisoscope.project.store import Derived
from anisoscope.project.workbench import Workbench
from anisoscope.survey.horizon import Horizon
from anisoscope.survey.velocity import Velocity

_WAITING = "Reading the seismic…"


class InversionPane(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self.estimate: Derived[inversion.Estimate] = Derived(
            bench, "inversion estimate", lambda: inversion.plan_estimate(bench) if self.isVisible() else None
        )
        self.angle_estimate: Derived[float] = Derived(
            bench,
            "angle estimate",
            lambda: inversion.plan_angle_estimate(bench) if self.isVisible() else None,
        )
        self.angles_button = button("Angle gathers…", self._write_angles)
        self.slice_button = button("Slice", partial(inversion.add_slice, bench))
        self.volumes_button = button("Make volumes…", self._make_volumes, "primary")
        self.run_time = label(tone="muted", wrap=True)
        self.run_time.setMargin(4)
        pair = QWidget()
        row = QHBoxLayout(pair)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        for each in (self.angles_button, self.slice_button):
            row.addWidget(each)
        form = FormArea(bench, self._layout, self._fill)
        stack(self, form, self.run_time, pair, self.volumes_button, grows=form)
        follow(self, bench, lambda: (self._obstacles(), self._run_times()), self._show_readiness)

    def showEvent(self, event: QShowEvent) -> None:
        self._bench.changed()

    def _layout(self) -> object:
        survey = self._bench.survey
        return survey and survey.grid.unit, inversion.idle_parameters(self._bench)

    def _fill(self, form: QFormLayout) -> None:
        bench = self._bench

        def choose(name: str, kind: type[object], tip: str) -> None:
            add_row(form, name, name.capitalize(), item_choice(bench, name, kind, tip, 5), tip)

        choose("seismic", Seismic, "Offset gathers, angle gathers or a stack.")
        choose("velocity", Velocity, "Turns offsets into angles, and places a well that has no checkshots.")
        for title, settings in (
            ("Tie of the checked wells", TieSettings),
            ("Model along the checked horizons", ModelSettings),
            ("Angles and times", AngleSettings),
            ("Slice", SliceSettings),
        ):
            form.addRow(label(title, "heading"))
            add_settings(form, bench, inversion.FORM, settings)
        choose("horizon", Horizon, "The slice follows this horizon.")
        page = form.parentWidget()
        for name, reason in inversion.idle_parameters(bench).items():
            if page and (control := page.findChild(QWidget, name)):
                control.setEnabled(False)
                control.setToolTip(reason)

    def _obstacles(self) -> tuple[str, str, str]:
        """To the angle gathers, the slice and the volumes."""
        bench, angles, whole = self._bench, self.angle_estimate, self.estimate
        sorting = inversion.seismic_obstacle(bench) or angles.problem or _WAITING * (angles.value is None)
        inverting = inversion.obstacle(bench) or whole.problem or _WAITING * (whole.value is None)
        return sorting, inverting or ("" if bench.horizon else "Pick or add a horizon first."), inverting

    def _run_times(self) -> str:
        whole, angles = self.estimate.value, self.angle_estimate.value
        parts = [f"inversion {duration(whole.seconds)}"] if whole else []
        parts += [] if angles is None else [f"angle gathers {duration(angles)}"]
        return f"Run time here: {', '.join(parts)}." if parts else ""

    def _show_readiness(self) -> None:
        tips = {
            self.angles_button: "Write the gathers in classes of angle, as SEG-Y",
            self.slice_button: "Invert the survey, and map the result along the horizon",
            self.volumes_button: "Invert the survey into SEG-Y volumes",
        }
        for (each, tip), reason in zip(tips.items(), self._obstacles(), strict=True):
            each.setEnabled(not reason)
            each.setToolTip(reason or tip)
        self.run_time.setText(self._run_times())
        self.run_time.setVisible(bool(self._run_times()))

    def _write_angles(self) -> None:
        if survey := self._bench.survey:
            write, name = partial(inversion.write_angle_gathers, self._bench), survey.source.paths[0].stem
            ask_where_to_save(self, "Write angle gathers", {".sgy": "SEG-Y"}, f"{name}_angles", write)

    def _make_volumes(self) -> None:
        if self.estimate.value:
            ImpedanceDialog(self.window(), self._bench, self.estimate.value).open()
