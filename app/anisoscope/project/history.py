"""Undo and redo. Projects are immutable and share what did not change, so each step is a whole project."""

from dataclasses import dataclass, field

from anisoscope.project.model import Project

_MOST_STEPS = 200


@dataclass(frozen=True)
class Step:
    label: str
    project: Project  # as it is on the other side of the step


@dataclass
class History:
    past: list[Step] = field(default_factory=list)
    future: list[Step] = field(default_factory=list)
    _open_gesture: object = None

    def record(self, label: str, before: Project, gesture: object = None) -> None:
        """Successive edits of one `gesture`, such as the moves of a slider, are one step."""
        if gesture is None or gesture != self._open_gesture:
            self.past = [*self.past[1 - _MOST_STEPS :], Step(label, before)]
        self.future, self._open_gesture = [], gesture

    def undo(self, present: Project) -> Project:
        return self._move(self.past, self.future, present)

    def redo(self, present: Project) -> Project:
        return self._move(self.future, self.past, present)

    def _move(self, source: list[Step], destination: list[Step], present: Project) -> Project:
        step, self._open_gesture = source.pop(), None
        destination.append(Step(step.label, present))
        return step.project
