"""Whether a kernel is being compiled, which a job can neither report nor stop."""

from numba.core import event


class _Compilations(event.Listener):
    """numba compiles one kernel at a time, with those that it calls nested inside."""

    depth = 0

    def on_start(self, _: object) -> None:
        self.depth += 1

    def on_end(self, _: object) -> None:
        self.depth = max(self.depth - 1, 0)


_COMPILATIONS = _Compilations()
event.register("numba:compile", _COMPILATIONS)


def is_compiling() -> bool:
    return _COMPILATIONS.depth > 0
