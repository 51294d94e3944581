"""Tell, without reading a file, that nothing can have been written to it.

Any program can put back a file's modification time. The system alone sets its change time.
"""

import os
import socket
import sys
import time
from pathlib import Path
from typing import NamedTuple

_HOST = socket.gethostname()
_TICK_SECONDS = 0.02  # two writes within one tick of the system's clock get the same time


class FileState(NamedTuple):
    """A copy has another state, and so has a file with new permissions. Equal states mean equal contents."""

    host: str
    size: int
    modified_ns: int
    changed_ns: int
    inode: int

    def still_holds(self, descriptor: int) -> bool:
        """Another machine may have its own copy of the file, and some shares number a file anew."""
        now = _state(descriptor)
        is_touched = now.host == self.host and now.changed_ns != self.changed_ns
        return (now.size, now.modified_ns) == (self.size, self.modified_ns) and not is_touched

    @property
    def key(self) -> tuple[int, ...]:
        """Without the host, since a laptop's name changes with its network."""
        return self.size, self.modified_ns, self.changed_ns, self.inode


def state_of(path: Path) -> FileState:
    """Any write after this returns gives another state."""
    with path.open("rb", buffering=0) as file:
        state = _state(file.fileno())
    if 0 <= (age := time.time() - state.changed_ns / 1e9) < _TICK_SECONDS:
        time.sleep(_TICK_SECONDS - age)
    return state


def _state(descriptor: int) -> FileState:
    status = os.fstat(descriptor)
    return FileState(
        _HOST, status.st_size, status.st_mtime_ns, _changed_ns(descriptor, status), status.st_ino
    )


if sys.platform == "win32":
    import ctypes
    import msvcrt

    _FILE_BASIC_INFO, _CHANGE_TIME = 0, 3
    _TICKS_BEFORE_1970 = 116_444_736_000_000_000  # of 100 ns, from 1601

    def _changed_ns(descriptor: int, status: os.stat_result) -> int:
        """Python's `st_ctime` is the time of creation here."""
        handle, fields = ctypes.c_void_p(msvcrt.get_osfhandle(descriptor)), (ctypes.c_int64 * 5)()
        ask = ctypes.windll.kernel32.GetFileInformationByHandleEx
        is_known = ask(handle, _FILE_BASIC_INFO, fields, ctypes.sizeof(fields)) and fields[_CHANGE_TIME]
        return 100 * (int(fields[_CHANGE_TIME]) - _TICKS_BEFORE_1970) if is_known else status.st_ctime_ns

else:

    def _changed_ns(descriptor: int, status: os.stat_result) -> int:
        return status.st_ctime_ns
