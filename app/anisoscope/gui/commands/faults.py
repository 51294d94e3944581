"""What the user is told of an error that nothing caught."""

from types import TracebackType

from anisoscope.errors import AnisoscopeError
from anisoscope.gui.wording import capitalised
from anisoscope.project.store import explain
from anisoscope.project.workbench import Workbench


class Faults:
    """Stands in for `sys.excepthook`.

    A fault is told and logged once. One in painting comes again as soon as its dialog closes, and the user
    could then never reach Save.
    """

    def __init__(self, bench: Workbench) -> None:
        self._bench = bench
        self._told: dict[object, str] = {}

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        if isinstance(error, AnisoscopeError):
            self._bench.on_problem(str(error))
            return
        while trace and trace.tb_next:
            trace = trace.tb_next
        fault = kind, trace and (trace.tb_frame.f_code, trace.tb_lineno)
        if fault in self._told:
            self._bench.on_news(self._told[fault])
        else:
            told = self._told[fault] = capitalised(explain(error))
            self._bench.on_problem(f"{told}\n\nThe project is still open, and can be saved.")
