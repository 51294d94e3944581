"""The entries of the Analysis menu that read a table of times or write SEG-Y."""

from functools import partial

from PySide6.QtWidgets import QWidget

from anisoscope.gui.controls import action, barred_by
from anisoscope.gui.dialogs.common import ask_where_to_save
from anisoscope.gui.dialogs.time_table import TimeTableDialog
from anisoscope.gui.dialogs.volumes import VolumeDialog
from anisoscope.gui.needs import lacking_traces
from anisoscope.gui.wording import with_command
from anisoscope.project.model import Seismic
from anisoscope.project.orders import lost_picks
from anisoscope.project.volumes import export_flattened
from anisoscope.project.workbench import Workbench


class VolumeCommands:
    def __init__(self, window: QWidget, bench: Workbench) -> None:
        self._window, self._bench = window, bench
        volumes = action(
            window,
            "Make attribute &volumes…",
            lambda: VolumeDialog(window, bench).open(),
            tip=with_command("VVAZ and AVAZ over a range of times, as SEG-Y", "volumes"),
        )
        flatten = action(
            window,
            "Write &flattened gathers…",
            self._flatten,
            tip=with_command(
                "The active result's gathers as SEG-Y, with its fitted moveout taken out", "flatten"
            ),
        )
        self.entries = [
            barred_by(bench, volumes, partial(lacking_traces, bench, "velocity")),
            barred_by(bench, flatten, self._lacking_for_flattening),
            action(
                window,
                "VVAZ of a &table of times…",
                lambda: TimeTableDialog(window, bench).start(),
                tip=with_command("NMO ellipses from times that were picked elsewhere", "vvaz-table"),
            ),
        ]

    def _lacking_for_flattening(self) -> str:
        bench = self._bench
        if bench.result is None:
            return "Run VVAZ first"
        seismic = bench.project.get(bench.result.order.seismic, Seismic)
        if seismic is None:
            return "The result's gathers were removed"
        return seismic.problem or lost_picks(self._bench.result)

    def _flatten(self) -> None:
        if result := self._bench.result:
            source = result.recipe.survey.source.paths[0]
            kinds = {".su": "Seismic Unix"} if source.suffix.lower() == ".su" else {".sgy": "SEG-Y"}
            write = partial(export_flattened, self._bench)
            ask_where_to_save(self._window, "Write flattened gathers", kinds, f"{source.stem}_flat", write)
